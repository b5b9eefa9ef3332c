"""`fingers`: an effort for each finger of a hand. Any of them is a switch, which works the menus."""

import math
from bisect import bisect_right, insort
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pydantic import Field

from parsers.activity import ActivityMeter
from parsers.base import Calibration, Check, Parser, Progress, no_progress
from parsers.checking import FAINT, MESSAGES, help_for, refused
from parsers.finger import GAP_SECONDS
from parsers.fingers_fit import finger_labels, finger_trials, learn_fingers, owner
from parsers.posture import PostureSignal
from parsers.rest import RestFollower
from parsers.trigger import Trigger, TriggerSettings
from parsers.verdict import CheckFinding
from streams.fingers import CUES, DRAGGED, FINGERS, finger_cued
from streams.matching import Need
from streams.model import Floats, Run, StreamSpec
from streams.movements import Animation, Movement, movement
from streams.traits import HAND
from streams.vocabulary import ATTEMPT, OTHER, REST, Command, Press, Prompt

TRIALS = 3
REST_SECONDS = 3.0
_BENT_INDEX = Animation("palm", {"index": 1})
_MOVEMENTS: dict[str, Movement | str] = {
    "shoot": Movement("any-finger", "Bend one of your fingers", _BENT_INDEX, label="Any finger", unit="degrees"),
    **{cue: finger for finger, cue in CUES.items()},
    CUES["index"]: replace(movement("index-down"), words="Bend your index finger", animation=_BENT_INDEX),
}


class FingersSettings(TriggerSettings):
    """Settings of `fingers`."""

    smoothing_seconds: float = Field(0.1, ge=0, le=2, description="Delay of the tremor filter")


class FingersParser(Parser[FingersSettings]):
    """A finger's effort is how much of its calibrated pattern the hand shows, neighbours that it drags included.

    So a patient whose fingers move together can still play each. `DRAGGED` comes from the joints themselves, and
    tells how much they do move together (after the individuation index of Schieber 1991).
    """

    name = "fingers"
    commands = (Command.SHOOT,)
    movements = _MOVEMENTS
    # Not `kinematic`: its one command stands for five movements, so no one joint gives its size or speed.
    traits = replace(HAND, movements={}, way="single fingers", per_finger=True, drops_failed=False, kinematic=False)
    Settings = FingersSettings
    wants = Need(("LeapMotion", "CyberGlove*", "DataGlove*", "CameraHand"), ("Hand", "Glove"))

    @classmethod
    def prompts(cls, settings: FingersSettings, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        return _asking(FINGERS * TRIALS)

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: FingersSettings, progress: Progress = no_progress) -> Calibration:
        return learn_fingers(runs)

    @classmethod
    def movement_signal(cls, spec: StreamSpec) -> PostureSignal:
        return PostureSignal(spec, finger_labels(spec))

    @classmethod
    def activity_meter(cls, settings: FingersSettings, spec: StreamSpec) -> ActivityMeter:
        return ActivityMeter(cls.movement_signal(spec))

    def check_prompts(self) -> list[Prompt]:
        return _asking(self._names)

    def check(self, run: Run) -> Check:
        """Scales up each finger that is weaker today, always from the calibration before any check."""
        model = self.calibration.model
        gains, came, right = dict(zip(self._names, model["gains"], strict=True)), 0, 0
        for finger, trial in finger_trials(run, self.calibration.channels):
            if trial.came and finger in gains:
                efforts, row = np.array(model["weights"]) @ trial.change, self._names.index(finger)
                came += 1
                if np.argmax(efforts) == row and efforts[row] >= FAINT:
                    gains[finger], right = round(help_for(float(efforts[row])), 3), right + 1
        if right <= came / 2:
            return refused(CheckFinding.WRONG if came else CheckFinding.NOTHING)
        finding = CheckFinding.WEAKER if max(gains.values()) > 1 else CheckFinding.SAME
        mended = self.calibration.model_copy(update={"model": model | {"gains": list(gains.values())}})
        return Check(True, MESSAGES[finding], None if mended == self.calibration else mended, finding)

    def reset(self) -> None:
        model, labels = self.calibration.model, self.calibration.channels
        self._names: list[str] = model["fingers"]
        self._centre = np.array(model["centre"])
        self._weights = np.reshape(model["weights"], (-1, len(labels))) * np.reshape(model["gains"], (-1, 1))
        self._seen = [finger for finger in FINGERS if finger in map(owner, labels)]
        self._joints = np.array([[owner(label) == finger for label in labels] for finger in self._seen], dtype=float)
        self._trigger, self._rest = Trigger(self), RestFollower(REST_SECONDS)
        self._cues: list[tuple[float, str]] = []
        self._first = self._second = self._relaxed = np.zeros(len(labels))
        self._last = -math.inf
        self._relax()

    def cue(self, time: float, cue: str) -> None:
        insort(self._cues, (time, cue))

    def step(self, times: Floats, values: Floats) -> list[Press]:
        presses = map(self._sample, times.tolist(), values - self._centre) if self._names else ()
        return [press for press in presses if press]

    def _sample(self, time: float, posture: Floats) -> Press | None:
        if not np.isfinite(posture).all():
            self._relax()
            return self._trigger.step(time, [math.nan])
        elapsed = self._smooth(time, posture)
        cue = self._cue_at(time)
        asked = bool(finger_cued(cue)) or cue == Command.SHOOT
        raw, smoothed = (self._weights @ posture).tolist(), (self._weights @ self._second).tolist()
        efforts = self._rest.efforts(time, raw, smoothed, asked)
        self.rest_shifts, self.rest_in_doubt = self._rest.shifts, self._rest.in_doubt
        self.fingers = dict(zip(self._names, efforts, strict=True)) | {DRAGGED: self._dragged(efforts, elapsed)}
        if self._rest.rest is None:
            self.report(time, [0.0])
            return None
        press = self._trigger.step(time, [max(efforts)])
        return None if cue.startswith(OTHER) else press  # a movement under such a cue must give no command

    def _relax(self) -> None:
        self.fingers = dict.fromkeys([*self._names, DRAGGED], 0.0)

    def _smooth(self, time: float, posture: Floats) -> float:
        """Two low-pass stages against tremor. Returns the seconds since the last sample."""
        elapsed, self._last = time - self._last, time
        if abs(elapsed) > GAP_SECONDS:
            self._trigger.disarm()
            self._rest.restart(time)
            self._first = self._second = self._relaxed = posture
            return 0.0
        elapsed, smoothing = max(elapsed, 0.0), self.settings.smoothing_seconds
        share = -math.expm1(-2 * elapsed / smoothing) if smoothing else 1.0
        self._first = self._first + share * (posture - self._first)
        self._second = self._second + share * (self._first - self._second)
        return elapsed

    def _dragged(self, efforts: list[float], elapsed: float) -> float:
        """The mean bend of the other fingers, learned or not, over that of the leading one."""
        if max(efforts) < ATTEMPT:
            self._relaxed = self._relaxed + (self._second - self._relaxed) * min(1.0, 2 * elapsed)
            return 0.0
        leader = self._names[efforts.index(max(efforts))]
        bends = dict(zip(self._seen, (self._joints @ np.abs(self._second - self._relaxed)).tolist(), strict=True))
        own = bends.pop(leader, 0.0)
        return sum(bends.values()) / len(bends) / own if own and bends else 0.0

    def _cue_at(self, time: float) -> str:
        known = bisect_right(self._cues, time, key=lambda entry: entry[0])
        return self._cues[known - 1][1] if known else REST


def _asking(fingers: Sequence[str]) -> list[Prompt]:
    steps = [Prompt(REST, 3.0)]
    for finger in fingers:
        steps += [Prompt(CUES[finger], 2.5), Prompt(REST, 2.5)]
    return steps
