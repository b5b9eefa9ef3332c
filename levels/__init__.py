"""The level files, in TOML."""
