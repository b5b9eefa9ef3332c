"""The rules of switching. A role is one command, or the pointer's movement."""

import math
from collections.abc import Mapping
from typing import Protocol

from parsers.fusion.settings import FusionSettings

POINTER, RADAR = "pointer", "radar"


class Contender(Protocol):
    """What switching needs to know of a source."""

    quality: float
    dead: bool
    arrived: bool
    troubled: bool
    fault: str


class Role:
    """One command and the sources that can give it, the preferred one first."""

    def __init__(self, sources: Mapping[str, Contender], settings: FusionSettings) -> None:
        self.sources, self.settings = sources, settings
        self.locked = settings.lock_source in sources
        self.holder = settings.lock_source if self.locked else next(iter(sources))
        self._changed = -math.inf

    def decide(self, time: float) -> str:
        """Change the holder if the rules say so, and return the reason; else the empty string."""
        if self.locked or not (change := self._change(time)):
            return ""
        self.holder, self._changed = change[0], time
        return change[1]

    def _change(self, time: float) -> tuple[str, str] | None:
        settings, own = self.settings, self.sources[self.holder]
        for key, source in self.sources.items():
            if key == self.holder:
                break
            if source.arrived and not source.dead:  # a preferred device that was merely slow to start
                return key, "connected"
        if own.quality >= settings.low or time - self._changed < settings.hold_seconds:
            return None
        better = {key: source for key, source in self.sources.items() if source.quality > own.quality}
        living = [key for key, source in better.items() if not source.dead]
        if good := [key for key in living if better[key].quality > settings.high and not better[key].troubled]:
            return good[0], own.fault or "low quality"
        if living and own.dead and own.quality == 0:  # anything that works beats waiting
            return max(living, key=lambda key: better[key].quality), own.fault
        return None


class MovementRole:
    """The stick while it is good, else the radar, which needs only clicks."""

    def __init__(self, stick: Contender, settings: FusionSettings) -> None:
        self.stick, self.settings = stick, settings
        self.holder = RADAR if settings.lock_movement == RADAR else POINTER
        self._changed = -math.inf

    def decide(self, time: float) -> str:
        """As `Role.decide`."""
        settings, stick = self.settings, self.stick
        if settings.lock_movement != "auto" or time - self._changed < settings.hold_seconds:
            return ""
        if self.holder == POINTER and stick.quality < settings.low:
            self.holder, self._changed = RADAR, time
            return stick.fault or "low quality"
        if self.holder == RADAR and stick.quality > settings.high and not stick.dead and not stick.troubled:
            self.holder, self._changed = POINTER, time
            return "recovered"
        return ""
