"""XDF writing and reading, session analysis and the therapist's pages."""

import streams  # noqa: F401 (keeps this package's earlier names importable)
