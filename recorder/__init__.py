"""XDF writing and reading, session analysis and the therapist's pages."""
