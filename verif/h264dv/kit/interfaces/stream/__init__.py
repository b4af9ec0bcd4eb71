"""Streams of beats: AXI4-Stream, any other valid and ready, a FIFO's flags, or valid alone."""
