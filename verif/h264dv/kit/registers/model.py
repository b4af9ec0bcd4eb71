"""pyuvm's register model of a map, joined to the core's bus."""

from functools import cached_property

from pyuvm import (
    uvm_access_e,
    uvm_agent,
    uvm_driver,
    uvm_endianness_e,
    uvm_reg,
    uvm_reg_adapter,
    uvm_reg_addr_t,
    uvm_reg_block,
    uvm_reg_bus_op,
    uvm_reg_data_t,
    uvm_reg_field,
    uvm_sequence_item,
    uvm_sequencer,
    uvm_status_e,
)

from h264dv.kit.registers.access import Answer, Registers
from h264dv.kit.registers.map import Register


class _Access(uvm_sequence_item):
    operation: uvm_reg_bus_op
    answer: Answer


class _Adapter(uvm_reg_adapter):
    def reg2bus(self, rw: uvm_reg_bus_op) -> _Access:
        access = _Access("access")
        access.operation = rw
        return access

    def bus2reg(self, bus_item: uvm_sequence_item, rw: uvm_reg_bus_op) -> None:
        assert isinstance(bus_item, _Access)
        rw.status = uvm_status_e.UVM_IS_OK if bus_item.answer.okay else uvm_status_e.UVM_NOT_OK
        if rw.kind == uvm_access_e.UVM_READ:
            rw.data = uvm_reg_data_t(bus_item.answer.value)


class _Driver(uvm_driver):
    registers: Registers

    async def run_phase(self) -> None:
        while True:
            access = await self.seq_item_port.get_next_item()
            access.answer = await self._perform(access.operation)
            self.seq_item_port.item_done()

    async def _perform(self, operation: uvm_reg_bus_op) -> Answer:
        address, registers = operation.addr, self.registers
        if operation.kind == uvm_access_e.UVM_WRITE:
            data = operation.data.to_bytes(operation.n_bits // 8, "little")
            return await registers.try_write(address, data)
        lane = address % registers.word_bytes
        okay, word = await registers.try_read(address - lane)
        return Answer(okay, word >> 8 * lane & (1 << operation.n_bits) - 1)


class _Register(uvm_reg):
    registers: Registers

    def do_check(self, expected: int, actual: int, map: object) -> bool:
        """pyuvm logs a difference as an error, which fails the job."""
        self.registers.job.outcome.compared += 1
        return bool(super().do_check(expected, actual, map))  # type: ignore[arg-type]


class RegisterAgent(uvm_agent):
    registers: Registers

    def build_phase(self) -> None:
        super().build_phase()  # type: ignore[no-untyped-call]
        self.sequencer = uvm_sequencer.create("sequencer", self)
        self.driver = _Driver("driver", self)
        self.driver.registers = self.registers

    def connect_phase(self) -> None:
        self.driver.seq_item_port.connect(self.sequencer.seq_item_export)

    def note_reset(self) -> None:
        if "model" in vars(self):
            self.model.reset()

    @cached_property
    def model(self) -> uvm_reg_block:
        """Its registers and their fields are attributes too, where pyuvm has none of that name."""
        block = uvm_reg_block(self.registers.name)
        block.configure()
        little = uvm_endianness_e.UVM_LITTLE_ENDIAN
        address_map = block.create_map("map", uvm_reg_addr_t(0), self.registers.word_bytes, little)
        for each in self.registers.map:
            address_map.add_reg(self._register(block, each), uvm_reg_addr_t(each.address))
        block.lock_model()
        block.reset()
        address_map.set_sequencer(self.sequencer, _Adapter("adapter"))
        address_map.set_auto_predict(True)
        return block

    def _register(self, block: uvm_reg_block, described: Register) -> uvm_reg:
        register = _Register(described.name, described.bits)
        register.registers = self.registers
        register.configure(block)
        _attach(block, described.name, register)
        for each in described.fields:
            field = uvm_reg_field(each.name)
            unsure = each.volatile or not each.compared or not each.is_readable
            field.configure(
                parent=register,
                size=each.bits,
                lsb_pos=each.low,
                access=each.access,
                volatile=unsure,
                reset=uvm_reg_data_t(each.reset or 0),
                has_reset=each.reset is not None,
                is_rand=False,
                individually_accessible=False,
            )
            _attach(register, each.name, field)
        return register


def _attach(parent: object, name: str, child: object) -> None:
    if not hasattr(parent, name):
        setattr(parent, name, child)
