"""The names under which a parser gives the single fingers, and the cues that ask for them."""

from streams.vocabulary import OTHER

FINGERS = ("thumb", "index", "middle", "ring", "little")
# Beside the fingers' efforts: how far the other fingers bend, as a share of the one that leads.
DRAGGED = "dragged"
CUES = {finger: OTHER + ("index-down" if finger == "index" else finger) for finger in FINGERS}
_CUED = {cue: finger for finger, cue in CUES.items()} | {OTHER + "index": "index", OTHER + "pinky": "little"}


def finger_cued(cue: str) -> str:
    """The finger that a cue asks for; empty if it asks for none."""
    return _CUED.get(cue.strip().casefold(), "")
