"""The bench of `intra` and `transform` together."""
