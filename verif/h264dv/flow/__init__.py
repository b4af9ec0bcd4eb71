"""Tools, builds, runs and their results. It learns of a core from its core.toml."""
