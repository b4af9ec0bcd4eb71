"""An input stream in a batch run: h264dv_source.v plays the files that this writes."""

import numpy as np
from numpy.typing import NDArray

from h264dv.kit.beats import Rows
from h264dv.kit.source import Source
from h264dv.kit.transports.block_files import BlockFiles


class BatchFeed:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._files = BlockFiles(source.job, source.name, "in", lambda _: source.finish_blocks(1))

    def feed(self, rows: Rows, last: NDArray[np.bool_]) -> None:
        # $fread fills a word from its top: a byte for last, then the others.
        words = np.empty((len(rows), 1 + rows.shape[1]), np.uint8)
        words[:, 0] = last
        for byte in range(rows.shape[1]):  # several times faster than one reversed copy
            words[:, -1 - byte] = rows[:, byte]
        written = self._files.first + self._source.blocks_pushed
        self._files.path(written - 1).write_bytes(words.data)
        self._files.hdl.blocks_written.value = written
