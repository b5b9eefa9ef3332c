"""Where targets appear: in eight directions around the nest, each as far as the patient gets."""

import math
import random

Point = tuple[float, float]  # in shares of the screen, from its top left

HOME: Point = (0.5, 0.5)
FIELD = (0.43, 0.35)  # from home to the edge of the field, in shares of the width and of the height
ASPECT = 16 / 9
SECTORS = 8  # counted from the right, against the clock
SIDES = {"right": (0, 1, 6, 7), "left": (2, 3, 4, 5)}
START, NEAREST = 0.7, 0.42  # shares of the field; the first is just inside a calibrated reach
GROWTH, MOST_GROWTH, RETREAT = 1.02, 1.15, 0.85  # of one direction
FAVOURED = 0.7  # the largest share of targets on one side
MEMORY = 0.2  # how much the newest target counts in a side's trouble


def apart(one: Point, other: Point) -> float:
    """A distance in screen heights."""
    return math.hypot((one[0] - other[0]) * ASPECT, one[1] - other[1])


def point_at(angle: float, extent: float) -> Point:
    """The place at this share of the field."""
    x, y = HOME[0] + FIELD[0] * extent * math.cos(angle), HOME[1] - FIELD[1] * extent * math.sin(angle)
    return round(x, 3), round(y, 3)


def extent_toward(place: Point, angle: float) -> float:
    """How far a place lies in this direction, as a share of the field."""
    return (place[0] - HOME[0]) / FIELD[0] * math.cos(angle) - (place[1] - HOME[1]) / FIELD[1] * math.sin(angle)


def side_of(sector: int) -> str:
    """The half of the screen that a sector lies in."""
    return "left" if sector in SIDES["left"] else "right"


class Area:
    """The whole area grows with the pace, which lasts from round to round. Each direction also has its own say."""

    def __init__(self, chance: random.Random, neglected: str) -> None:
        self._chance, self._neglected = chance, neglected
        self._own = [1.0] * SECTORS
        self._trouble = dict.fromkeys(SIDES, 0.0)
        self._waiting: dict[str, list[int]] = {side: [] for side in SIDES}

    @property
    def left_share(self) -> float:
        """The share of targets that go to the left."""
        if self._neglected:
            return FAVOURED if self._neglected == "left" else 1 - FAVOURED
        return min(max(0.5 + (self._trouble["left"] - self._trouble["right"]) / 2, 1 - FAVOURED), FAVOURED)

    def extent(self, sector: int, pace: float) -> float:
        """How far out the targets of a sector lie."""
        return min(max(START * math.pow(pace, 0.4) * self._own[sector], NEAREST), 1.0)

    def choose(self) -> tuple[int, float]:
        """The next sector, and an angle in it. Each sector of a side has its turn before any comes again."""
        side = "left" if self._chance.random() < self.left_share else "right"
        if not self._waiting[side]:
            self._waiting[side] = self._chance.sample(SIDES[side], len(SIDES[side]))
        sector = self._waiting[side].pop()
        return sector, (sector + self._chance.uniform(0.15, 0.85)) * math.tau / SECTORS

    def learn(self, sector: int, met: bool, reached: bool) -> None:
        """A target that was reached late needs more time; only one that was never reached comes nearer."""
        side = side_of(sector)
        self._trouble[side] += MEMORY * ((not met) - self._trouble[side])
        if met:
            self._own[sector] = min(self._own[sector] * GROWTH, MOST_GROWTH)
        elif not reached:
            for near, factor in ((sector, RETREAT), (sector - 1, RETREAT**0.5), (sector + 1, RETREAT**0.5)):
                self._own[near % SECTORS] = max(self._own[near % SECTORS] * factor, NEAREST)
