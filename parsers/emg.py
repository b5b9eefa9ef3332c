"""`emg`: gestures from raw forearm EMG."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pydantic import Field

from parsers.base import Calibration, Check, Parser, Progress, cued_commands, no_progress
from parsers.scoring import judged, once_only, score, settled
from parsers.trigger import Trigger, TriggerSettings
from streams.errors import WingbeatError
from streams.matching import Need
from streams.model import Floats, Run
from streams.traits import MUSCLES, cue_movements
from streams.vocabulary import OTHER, REST, Command, Press, Prompt

WINDOW_SECONDS = 0.2
HOP_SECONDS = 0.025
GAP_SECONDS = 0.25
REACTION_SECONDS = 0.6
CLEAR_MARGIN = 0.2  # beyond halfway from the nearest other gesture: a false command costs more than a late one
OTHER_GESTURES = ("open", "flex", "extend")


class EmgSettings(TriggerSettings):
    """Settings of `emg`."""

    dwell_seconds: float = Field(0.1, ge=0, le=2, description="A gesture must last this long")
    let_go_seconds: float = Field(0.25, ge=0, le=2, description="A gesture must be gone this long before the next")


def _features(window: Floats, floor: float) -> Floats:
    """The matrix logarithm of the channels' covariance, with each channel's log waveform length.

    Log-covariance: Barachant et al. 2013. Waveform length: Hudgins et al. 1993.
    """
    centred = window - window.mean(axis=0)
    covariance = centred.T @ centred / len(window) + floor * np.eye(window.shape[1])
    powers, axes = np.linalg.eigh(covariance)
    logarithm = (axes * np.log(np.maximum(powers, floor))) @ axes.T
    length = np.log(np.abs(np.diff(window, axis=0)).mean(axis=0) + math.sqrt(floor))
    return np.concatenate([logarithm[np.tri(len(powers), dtype=bool)], length])


class EmgParser(Parser[EmgSettings]):
    """Shrinkage LDA gives an axis between each two classes. Effort is how far the pattern has come from rest toward
    the gesture, so a weak fist still moves the gauge; it counts only while clearly nearer to it than to any other.
    """

    name = "emg"
    kind = "emg"
    traits = replace(MUSCLES, way="muscles")
    movements = cue_movements({OTHER + name: name for name in OTHER_GESTURES})
    Settings = EmgSettings
    wants = Need(("MyoEMG",), ("EMG",))

    @classmethod
    def prompts(cls, settings: EmgSettings, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        # Up and down are made by bending the wrist, so those two cannot also be gestures that give nothing.
        taken = {"extend": Command.UP, "flex": Command.DOWN}
        others = [OTHER + name for name in OTHER_GESTURES if taken.get(name) not in commands]
        cues = [command.value for command in commands] * 3 + others * 2
        random.Random(seed).shuffle(cues)
        return [Prompt(REST, 3.0), *(step for cue in cues for step in (Prompt(cue, 3.0), Prompt(REST, 2.0)))]

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: EmgSettings, progress: Progress = no_progress) -> Calibration:
        commands, spec = cued_commands(runs), runs[0].track.spec
        if spec.rate < 100:
            raise WingbeatError(f"{spec.name} runs at {spec.rate:g} Hz. `emg` needs raw EMG at 100 Hz or more.")
        windows = _cued_windows(runs, spec.labels)
        if missing := [cue for cue in (REST, *commands) if len(windows.get(cue, ())) < 4]:
            raise WingbeatError(f"The recording has under a second of EMG for {missing[0]}. Calibrate again.")
        floor = 0.1 * float(np.median([window.var(axis=0).mean() for window in windows[REST]])) or 1e-3
        gestures = [*commands, *(cue for cue in windows if cue.startswith(OTHER) and len(windows[cue]) >= 4)]
        classes = [np.array([_features(window, floor) for window in windows[cue]]) for cue in (*gestures, REST)]
        means, weights = _discriminant(classes)
        model = {"floor": floor, "means": means.tolist(), "weights": weights.tolist()}
        advice = "" if len(gestures) > len(commands) else "No other gestures were shown, so they may give commands."
        return judged(cls, settings, Calibration.of(spec, commands=commands, model=model, summary=advice), runs)

    def check(self, run: Run) -> Check:
        """An armband put on turned is mended by renumbering its pods, if that brings every gesture back."""
        channels, floor = self.calibration.channels, self.calibration.model["floor"]
        windows = _cued_windows([run], channels)

        def distance(turn: int) -> float:
            return sum(
                float(np.linalg.norm(np.mean([_features(np.roll(w, -turn, 1), floor) for w in some], axis=0) - mean))
                for command, mean in zip(self.calibration.commands, self._means, strict=False)
                if (some := windows.get(command))
            )

        turn = min(range(len(channels)), key=distance)
        turned = self.calibration.model_copy(update={"channels": channels[turn:] + channels[:turn]})
        tally = score(type(self)(once_only(self.settings), turned, run.track.spec.rate), settled(run))
        if tally.hits < tally.trials or tally.false > 1:
            return Check(False, "The armband sits differently. Turn its logo to where it was, or calibrate again.")
        if turn:
            return Check(True, "The armband is turned. Wingbeat allows for that.", turned)
        return Check(True, "The armband sits as it did.")

    def reset(self) -> None:
        self._means, self._weights = (np.array(self.calibration.model[key]) for key in ("means", "weights"))
        # For each command and class: where the class lies on the axis between the two, and that axis' length.
        axes = self._weights[: len(self.calibration.commands), None] - self._weights
        self._origins = (axes * self._means).sum(axis=2)
        self._lengths = (axes * self._means[: len(axes), None]).sum(axis=2) - self._origins + 1e-9
        self._size, self._hop = _sizes(self.rate or self.calibration.rate)
        self._recent = np.empty((0, len(self.calibration.channels)))
        self._unbroken, self._last = 0, -math.inf
        self._trigger = Trigger(self, self.settings.dwell_seconds, self.settings.let_go_seconds)

    def step(self, times: Floats, values: Floats) -> list[Press]:
        presses, kept = [], len(self._recent)
        samples = np.concatenate([self._recent, values])
        wholes = np.isfinite(values.sum(axis=1)).tolist()
        for row, (time, whole) in enumerate(zip(times.tolist(), wholes, strict=True)):
            if abs(time - self._last) > GAP_SECONDS:
                self._unbroken = 0
                self._trigger.disarm()
            if not whole:
                self._unbroken = 0
                self.report(time, [math.nan] * len(self._origins))
                continue
            self._unbroken, self._last = self._unbroken + 1, time
            if self._unbroken >= self._size and self._unbroken % self._hop == 0:
                end = kept + row + 1
                if press := self._trigger.step(time, self._efforts(samples[end - self._size : end].copy())):
                    presses.append(press)
        self._recent = samples[-self._size :]
        return presses

    def _efforts(self, window: Floats) -> list[float]:
        scores = self._weights @ _features(window, self.calibration.model["floor"])
        ways = (scores[: len(self._origins), None] - scores - self._origins) / self._lengths  # 0 there, 1 here
        np.fill_diagonal(ways, 1.0)
        clear = np.clip((ways[:, :-1].min(axis=1) - 0.5) / CLEAR_MARGIN, 0, 1)
        return list((np.clip(ways[:, -1], 0, 1.25) * clear).tolist())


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
    """The mean and the LDA weights of each class, one row a class."""
    from sklearn.covariance import ledoit_wolf

    means = np.array([patterns.mean(axis=0) for patterns in classes])
    scatter, _ = ledoit_wolf(np.concatenate([patterns - patterns.mean(axis=0) for patterns in classes]))
    # Windows overlap and come from one sitting, so they vary less than tomorrow's will.
    scatter += np.eye(len(scatter)) * (0.5 * np.trace(scatter) / len(scatter) + 1e-9)
    return means, np.linalg.solve(scatter, means.T).T
