"""What others must know of the scored beats: a tester pattern, and the kit's own resets."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from h264dv.exchange import MASKS_FILE, MEANINGS_FILE
from h264dv.kit.beats import Beats
from h264dv.kit.job import Job
from h264dv.kit.transaction import Meaning


def note_meanings(job: Job, stream: str, meanings: list[tuple[int, Meaning]]) -> None:
    """Each with its cycle."""
    if not meanings:
        return
    layouts = job.outcome.layouts
    with Path(MEANINGS_FILE).open("a") as file:
        for cycle, (text, fields) in meanings:
            if (layout := list(fields)) not in layouts:
                layouts.append(layout)
            file.write(json.dumps([cycle, stream, text, layouts.index(layout)]) + "\n")


def note_ignored(job: Job, stream: str, numbers: NDArray[np.intp], expected: Beats) -> None:
    """`numbers` count all beats of the stream."""
    wanted = len(expected) if job.capturing else len(job.opening.output[stream]) - int(numbers[0])
    noted = [(int(numbers[n]), expected.ignored_bits(n)) for n in range(min(wanted, len(expected)))]
    for number, bits in noted:
        job.opening.ignore(stream, number, bits)
    if job.capturing:
        with Path(MASKS_FILE).open("a") as file:
            file.writelines(json.dumps([stream, *each]) + "\n" for each in noted if each[1])
