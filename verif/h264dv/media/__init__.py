"""A user's own clips and streams, run through the cores and the models."""
