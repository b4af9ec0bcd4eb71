"""Many jobs as one run, which can be resumed."""
