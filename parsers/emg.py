"""`emg`: gestures from raw forearm EMG."""

import math
import random
from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import Field

from parsers.base import Calibration, Check, Parser, Progress, cued_commands, no_progress
from parsers.scoring import judged, score
from parsers.trigger import Trigger, TriggerSettings
from streams.errors import WingbeatError
from streams.matching import Need
from streams.model import Floats, Run
from streams.vocabulary import OTHER, REST, Command, Press, Prompt

WINDOW_SECONDS = 0.2
HOP_SECONDS = 0.025
GAP_SECONDS = 0.25
REACTION_SECONDS = 0.6
OTHER_GESTURES = ("open", "flex", "extend")


class EmgSettings(TriggerSettings):
    """Settings of `emg`."""

    dwell_seconds: float = Field(0.1, ge=0, le=2, description="A gesture must last this long")
    let_go_seconds: float = Field(0.25, ge=0, le=2, description="A gesture must be gone this long before the next")


def _features(window: Floats, floor: float) -> tuple[Floats, float]:
    """The matrix logarithm of the channels' covariance, with each channel's waveform length; and the log amplitude.

    Log-covariance: Barachant et al. 2013. Waveform length: Hudgins et al. 1993.
    """
    centred = window - window.mean(axis=0)
    covariance = centred.T @ centred / len(window) + floor * np.eye(window.shape[1])
    powers, axes = np.linalg.eigh(covariance)
    logarithm = (axes * np.log(np.maximum(powers, floor))) @ axes.T
    length = np.log(np.abs(np.diff(window, axis=0)).mean(axis=0) + math.sqrt(floor))
    return np.concatenate([logarithm[np.tri(len(powers), dtype=bool)], length]), math.log(powers.mean()) / 2


class EmgParser(Parser):
    """Effort is how strongly the muscles work, from rest to the calibrated gesture on a log scale, times the
    probability (shrinkage LDA) that the pattern is this gesture and no other. So a weak fist still moves the gauge.
    """

    name = "emg"
    kind = "emg"
    Settings = EmgSettings
    wants = Need(("MyoEMG",), ("EMG",))

    @classmethod
    def prompts(cls, settings: Any, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        # Up and down are made by bending the wrist, so those two cannot also be gestures that give nothing.
        taken = {"extend": Command.UP, "flex": Command.DOWN}
        others = [OTHER + name for name in OTHER_GESTURES if taken.get(name) not in commands]
        cues = [command.value for command in commands] * 3 + others * 2
        random.Random(seed).shuffle(cues)
        return [Prompt(REST, 3.0), *(step for cue in cues for step in (Prompt(cue, 3.0), Prompt(REST, 2.0)))]

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: Any, progress: Progress = no_progress) -> Calibration:
        commands, spec = cued_commands(runs), runs[0].track.spec
        if spec.rate < 100:
            raise WingbeatError(f"{spec.name} runs at {spec.rate:g} Hz. `emg` needs raw EMG at 100 Hz or more.")
        windows = _cued_windows(runs, spec.labels)
        if missing := [cue for cue in (REST, *commands) if len(windows.get(cue, ())) < 4]:
            raise WingbeatError(f"The recording has under a second of EMG for {missing[0]}. Calibrate again.")
        floor = 0.1 * float(np.median([window.var(axis=0).mean() for window in windows[REST]])) or 1e-3
        measured = {cue: [_features(window, floor) for window in some] for cue, some in windows.items()}
        levels = {cue: float(np.median([level for _, level in some])) for cue, some in measured.items()}
        gestures = [*commands, *(cue for cue in windows if cue.startswith(OTHER) and len(windows[cue]) >= 4)]
        weights, biases = _discriminant([np.array([pattern for pattern, _ in measured[cue]]) for cue in gestures])
        model = {
            "floor": floor,
            "rest": levels[REST],
            "ranges": [max(levels[command] - levels[REST], math.log(1.5)) for command in commands],
            "weights": weights.tolist(),
            "biases": biases.tolist(),
        }
        advice = "" if len(gestures) > len(commands) else "No other gestures were shown, so they may give commands."
        return judged(cls, settings, Calibration.of(spec, commands=commands, model=model, summary=advice), runs)

    def check(self, run: Run) -> Check:
        """An armband put on turned is mended by renumbering its pods, if that brings every gesture back."""
        if (result := super().check(run)).ok:
            return result
        channels, fitting = self.calibration.channels, []
        for turn in range(1, len(channels)):
            turned = self.calibration.model_copy(update={"channels": channels[turn:] + channels[:turn]})
            parser = type(self)(self.settings, turned, run.track.spec.rate)
            parser.history = []
            tally = score(parser, run)
            if tally.hits == tally.trials and not tally.false:
                fitting.append((float(np.nansum(np.array(parser.history)[:, 1:])), turn, turned))
        if len(fitting) == 1:  # with several, one gesture has not shown which way the armband sits
            return Check(True, "The armband is turned. Wingbeat allows for that today.", fitting[0][2])
        return Check(False, "The armband sits differently. Turn its logo to where it was, or calibrate again.")

    def reset(self) -> None:
        model = self.calibration.model
        self._weights, self._biases, self._ranges = (np.array(model[key]) for key in ("weights", "biases", "ranges"))
        self._size, self._hop = _sizes(self.rate or self.calibration.rate)
        self._recent = np.empty((0, len(self.calibration.channels)))
        self._unbroken, self._last = 0, -math.inf
        self._trigger = Trigger(self, self.settings.dwell_seconds, self.settings.let_go_seconds)

    def step(self, times: Floats, values: Floats) -> list[Press]:
        presses, kept = [], len(self._recent)
        samples = np.concatenate([self._recent, values])
        for row, (time, whole) in enumerate(zip(times.tolist(), np.isfinite(values).all(axis=1), strict=True)):
            if abs(time - self._last) > GAP_SECONDS:
                self._unbroken = 0
                self._trigger.disarm()
            if not whole:
                self._unbroken = 0
                self.report(time, [math.nan] * len(self._ranges))
                continue
            self._unbroken, self._last = self._unbroken + 1, time
            if self._unbroken >= self._size and self._unbroken % self._hop == 0:
                end = kept + row + 1
                if press := self._trigger.step(time, self._efforts(samples[end - self._size : end].copy())):
                    presses.append(press)
        self._recent = samples[-self._size :]
        return presses

    def _efforts(self, window: Floats) -> list[float]:
        pattern, level = _features(window, self.calibration.model["floor"])
        scores = self._weights @ pattern + self._biases
        odds = np.exp(scores - scores.max())
        strength = np.clip((level - self.calibration.model["rest"]) / self._ranges, 0, 1.25)
        return list((strength * odds[: len(strength)] / odds.sum()).tolist())


def _sizes(rate: float) -> tuple[int, int]:
    return round(WINDOW_SECONDS * rate), max(1, round(HOP_SECONDS * rate))


def _cued_windows(runs: Sequence[Run], labels: Sequence[str]) -> dict[str, list[Floats]]:
    windows: dict[str, list[Floats]] = {}
    for run in runs:
        track, (size, hop) = run.track.pick(labels), _sizes(run.track.spec.rate)
        for start, stop, cue in run.spans():
            values = track.between(start + REACTION_SECONDS, stop).values.astype(float)
            cut = (values[first : first + size] for first in range(0, len(values) - size + 1, 2 * hop))
            windows.setdefault(cue, []).extend(window for window in cut if np.isfinite(window).all())
    return windows


def _discriminant(classes: list[Floats]) -> tuple[Floats, Floats]:
    """Linear scores, one row a class, with equal priors."""
    from sklearn.covariance import ledoit_wolf

    means = np.array([patterns.mean(axis=0) for patterns in classes])
    scatter, _ = ledoit_wolf(np.concatenate([patterns - patterns.mean(axis=0) for patterns in classes]))
    # Windows overlap and come from one sitting, so they vary less than tomorrow's will.
    scatter += np.eye(len(scatter)) * (0.5 * np.trace(scatter) / len(scatter) + 1e-9)
    weights = np.linalg.solve(scatter, means.T).T
    return weights, -0.5 * (weights * means).sum(axis=1)
