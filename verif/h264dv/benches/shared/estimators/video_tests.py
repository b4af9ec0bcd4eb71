"""The estimators on real footage."""

from collections.abc import Iterator
from itertools import chain, pairwise
from pathlib import Path

import numpy as np

from h264dv.benches.shared.estimators.base import EstimatorTest
from h264dv.benches.shared.estimators.frame import Frame
from h264dv.exchange import DUMP_FILE, PICTURE_FILE, PREDICTION_FILE
from h264dv.kit import Stalls
from h264model.blocks import tiles
from h264model.picture import Picture, psnr, squared_error
from h264model.video import open_clip

DEFAULT_WEIGHT = 4  # the JM software's, at a QP of about 25


class Video(EstimatorTest):
    """Whole frames of Carphone, or the clip that `h264dv estimate` was given."""

    async def stimulus(self) -> None:
        options = self.options
        if "video" in options:
            self.tidy = True
            self.set_stalls(Stalls.NONE)
            pictures = open_clip(options["video"], options["size"], options["frames"]).pictures()
        else:
            pictures = iter(self.sample_pictures(self.effort + 1))
        weight = DEFAULT_WEIGHT if options.get("lambda") is None else options["lambda"]
        self.figures |= {"search_range": list(self.bounds), "lambda": weight}
        if not self.core.searches:
            self.figures["notes"] = ["this core does not search; the model gave it its vectors"]

        first = next(pictures)
        rows, columns = tiles(first.luma).shape[:2]
        with Path(DUMP_FILE).open("w") as file:
            dump = self.dump_to(file, columns, rows)
            self.watch(dump.write)
            self.watch(lambda _: self.report_progress(dump.macroblocks))
            await self.run(self.measured(self.frames(chain([first], pictures), weight)))
            await self.drain()
        self.figures["cycles"] = self.busy_cycles()
        self.figures["bytes_read"] = self.memory("frames").bytes_read

    def frames(self, pictures: Iterator[Picture], weight: int) -> Iterator[Frame]:
        for number, (reference, current) in enumerate(pairwise(pictures), start=1):
            yield self.cases.frame(f"frame {number}", current.luma, reference.luma, weight)

    def measured(self, frames: Iterator[Frame]) -> Iterator[Frame]:
        """The prediction is the model's, which a pass shows to follow the core's vectors."""
        errors = 0.0
        for number, frame in enumerate(frames, start=1):
            if number == 1:
                np.save(PICTURE_FILE, frame.current)
            if (prediction := frame.prediction()) is not None:
                if number == 1:
                    np.save(PREDICTION_FILE, prediction)
                errors += squared_error(frame.current, prediction)
                quality = psnr(errors / number)
                self.figures["psnr_y"] = quality and round(quality, 2)
            yield frame
