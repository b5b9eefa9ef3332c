"""Rules, screens, drawing and sound."""

from streams.namesakes import refuse_namesakes

refuse_namesakes("assets", "levels")
