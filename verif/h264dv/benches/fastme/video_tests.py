"""`fastme` on real footage."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from h264dv.benches.fastme.base import FastTest
from h264dv.benches.fastme.frames import FastFrame
from h264dv.benches.fastme.registers import FastRegister
from h264dv.benches.shared.estimators import encode_tests, video_tests
from h264dv.benches.shared.estimators.frame import Frame
from h264dv.benches.shared.estimators.registers import Register
from h264model.picture import Picture

if TYPE_CHECKING:
    from h264model.encoder import Task


class Video(FastTest, video_tests.Video):
    """Carphone as IBPBP, or the clip that `h264dv estimate` was given."""

    async def stimulus(self) -> None:
        await super().stimulus()
        hits, misses = [
            await self.registers("control").read(register)
            for register in (FastRegister.HITS, FastRegister.MISSES)
        ]
        self.figures |= {"hits": hits, "misses": misses, "hit_ratio": hits / (hits + misses)}

    def frames(self, pictures: Iterator[Picture], weight: int) -> Iterator[Frame]:
        """In display order. With B pictures, a P picture refers to the one before the B."""
        with_b = self.options.get("gop", "ibpbp") == "ibpbp"
        anchor, number = next(pictures), 0
        for current in pictures:
            after = next(pictures, None) if with_b else None
            jobs = (
                [(current, [anchor, after]), (after, [anchor])] if after else [(current, [anchor])]
            )
            for anchor, references in jobs:
                number += 1
                yield FastFrame(self.cases.fast, f"frame {number}", anchor.luma, references, weight)


class Encode(FastTest, encode_tests.Encode):
    with_b = True

    def frame_of(self, task: "Task") -> Frame:
        references = [each.picture for each in task.references]
        return FastFrame(
            self.cases.fast, f"frame {task.number}", task.picture.luma, references, task.weight
        )


class Fields(FastTest):
    """Frames stay interleaved in memory: a field is an address, and twice the stride."""

    async def stimulus(self) -> None:
        pictures = [each.cropped(64, 64) for each in self.sample_pictures(3)]
        stride = self.host.stride_for(pictures[0].luma, tidy=True)
        for flags in range(8):
            bottom = [bool(flags >> n & 1) for n in (1, 0, 2)]
            middle, *others = (
                pictures[n].field(each) for n, each in zip((1, 0, 2), bottom, strict=True)
            )
            frame = FastFrame(self.cases.fast, f"fields {bottom}", middle.luma, others, 4, bottom)
            whole = FastFrame(self.cases.fast, "", pictures[1].luma, pictures[::2], 4)
            addresses = await self.set_up(whole, stride)
            lower = [bottom[n] for n in (0, 1, 1, 2, 2)]  # in the order of the planes
            await self.host.write(
                {
                    register: address + stride * is_bottom
                    for register, address, is_bottom in zip(
                        whole.planes(), addresses, lower, strict=True
                    )
                }
                | frame.settings()
                | {Register.STRIDE: 2 * stride}
            )
            await self.launch(frame)
