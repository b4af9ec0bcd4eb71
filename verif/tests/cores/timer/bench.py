from h264dv.kit import BaseTest
from h264dv.kit.register_tests import RegisterAccess, RegisterBits, RegisterResets

__all__ = ["RegisterAccess", "RegisterBits", "RegisterResets"]
PRIVILEGED = 1


class Random(BaseTest):
    def latency(self):
        return 300

    async def stimulus(self):
        bus, model, pins = (
            self.registers("control"),
            self.register_model("control"),
            self.peer("lines"),
        )
        self.check("a start without privilege", False, (await bus.try_write(4, b"\1")).okay)
        for clocks in (3, 200):
            await model.PERIOD.write(clocks)
            await pins.set(enable=0)
            await bus.write(4, 1, prot=PRIVILEGED)
            await pins.expect(running=1, irq=0)
            await pins.set(enable=1)
            self.check("the clocks", clocks + 2, await pins.wait_for(running=0))
            await pins.event("tick")
            await pins.event("irq")
            await bus.expect(8, 0x2101)
            await model.STATUS.write(1)
            await pins.expect(irq=0)
