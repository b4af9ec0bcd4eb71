"""The golden decoder. `sequence.Decoder` is the way in.

`frames`, `order`, `buffer` and `lists` keep the books on reference pictures. They need no numba,
and serve the generator of streams too.
"""
