"""Learns how long the patient needs for a movement."""

from game.rules.base import RATE
from game.rules.difficulty import SLOWEST, Difficulty

FAR_SLOWER = 2.0
IN_A_ROW = 4


class Stopwatch:
    """Times a movement from when it was first asked for, also if its target has passed since."""

    def __init__(self) -> None:
        self._since: int | None = None
        self._slow: list[float] = []

    def start(self, tick: int) -> None:
        """A movement is due. An earlier one that is still owed keeps its start, unless it has been given up."""
        if self._since is None or tick - self._since > SLOWEST * RATE:
            self._since = tick

    def clear(self) -> None:
        """The patient has moved, so the next movement is timed anew."""
        self._since = None

    def learn(self, tick: int, known: Difficulty) -> Difficulty:
        """The difficulty after a movement that ends now.

        The running median moves in small steps, of which a very slow hand gives few. So it leaps when the movements
        in a row all take far longer.
        """
        if self._since is None:
            return known
        seconds = (tick - self._since) / RATE
        self._slow = [*self._slow, seconds] if seconds > FAR_SLOWER * known.movement_seconds else []
        if len(self._slow) < IN_A_ROW:
            return known.timed(seconds)
        leap = min(*self._slow[-IN_A_ROW:], FAR_SLOWER * known.movement_seconds, SLOWEST)
        return known.model_copy(update={"movement_seconds": round(leap, 4)})
