"""The bench of `entropy`."""
