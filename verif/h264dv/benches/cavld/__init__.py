"""The bench of the CAVLD and its reorder unit."""
