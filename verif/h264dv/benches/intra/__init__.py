"""The bench of `intra`."""
