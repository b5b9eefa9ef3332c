"""Efforts to taps: once a movement, with hysteresis."""

import math
from collections.abc import Sequence

from pydantic import Field

from parsers.base import Parser, Settings
from streams.vocabulary import Command, Press


class TriggerSettings(Settings):
    """Shared by the parsers that fire on a threshold."""

    release: float = Field(default=0.6, gt=0, lt=1, description="A movement ends below this share of its threshold")
    repeat_seconds: float = Field(default=0, ge=0, le=10, description="Repeat this often while held; 0 fires once")


class Trigger:
    """One movement at a time. A command is armed only after its effort was seen low, so a hand that comes into
    view already bent, or a finger that lags as a fist opens, gives nothing.

    Make one in `reset` and call `step` for each sample. It reads `release` and `repeat_seconds` from the parser's
    settings if they are `TriggerSettings`, and else uses their defaults.
    """

    def __init__(self, parser: Parser, dwell: float = 0.0, let_go: float = 0.0) -> None:
        """An effort must stay high for `dwell` seconds to fire, and low for `let_go` seconds to end."""
        self._parser, self._dwell, self._let_go = parser, dwell, let_go
        self._commands = parser.calibration.commands
        defaults = TriggerSettings.model_validate({})
        self._release: float = getattr(parser.settings, "release", defaults.release)
        self._repeat: float = getattr(parser.settings, "repeat_seconds", defaults.repeat_seconds)
        self.disarm()

    def disarm(self) -> None:
        """Forget the movement under way."""
        self.held: Command | None = None
        self._armed: set[Command] = set()
        self._rising: tuple[Command, float] | None = None
        self._fired = self._high = -math.inf

    def step(self, time: float, efforts: Sequence[float]) -> Press | None:
        """Report the efforts, one for each calibrated command, and return a tap if one is due.

        NaN means that the signal is missing: the movement under way is forgotten.
        """
        parser = self._parser
        parser.report(time, efforts)
        if not math.isfinite(sum(efforts)):
            self.disarm()
            return None
        shares = {c: effort / parser.thresholds[c] for c, effort in zip(self._commands, efforts, strict=True)}
        if self.held:
            if shares[self.held] >= self._release:
                self._high = time
                if self._repeat and shares[self.held] >= 1 and time - self._fired >= self._repeat:
                    return self._fire(time, self.held, repeat=True)
            if time == self._high or time - self._high < self._let_go:
                return None
            self.held = None
        self._armed.update(c for c, share in shares.items() if share < self._release)
        best = max(self._armed, key=lambda c: (shares[c], c), default=None)
        if best is None or shares[best] < 1:
            self._rising = None
            return None
        if not self._rising or self._rising[0] != best:
            self._rising = (best, time)
        return self._fire(time, best) if time - self._rising[1] >= self._dwell - 1e-6 else None

    def _fire(self, time: float, command: Command, repeat: bool = False) -> Press:
        self.held, self._fired, self._high, self._rising = command, time, time, None
        self._armed.clear()
        return Press(time, command, repeat=repeat)
