"""Recordings as other programs and people read them: any file, and a session for a notebook."""
