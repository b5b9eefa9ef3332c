"""The rules: seeded, fixed-step and free of pygame."""
