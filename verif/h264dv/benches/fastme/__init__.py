"""The bench of `fastme`."""
