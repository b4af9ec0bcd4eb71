"""A first core.toml and bench, from a module's ports."""
