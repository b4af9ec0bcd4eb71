"""The bench of `transform`."""
