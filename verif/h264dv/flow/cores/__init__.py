"""From a core.toml to an elaborated design."""
