"""The bench of the Exp-Golomb decoder."""
