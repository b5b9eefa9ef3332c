"""XDF 1.0 files: writing, reading, and finishing one that a crash left open."""
