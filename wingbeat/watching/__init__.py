"""`wingbeat watch`: what the parsers make of the live signals, shown on a terminal."""

from streams.namesakes import refuse_namesakes

refuse_namesakes()
