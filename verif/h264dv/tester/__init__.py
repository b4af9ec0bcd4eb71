"""Patterns for a chip tester: export, replay, fault grading, and the reading of fail logs."""
