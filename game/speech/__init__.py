"""Reading aloud, offline: text made fit to speak, the engines, and the voice that plays one text at a time."""
