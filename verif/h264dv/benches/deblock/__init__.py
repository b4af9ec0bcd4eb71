"""The bench of `deblock`."""
