"""What joins the game's screens to a session and a profile."""

from streams.namesakes import refuse_namesakes

refuse_namesakes()
