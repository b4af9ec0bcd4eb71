"""The estimators on real footage."""

from collections.abc import Iterator
from itertools import chain, pairwise
from math import log10
from pathlib import Path

import numpy as np

from h264dv.benches.me.base import EstimatorTest
from h264dv.benches.me.dump import FRACTIONAL_LAYOUT, INTEGER_LAYOUT
from h264dv.benches.me.frames import Frame
from h264dv.benches.sad.dump import Dump
from h264dv.exchange import DUMP_FILE, PICTURE_FILE, PREDICTION_FILE
from h264dv.kit import Stalls
from h264model.blocks import Samples, tiles
from h264model.video import open_clip, sample_clip

DEFAULT_WEIGHT = 4  # the JM software's, at a QP of about 25


class Video(EstimatorTest):
    """Whole frames of Carphone, or the clip that `h264dv estimate` was given."""

    async def stimulus(self) -> None:
        options = self.options
        if "video" in options:
            self.tidy = True
            self.set_stalls(Stalls.NONE)
            pictures = open_clip(options["video"], options["size"], options["frames"]).luma()
        else:
            frames = list(open_clip(sample_clip("carphone_pristine")).luma())
            start = self.rng.integers(len(frames) - 3 * self.effort)
            pictures = iter(frames[start::3][: self.effort + 1])
        weight = DEFAULT_WEIGHT if options.get("lambda") is None else options["lambda"]
        self.figures |= {"search_range": list(self.core.bounds), "lambda": weight}
        if not self.core.searches:
            self.figures["notes"] = ["this core does not search; the model gave it its vectors"]

        first = next(pictures)
        rows, columns = tiles(first).shape[:2]
        with Path(DUMP_FILE).open("w") as file:
            layout = FRACTIONAL_LAYOUT if self.core.positions else INTEGER_LAYOUT
            dump = Dump(file, columns, rows, layout)
            self.watch(dump.write)
            self.watch(lambda _: self.report_progress(dump.macroblocks))
            await self.run(self.frames(chain([first], pictures), weight))
            await self.drain()
        self.figures["cycles"] = self.busy_cycles()
        self.figures["bytes_read"] = self.memory("frames").bytes_read

    def frames(self, pictures: Iterator[Samples], weight: int) -> Iterator[Frame]:
        """The prediction follows the model's vectors, which a pass shows to be the core's."""
        errors = 0.0
        for number, (reference, current) in enumerate(pairwise(pictures), start=1):
            frame = Frame(self.core, f"frame {number}", current, reference, weight)
            if number == 1:
                np.save(PICTURE_FILE, current)
            if self.core.positions:
                prediction = frame.prediction()
                if number == 1:
                    np.save(PREDICTION_FILE, prediction)
                errors += float(np.mean(np.square(current.astype(np.int32) - prediction)))
                psnr = round(10 * log10(255**2 * number / errors), 2) if errors else None
                self.figures["psnr_y"] = psnr
            yield frame
