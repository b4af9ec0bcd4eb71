"""Slice data under CAVLC and CABAC, compiled: H.264 clauses 7.3.4, 7.3.5, 9.2 and 9.3.

The syntax is written down once, for both directions. Each function takes the value that a writer
wants, and returns the value that was written or read. `driver` is the way in.
"""
