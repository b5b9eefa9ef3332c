"""A running session: its streams, parsers, outputs and recorder."""
