"""The stages of H.264, each once, for the decoder, the encoders and the estimators.

`interpolation`, `compensation` and `satd` are plain numpy, so a bench need not load numba. The
others are compiled, and take the records of one macroblock.
"""
