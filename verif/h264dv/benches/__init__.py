"""A folder for each core: its core.toml, sequences, coverage and tests."""
