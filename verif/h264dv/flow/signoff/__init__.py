"""The evidence for a tape-out beside the regression: planted faults and proofs."""
