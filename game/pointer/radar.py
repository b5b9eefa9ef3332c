"""The radar: a line turns about the centre, one click fixes its angle and a second the distance. No pygame."""

import math
from dataclasses import dataclass

from pydantic import Field

from streams.files import Stored

Point = tuple[float, float]


class RadarSettings(Stored):
    """The `[radar]` table of a profile."""

    turn_seconds: float = Field(default=16, ge=1, le=120)
    reach_seconds: float = Field(default=8, ge=0.5, le=120)  # from the centre to a corner
    wait_seconds: float = Field(default=2, ge=0, le=30)  # standing still after each click
    passes: int = Field(default=3, ge=1, le=20)  # of the ring, before the line turns again
    brain_delay: float = Field(default=1, ge=0, le=5)  # from meaning a click to its arrival
    other_delay: float = Field(default=0.2, ge=0, le=5)


@dataclass(frozen=True)
class Sweep:
    """`angle` is in radians, clockwise from straight up. `distance` is None while the line turns."""

    angle: float
    distance: float | None = None


class Radar:
    """Its picture is a function of time, so a click is placed where the radar stood when the click was meant."""

    def __init__(self, size: tuple[int, int], settings: RadarSettings) -> None:
        self.size, self.settings = size, settings
        self.restart()

    def restart(self) -> None:
        """Begin again from straight up, when next looked at."""
        self._began: float | None = None
        self._fixed: float | None = None

    def at(self, time: float) -> Sweep:
        """What is shown at this time."""
        if self._began is None:
            self._began = time
        settings, angle = self.settings, self._fixed or 0.0
        running = max(0.0, time - self._began - settings.wait_seconds)
        if self._fixed is not None:
            speed, length = math.hypot(*self.size) / 2 / settings.reach_seconds, self.length(angle)
            if running * speed < settings.passes * length:
                return Sweep(angle, running * speed % length)
            running -= settings.passes * length / speed  # a wrong angle is undone by waiting
        return Sweep((angle + math.tau * running / settings.turn_seconds) % math.tau)

    def click(self, time: float, delay: float) -> Point | None:
        """Take a click that arrived at `time`. Returns the chosen place on the second one."""
        if self._began is None or time - delay < self._began:
            return None  # meant before this sweep was shown: an echo of the last click
        sweep, self._began = self.at(time - delay), time
        if sweep.distance is None:
            self._fixed = sweep.angle
            return None
        self._fixed = None
        return self.point(sweep.angle, sweep.distance)

    def length(self, angle: float) -> float:
        """From the centre to the screen's edge."""
        parts = abs(math.sin(angle)), abs(math.cos(angle))
        return min((side / 2 - 1) / max(part, 1e-9) for side, part in zip(self.size, parts, strict=True))

    def point(self, angle: float, distance: float) -> Point:
        """A place on the line, in pixels."""
        return self.size[0] / 2 + distance * math.sin(angle), self.size[1] / 2 - distance * math.cos(angle)
