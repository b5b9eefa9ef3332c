"""A running session: its streams, parsers, outputs and recorder."""

from streams.namesakes import refuse_namesakes

refuse_namesakes()
