"""The bench of the SAD processor."""
