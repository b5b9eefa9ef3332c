"""Recordings as other programs and people read them: any file, and a session for a notebook."""

from streams.namesakes import refuse_namesakes

refuse_namesakes("recorder")
