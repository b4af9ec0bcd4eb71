"""What the transactions of all estimators on AXI have in common."""

from h264dv.benches.shared.estimators.registers import Register, SizeLow
from h264dv.kit import Transaction
from h264model.blocks import MB_SIZE, Samples

FILTER_MARGIN = 3


class Frame(Transaction):
    def __init__(self, name: str, current: Samples, reference: Samples, weight: int) -> None:
        super().__init__()
        self.name, self.current, self.reference, self.weight = name, current, reference, weight
        self.height, self.width = current.shape
        self.rows, self.columns = (-(-side // MB_SIZE) for side in current.shape)
        self.queued_behind_another = False

    def planes(self) -> dict[int, Samples]:
        """What lies in memory, by the register that holds its address."""
        return {Register.CURRENT: self.current, Register.REFERENCE: self.reference}

    def settings(self) -> dict[int, int]:
        """The other registers, but the stride."""
        size = self.height << SizeLow.HEIGHT | self.width << SizeLow.WIDTH
        return {Register.SIZE: size, Register.LAMBDA: self.weight}

    def counts(self) -> dict[int, int]:
        """What it adds to the counters. The bytes are the most that it may read."""
        return {
            Register.BYTES: self.bytes_needed,
            Register.FRAMES: 1,
            Register.MACROBLOCKS: self.rows * self.columns,
        }

    @property
    def bytes_needed(self) -> int:
        raise NotImplementedError

    def prediction(self) -> Samples | None:
        """Of the luma, if the core decides enough for one."""
        raise NotImplementedError
