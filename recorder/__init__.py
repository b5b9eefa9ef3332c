"""XDF writing and reading, session analysis and the report of one session."""

import streams  # noqa: F401 (keeps this package's earlier names importable)
