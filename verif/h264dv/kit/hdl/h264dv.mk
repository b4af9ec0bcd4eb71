# Verilator's makefile, set for the least time in the C++ compiler.
override OPT_GLOBAL = -O2
# With the same flags in every build, ccache compiles Verilator's library once.
override VM_TIMING = 1
ifdef JOINED
override VK_OBJS =
endif

include Vtop.mk

runtime: $(VK_GLOBAL_OBJS)

# Python takes far longer than these, or they run once.
verilated_vpi.o verilated_dpi.o verilated_threads.o verilated_covergroup.o: override OPT_GLOBAL = -Og

# With little optimisation, to parse the headers is much of a file's time, and to precompile them
# costs more than it saves. So up to twelve files make one unit.
define unit
Vtop__ALL.a: $(firstword $1).unit.o
$(firstword $1).unit.o:
	printf '#include "%s.cpp"\n' $1 > $$*.cpp
	CCACHE_DEPEND=1 $(OBJCACHE) $(CXX) $2 $(CXXFLAGS) $(CPPFLAGS) -c -o $$@ $$*.cpp
endef
units = $(if $1,$(eval $(call unit,$(wordlist 1,12,$1),$2))$(call units,$(wordlist 13,$(words $1),$1),$2))

ifdef JOINED
ifeq ($(VM_PARALLEL_BUILDS),1)
$(call units,$(strip $(VM_FAST)),$(OPT_FAST))
$(call units,$(strip $(VM_SLOW)),$(OPT_SLOW))
else
$(eval $(call unit,$(strip $(VM_FAST) $(VM_SLOW)),$(OPT_FAST)))
endif
endif
