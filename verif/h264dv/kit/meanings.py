"""Notes what each scored beat was, while a tester pattern is captured."""

import json
from collections.abc import Iterator
from pathlib import Path

from h264dv.exchange import MEANINGS_FILE
from h264dv.kit.job import this_job
from h264dv.kit.transaction import Meaning


def note_meanings(stream: str, cycles: list[int], meanings: Iterator[Meaning]) -> None:
    layouts = this_job().outcome.layouts
    with Path(MEANINGS_FILE).open("a") as file:
        for cycle, (text, fields) in zip(cycles, meanings, strict=False):
            if (layout := list(fields)) not in layouts:
                layouts.append(layout)
            file.write(json.dumps([cycle, stream, text, layouts.index(layout)]) + "\n")
