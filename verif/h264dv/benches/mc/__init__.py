"""The bench of `mc`."""
