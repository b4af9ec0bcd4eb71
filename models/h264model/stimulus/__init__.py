"""Streams for tests: random legal ones, directed ones, and those of x264."""
