"""`emg`: gestures from the activity of muscles, as raw EMG or as its envelope. docs/emg.md explains the method."""

from parsers.emg.parser import EmgParser as EmgParser
from parsers.emg.parser import EmgSettings as EmgSettings

REACTION_SECONDS = 0.6  # a healthy person's, from a cue to the gesture; offered to plug-ins that learn by the cue
