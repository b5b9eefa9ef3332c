"""A mouth joystick or a mouse: motion, and sip or puff as buttons."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pydantic import Field

from parsers import base
from streams.matching import Need
from streams.model import Floats, Run
from streams.traits import POINTER
from streams.vocabulary import Action, Command, Move, Press, Prompt, RightClick

CHANNELS = ("dx", "dy", "left", "right")


class PointerParserSettings(base.Settings):
    """Settings of `pointer`."""

    speed: float = Field(1.0, ge=0.05, le=20, description="Pixels on the screen for each pixel of the device")
    swap_buttons: bool = Field(False, description="Exchange sip and puff")
    stroke_pixels: float = Field(80, ge=2, le=5000, description="A full stroke; a key fires at half of it")
    rest_seconds: float = Field(0.2, gt=0, le=5, description="Stillness that ends a stroke")
    debounce_seconds: float = Field(0.1, ge=0, le=5, description="A button is deaf this long after a click")


class PointerParser(base.Parser[PointerParserSettings]):
    """Every report that moves is a `Move`. The left button shoots, and a stroke up or down is that key, once.

    A stroke ends when the stick rests or turns back. Effort is the stroke's length over `stroke_pixels`.
    """

    name = "pointer"
    kind = "pointer"
    traits = replace(POINTER, fixed=(Command.SHOOT,))  # a button is down or up
    wants = Need(("Mouse",), ("Pointer",), CHANNELS)
    Settings = PointerParserSettings

    def check_prompts(self) -> list[Prompt]:
        """None: nothing was learned that could have shifted, and choosing Play has just shown that it works."""
        return []

    def reset(self) -> None:
        self._down = [False, False]
        self._clicked = [-np.inf, -np.inf]
        self._stroke, self._moved, self._fired = 0.0, -np.inf, False

    def step(self, times: Floats, values: Floats) -> list[Action]:
        actions: list[Action] = []
        settings, commands = self.settings, self.calibration.commands
        for time, row in zip(times.tolist(), values.tolist(), strict=True):
            if not math.isfinite(sum(row)):
                self.report(time, [np.nan] * len(commands))
                continue
            dx, dy, *buttons = row
            if dx or dy:
                actions.append(Move(time, dx * settings.speed, dy * settings.speed))
            efforts = self._follow_stroke(time, dx, dy)
            for command, effort in efforts.items():
                if command in commands and not self._fired and effort >= self.thresholds[command]:
                    self._fired = True
                    actions.append(Press(time, command))
            for index, state in enumerate(buttons[::-1] if settings.swap_buttons else buttons):
                was, self._down[index] = self._down[index], state > 0.5
                if self._down[index] and not was and time - self._clicked[index] >= settings.debounce_seconds:
                    self._clicked[index] = time
                    actions.append(RightClick(time) if index else Press(time, Command.SHOOT))
            self.report(time, [efforts.get(command, float(self._down[0])) for command in commands])
        return actions

    def _follow_stroke(self, time: float, dx: float, dy: float) -> dict[Command, float]:
        upright = bool(dy) and abs(dy) >= abs(dx)
        if time - self._moved > self.settings.rest_seconds or (upright and dy * self._stroke < 0):
            self._stroke, self._fired = 0.0, False
        if upright:
            self._stroke, self._moved = self._stroke + dy, time
        effort = min(1.0, abs(self._stroke) / self.settings.stroke_pixels)
        return {Command.UP: effort * (self._stroke < 0), Command.DOWN: effort * (self._stroke > 0)}

    @classmethod
    def fit(
        cls, runs: Sequence[Run], settings: PointerParserSettings, progress: base.Progress = base.no_progress
    ) -> base.Calibration:
        """Nothing is learned but which keys were cued; with no cues it gives all three."""
        spec = runs[0].track.pick(CHANNELS).spec
        cued = {cue for run in runs for _, cue in run.cues}
        commands = tuple(command for command in Command if not cued & {*Command} or command in {*cued, Command.SHOOT})
        return base.Calibration.of(spec, channels=CHANNELS, commands=commands, summary="Ready to play.")
