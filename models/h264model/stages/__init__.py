"""The stages of H.264 that the estimators, an encoder and a decoder share.

`interpolation`, `compensation` and `satd` are plain numpy, so a bench need not load numba. The
others are compiled, and call the same functions for one block at a time.
"""
