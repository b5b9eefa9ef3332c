"""Finding devices, their settings, and their driver processes."""

from streams.namesakes import refuse_namesakes

refuse_namesakes("input")
