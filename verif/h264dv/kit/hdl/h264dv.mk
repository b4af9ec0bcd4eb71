# Verilator's makefile, set for the least time in the C++ compiler.
override OPT_GLOBAL = -O2
# With the same flags in every build, ccache compiles Verilator's library once.
override VM_TIMING = 1
# For a few large units, precompiled headers cost more than they save.
override VK_PCH_I_FAST =
override VK_PCH_I_SLOW =

include Vtop.mk

$(VK_PCH_H).fast.gch $(VK_PCH_H).slow.gch:
	@touch $@

# Python takes far longer than these, or they run once.
verilated_vpi.o verilated_dpi.o verilated_threads.o verilated_covergroup.o: override OPT_GLOBAL = -Og

runtime: $(VK_GLOBAL_OBJS)
