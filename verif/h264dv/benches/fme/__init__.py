"""The bench of the fractional motion estimator."""
