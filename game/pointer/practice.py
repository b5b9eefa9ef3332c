"""Click practice: twenty numbered targets, taken in order. No pygame."""

import math
import random
from dataclasses import dataclass

from game.pointer.radar import Point

TARGETS = 20
COLUMNS, ROWS = 6, 4
RADIUS = 0.065  # of the window's shorter side
LEAST_RADIUS = 22  # pixels
HEADER = 0.12  # the share of the height that is kept free for the count and the stop button


@dataclass(frozen=True)
class Result:
    """One target. `clicks` counts each use of the switch, so the radar needs two; `misses` fell beside it."""

    target: int
    seconds: float
    clicks: int
    misses: int


class Practice:
    """The same seed gives the same layout, so that days can be compared."""

    def __init__(self, size: tuple[int, int], began: float, seed: int = 0) -> None:
        self.size, self.results = size, list[Result]()
        self._cells = random.Random(seed).sample([(x, y) for x in range(COLUMNS) for y in range(ROWS)], TARGETS)
        self._began, self._clicks, self._misses = began, 0, 0

    @property
    def radius(self) -> float:
        """Of each target, in pixels."""
        return max(LEAST_RADIUS, RADIUS * min(self.size))

    @property
    def done(self) -> bool:
        """Whether all targets are taken."""
        return len(self.results) == TARGETS

    def centre(self, index: int) -> Point:
        """Where target `index + 1` is."""
        (column, row), (width, height) = self._cells[index], self.size
        return width * (column + 0.5) / COLUMNS, height * (HEADER + (1 - HEADER) * (row + 0.5) / ROWS)

    def click(self, time: float, place: Point | None) -> Result | None:
        """Count a use of the switch; `place` is None for the radar's first. Returns the result on a hit."""
        self._clicks += 1
        if self.done or place is None:
            return None
        if math.dist(place, self.centre(len(self.results))) > self.radius:
            self._misses += 1
            return None
        self.results.append(Result(len(self.results) + 1, round(time - self._began, 3), self._clicks, self._misses))
        self._began, self._clicks, self._misses = time, 0, 0
        return self.results[-1]

    def totals(self) -> dict[str, float]:
        """Over the targets taken; the clicks include those spent on an unfinished one."""
        return {
            "targets": len(self.results),
            "seconds": round(sum(result.seconds for result in self.results), 3),
            "clicks": sum(result.clicks for result in self.results) + self._clicks,
            "misses": sum(result.misses for result in self.results) + self._misses,
        }
