"""`place`: where the hand is, as a place on the screen. Up and down are keys too, which work the menus."""

import math
from collections.abc import Sequence

import numpy as np
from pydantic import Field

from parsers.base import Calibration, Check, Parser, Progress, no_progress
from parsers.checking import MESSAGES, refused
from parsers.finger import GAP_SECONDS
from parsers.place_fit import CUES, Position, PositionSignal, learn_reach, resting_place
from parsers.trigger import Trigger, TriggerSettings
from parsers.verdict import CheckFinding
from streams.matching import Need
from streams.model import Floats, Run, StreamSpec
from streams.movements import Animation, Movement
from streams.traits import Traits
from streams.vocabulary import REST, Command, Press, Prompt

SPAN = 0.35  # the calibrated reach goes this far from the screen's middle, which leaves room to grow
MOVED = 0.15  # of the reach: a rest this far from the calibrated one is another seat
TRIALS = 2


def _reaching(way: str, words: str, x: int, y: int) -> Movement:
    return Movement(f"reach-{way}", words, Animation("dot", {"x": x, "y": y}), unit="share of the reach")


class PlaceSettings(TriggerSettings):
    """Settings of `place`."""

    smoothing_seconds: float = Field(0.1, ge=0, le=2, description="Delay of the tremor filter")


class PlaceParser(Parser[PlaceSettings]):
    """Each of the four directions has its own calibrated reach, so a short one still fills its side of the screen."""

    name = "place"
    commands = (Command.UP, Command.DOWN)
    movements = {  # noqa: RUF012
        CUES["left"]: _reaching("left", "Reach to the left", -1, 0),
        CUES["right"]: _reaching("right", "Reach to the right", 1, 0),
        CUES["up"]: _reaching("up", "Reach up", 0, -1),
        CUES["down"]: _reaching("down", "Reach down", 0, 1),
    }
    traits = Traits(
        placing=True,
        source="your hand",
        way="reaching",
        invitation="Move your hand. This is your signal.",
        out_of_view="Hold your hand over the sensor",
    )
    Settings = PlaceSettings
    wants = Need(("CameraHand", "CameraArm", "LeapMotion"))

    @classmethod
    def prompts(cls, settings: PlaceSettings, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        steps = [Prompt(REST, 3.0)]
        for cue in [*CUES.values()] * TRIALS:
            steps += [Prompt(cue, 3.0), Prompt(REST, 3.0)]
        return steps

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: PlaceSettings, progress: Progress = no_progress) -> Calibration:
        return learn_reach(runs)

    @classmethod
    def movement_signal(cls, spec: StreamSpec) -> PositionSignal:
        return PositionSignal(spec)

    def check_prompts(self) -> list[Prompt]:
        """A sum of speeds finds its own rest, but the patient may sit elsewhere in a camera's picture."""
        return [] if self._position.summed else [Prompt(REST, 4.0)]

    def check(self, run: Run) -> Check:
        """Takes over where the hand rests today."""
        rest = resting_place(run, self.calibration.channels)
        if rest is None:
            return refused(CheckFinding.UNCLEAR)
        if (np.abs(rest - self._rest) < MOVED * (self._high - self._low) / 2).all():
            return Check(True, MESSAGES[CheckFinding.SAME], None, CheckFinding.SAME)
        mended = self.calibration.model_copy(update={"model": self.calibration.model | {"rest": rest.tolist()}})
        return Check(True, MESSAGES[CheckFinding.MOVED], mended, CheckFinding.MOVED)

    def reset(self) -> None:
        model = self.calibration.model
        self._rest, self._signs = np.array(model["rest"]), np.array(model["signs"])
        self._low, self._middle, self._high = (np.array(model[key]) for key in ("low", "middle", "high"))
        # A sum that has drifted stops at the screen's edge, as a mouse does, so going there sets it right.
        edges = np.sort([self._signs * self._offset(share) for share in (-0.5 / SPAN, 0.5 / SPAN)], axis=0)
        self._position = Position(self.calibration.channels, edges)
        self._trigger = Trigger(self)
        self._first = self._second = np.zeros(2)
        self._last = -math.inf
        self.place = None

    def step(self, times: Floats, values: Floats) -> list[Press]:
        offsets = (self._position.of(times, values) - self._rest) * self._signs
        return [press for press in map(self._sample, times.tolist(), offsets) if press]

    def _sample(self, time: float, offset: Floats) -> Press | None:
        """`offset` is from rest, to the right and up, in the sensor's unit."""
        if not np.isfinite(offset).all():
            self.place = None
            return self._trigger.step(time, [math.nan] * len(self.calibration.commands))
        elapsed, self._last = time - self._last, time
        if abs(elapsed) > GAP_SECONDS:
            self._trigger.disarm()
            self._first = self._second = offset
        smoothing = self.settings.smoothing_seconds
        share = -math.expm1(-2 * max(elapsed, 0.0) / smoothing) if smoothing else 1.0
        self._first = self._first + share * (offset - self._first)
        self._second = self._second + share * (self._first - self._second)
        away = self._second - self._middle
        right, up = (away / np.where(away < 0, self._middle - self._low, self._high - self._middle)).tolist()
        self.place = (min(max(0.5 + SPAN * right, 0.0), 1.0), min(max(0.5 - SPAN * up, 0.0), 1.0))
        return self._trigger.step(time, [self._effort(command) for command in self.calibration.commands])

    def _effort(self, command: Command) -> float:
        """A reach to the side lifts or drops the hand too, and must press no key."""
        across, upward = self._second.tolist()
        sideways = abs(across) / max(-self._low[0], self._high[0])
        extent = self._high[1] if command == Command.UP else self._low[1]
        return max(0.0, float(upward / extent - sideways))

    def _offset(self, share: float) -> Floats:
        """Where the hand is at this share of its reach, which is negative to the left and down."""
        offset: Floats = self._middle + abs(share) * ((self._high if share > 0 else self._low) - self._middle)
        return offset
