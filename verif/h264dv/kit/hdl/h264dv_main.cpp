// The main loop of Verilator's batch builds. cocotb's own loop polls VPI at every clock
// edge, which costs a quarter of the time. In a batch run Python waits only for timers and for
// the harness's news, so this loop leaves VPI alone between those.
#include <algorithm>

#include "Vtop.h"
#include "verilated.h"
#include "verilated_vpi.h"
#if VM_COVERAGE
#include "verilated_cov.h"
#endif

extern "C" void vlog_startup_routines_bootstrap();  // loads cocotb

namespace {

void deliver_changes() {
    while (VerilatedVpi::callValueCbs()) {}
}

void apply_writes() {
    VerilatedVpi::doInertialPuts();
    deliver_changes();
}

// Lets Python and the design answer each other until this instant holds nothing more.
void finish_instant(Vtop& top) {
    do {
        top.eval();
        VerilatedVpi::clearEvalNeeded();
        apply_writes();
        if (!VerilatedVpi::evalNeeded()) {
            VerilatedVpi::callCbs(cbReadWriteSynch);
            apply_writes();
        }
    } while (VerilatedVpi::evalNeeded());
    VerilatedVpi::callCbs(cbReadOnlySynch);
}

// Runs the design alone, up to the next instant that Python has a part in.
void run_until_wanted(VerilatedContext& context, Vtop& top) {
    const uint64_t timer = VerilatedVpi::cbNextDeadline();
    const auto news = top.news;
    while (top.news == news && !context.gotFinish()) {
        context.time(std::min(timer, top.nextTimeSlot()));
        if (context.time() == timer) {
            VerilatedVpi::callTimedCbs();
            deliver_changes();
            return;
        }
        top.eval();
    }
}

void tell_cocotb_the_end(void* = nullptr) { VerilatedVpi::callCbs(cbEndOfSimulation); }

}  // namespace

int main(int argc, char** argv) {
    VerilatedContext context;
    context.commandArgs(argc, argv);
    context.fatalOnVpiError(false);  // cocotb asks for more than Verilator has
    Vtop top{&context, ""};
    Verilated::addExitCb(tell_cocotb_the_end, nullptr);

    vlog_startup_routines_bootstrap();
    VerilatedVpi::callCbs(cbStartOfSimulation);
    for (finish_instant(top); !context.gotFinish(); finish_instant(top)) {
        run_until_wanted(context, top);
    }
    top.final();
    tell_cocotb_the_end();
#if VM_COVERAGE
    context.coveragep()->write();
#endif
    return context.errorCount() != 0;
}
