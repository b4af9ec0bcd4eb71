"""The bench of the integer motion estimator."""
