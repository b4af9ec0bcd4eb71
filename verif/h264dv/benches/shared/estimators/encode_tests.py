"""The reference encoder, with the core as its estimator."""

import io
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from h264dv.benches.shared.estimators.base import EstimatorTest
from h264dv.benches.shared.estimators.frame import Frame
from h264dv.kit import Observed, Stalls
from h264model.blocks import MB_SIZE
from h264model.video import open_clip

if TYPE_CHECKING:
    from h264model.encoder import Motion, Task
    from h264model.encoder.picture_coder import Proposer


class Encode(EstimatorTest):
    """A corner of Carphone, or the clip that `h264dv encode --rtl` was given."""

    with_b = False

    async def stimulus(self) -> None:
        from h264model.encoder import Encoder  # numba is slow to load
        from h264model.encoder.output import Recording

        if "video" in (options := self.options):
            self.tidy = True
            self.set_stalls(Stalls.NONE)
            clip = open_clip(options["video"], options["size"], options["frames"])
            encoder, pictures = (
                Encoder.for_clip(clip, options["qp"], options["with_b"]),
                clip.pictures(),
            )
        else:
            encoder = Encoder(60, 44, int(self.rng.integers(52)), self.with_b)
            pictures = (each.cropped(60, 44) for each in self.sample_pictures(4))
        recording = Recording(encoder, Path(), options.get("reconstruction", False))
        self._observed: list[Observed] = []
        self.watch(self._observed.append)
        for task in encoder.tasks(pictures):
            propose = await self.decisions(task) if task.references else None
            self.report_progress(recording.add(encoder.code(task, propose)))
        self.figures |= recording.finish()

    def frame_of(self, task: "Task") -> Frame:
        from h264model.encoder.levels import MOST_VECTORS

        pictures = task.picture.luma, task.references[0].picture.luma
        return self.cases.frame(f"frame {task.number}", *pictures, task.weight, MOST_VECTORS)

    async def decisions(self, task: "Task") -> "Proposer":
        """They go through the core's dump, which has no look at the model."""
        await self.run([frame := self.frame_of(task)])
        await self.drain()
        dump = self.dump_to(text := io.StringIO(), frame.columns, frame.rows)
        for observed in self._observed:
            dump.write(observed)
        self._observed.clear()
        lines = text.getvalue().splitlines()
        return lambda column, row, *_: _motion(json.loads(lines[row * frame.columns + column]))


def _motion(line: dict[str, Any]) -> "Motion":
    from h264model.encoder import Motion
    from h264model.stages.vectors import UNUSED, USED

    samples = np.full((2, MB_SIZE, MB_SIZE, 3), (0, 0, UNUSED))
    for block in (each for each in line["blocks"] if each["chosen"]):
        x, y, w, h = (block[key] for key in "xywh")
        for number, found in enumerate(block.get("lists", [block])):
            if block.get("direction", "l0") in (f"l{number}", "bi"):
                samples[number, y : y + h, x : x + w] = *found["mv"], USED
    sub_types = np.array(line.get("sub_mb_type", [0] * 4))
    return Motion(
        line.get("partition", line.get("mb_type", 0)), sub_types, samples[:, ::4, ::4].copy()
    )
