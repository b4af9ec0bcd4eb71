"""The bench of the variable-length decoder."""
