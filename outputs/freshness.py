"""Whether a movement is recent enough for an output that acts on the body or the room."""

LATEST_SECONDS = 0.5  # a later pulse no longer belongs to the movement
AHEAD_SECONDS = 0.05  # clocks that LSL has aligned still differ a little


def staleness(age: float) -> str:
    """Why a movement made `age` seconds ago may not be acted on; empty if it may."""
    if age < -AHEAD_SECONDS:
        return "ahead"  # its clock is wrong, so its true age is unknown
    return "" if age <= LATEST_SECONDS else "late"
