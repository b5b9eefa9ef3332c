"""`imagery`: left hand for up, right hand for down, one decision for each `go`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from parsers.base import Calibration, Progress, no_progress
from parsers.eeg.classifiers import CLASSIFIERS, Classifier
from parsers.eeg.common import (
    SIGNIFICANCE,
    EegParser,
    EegSettings,
    narrowed,
    plain,
    require_trials,
    trial_prompts,
    unpacked,
    without_lost,
)
from parsers.eeg.frontend import RATE, Flags, Windows, pieces, roughness
from parsers.eeg.gate import bridged, failed, usual_by_run
from streams.model import Floats, Run
from streams.traits import BRAIN
from streams.vocabulary import GO, Action, Command, Press, Prompt

DECIDE_AFTER, DEADLINE = 3.8, 4.0  # seconds from `go`
LAST_CALL = 3.95  # by then a window has come, unless the signal broke off
FOLDS = 10
PART = RATE // 2


class ImagerySettings(EegSettings):
    """Settings of `imagery`."""

    method: Literal["auto", "tangent", "csp", "bandpower"] = Field("auto", description="auto: cross-validation picks")
    drift_trials: int = Field(20, ge=0, le=200, description="Follow a lean to one side over this many trials; 0 never")


def _ratios(windows: Floats, usual: Floats) -> Floats:
    """(n, half seconds, channels): how many times rougher than `usual`, which is for all windows or for each."""
    rough = roughness(windows.reshape(-1, PART, windows.shape[2])).reshape(len(windows), -1, 2, windows.shape[2])
    return np.asarray((rough / (usual[..., None, :, :] + 1e-12)).max(axis=2))


def _mended(windows: Floats, usual: Floats, limit: float) -> tuple[Floats, Flags]:
    """The windows without the half seconds that hold an artefact, and which of them had a clean second.

    The others keep their calmest part, since a decision is owed however rough the EEG is.
    """
    ratios = _ratios(windows, usual).max(axis=2)
    second_calmest = np.sort(ratios, axis=1)[:, 1:2]
    kept = ratios <= np.where(second_calmest <= limit, limit, 2 * second_calmest)
    gains = kept / np.sqrt(kept.mean(axis=1, keepdims=True))  # keeps the power
    return windows * np.repeat(gains, PART, axis=1)[..., None], second_calmest[:, 0] <= limit


class ImageryParser(EegParser[ImagerySettings]):
    """Effort is how far the last 3.5 s lean to each hand. It feeds the gauges; the decision needs no threshold.

    A blink or spike only costs the half second it falls in. A failed electrode is done without. If the signal
    breaks off within a trial, the last lean before that decides; only a trial with no EEG at all gives nothing.
    """

    name = "imagery"
    Settings = ImagerySettings
    commands = (Command.UP, Command.DOWN)
    cue_paced = True
    traits = replace(
        BRAIN,
        way="left or right hand",
        fixed=commands,  # each `go` is owed a decision, however weak the lean
        practice="sides",
        practice_words="Imagine closing one hand.",
    )
    seconds = 3.5

    def __init__(self, settings: ImagerySettings, calibration: Calibration, rate: float | None = None) -> None:
        self._asked: list[float] = []
        self._lean, self._decisions = 0.0, 0
        self._latest = (-math.inf, 0.0)  # the time and score of the last window with a signal
        super().__init__(settings, calibration, rate)

    @classmethod
    def hop(cls, settings: ImagerySettings) -> float:
        return 0.125

    @classmethod
    def prompts(cls, settings: ImagerySettings, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        return trial_prompts([(Command.UP, "left-hand"), (Command.DOWN, "right-hand")], settings.trials, seed, (1, 2))

    def reset(self) -> None:
        super().reset()
        self._model = unpacked(self.calibration.model)
        self._classifier = CLASSIFIERS[self._model["method"]](self.placed)

    def cue(self, time: float, cue: str) -> None:
        if cue == GO:
            self._asked = sorted([*self._asked, time])

    def step(self, times: Floats, values: Floats) -> list[Action]:
        actions: list[Action] = []
        first = 0
        for asked in list(self._asked):  # stop at each last call, so that later samples have no say in it
            late = np.flatnonzero(times[first:] >= asked + LAST_CALL)
            if not len(late):
                break
            last = first + int(late[0])
            actions += super().step(times[first:last], values[first:last])
            first = last
            if asked in self._asked:
                self._asked.remove(asked)
                if asked < self._latest[0] and times[last] <= asked + DEADLINE:
                    actions.append(self._press(float(times[last]), self._latest[1]))
        return actions + super().step(times[first:], values[first:])

    def gated(self, windows: Windows) -> Windows:
        """A trial cannot wait to see whether a fault lasts, so each window is judged alone."""
        ratios = np.median(_ratios(windows.values, self.usual), axis=1)
        return bridged(windows, failed(ratios, windows.flat, self.settings.artefact_limit), self.placed)

    def decide(self, windows: Windows) -> list[Press]:
        values, _ = _mended(windows.values, self.usual, self.settings.artefact_limit)
        measures = without_lost(self._classifier.measure(self.recentred(values)), self._model, windows)
        scores = self._classifier.score(measures, self._model) / self._model["scale"]
        scores[windows.flat.any(axis=1)] = np.nan
        presses = []
        for time, score in zip(windows.times.tolist(), scores.tolist(), strict=True):
            if math.isnan(score):
                self.report(time, [math.nan] * 2)
                continue
            self._latest, lean = (time, score), score - self._lean
            self.report(time, [max(lean, 0), max(-lean, 0)])
            self._asked = [asked for asked in self._asked if time <= asked + DEADLINE]
            if self._asked and time >= self._asked[0] + DECIDE_AFTER:
                self._asked.pop(0)
                presses.append(self._press(time, score))
        return presses

    def _press(self, time: float, score: float) -> Press:
        lean = score - self._lean
        if self.settings.drift_trials:  # both hands are asked for equally often, so the mean is the drift
            self._decisions += 1
            self._lean += lean / min(self._decisions + 4, self.settings.drift_trials + 4)
        return Press(time, Command.UP if lean > 0 else Command.DOWN)

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: ImagerySettings, progress: Progress = no_progress) -> Calibration:
        from scipy.stats import binom

        runs = narrowed(runs, settings)
        trials, up, usual = cls._trials(runs, settings)
        progress(0.3)
        names = list(CLASSIFIERS) if settings.method == "auto" else [settings.method]
        classifiers = {name: CLASSIFIERS[name](runs[0].track.spec.labels) for name in names}
        unseen = {}
        for name, classifier in classifiers.items():
            unseen[name] = _left_out(classifier, classifier.measure(trials), up)
            progress(0.3 + 0.6 * len(unseen) / len(names))
        right = {name: int(((scores > 0) == up).sum()) for name, scores in unseen.items()}
        # Among so few trials the best count is often luck, so the first method yields only by a standard error.
        margin = math.sqrt(right[names[0]] * (1 - right[names[0]] / len(up))) + 0.5
        method = max(names, key=lambda name: right[name] + margin * (name == names[0]))
        classifier, chance = classifiers[method], float(max(up.mean(), 1 - up.mean()))
        model = classifier.learn(classifier.measure(trials), up)
        model |= {"usual": usual, "scale": np.median(np.abs(unseen[method])) + 1e-12}
        p = float(binom.sf(right[method] - 1, len(up), chance))
        figures = {
            "method": method,
            "trials": len(up),
            "hits": right[method],
            "false": len(up) - right[method],
            "delay_seconds": DEADLINE,
            "chance_hits": round(chance * len(up), 1),
            "p": round(p, 4),
            "tried": {name: round(count / len(up), 2) for name, count in right.items()},
        }
        summary = (
            f"On trials it had not seen, it told left from right in {right[method]} of {len(up)}. "
            f"Chance would give {chance * len(up):.0f}."
        )
        stored = {"method": method} | {key: plain(value) for key, value in model.items()}
        return cls.calibrated(
            runs, p < SIGNIFICANCE / len(names), summary, figures, commands=cls.commands, model=stored
        )

    @classmethod
    def _trials(cls, runs: Sequence[Run], settings: ImagerySettings) -> tuple[Floats, Flags, Floats]:
        """The window that each cued trial would be decided on, whether it asked for up, and the usual roughness."""
        found = []
        for number, run in enumerate(runs):
            cued = [(start, cue) for start, _, cue in run.spans() if cue in cls.commands]
            for windows in pieces(run.track, cls.seconds, cls.hop(settings)):
                for start, cue in list(cued):
                    due = (windows.times >= start + DECIDE_AFTER) & (windows.times <= start + DEADLINE)
                    if due.any():
                        cued.remove((start, cue))
                        row = due.argmax()
                        found.append((windows.values[row].copy(), windows.flat[row], cue == "up", number))
        require_trials(len(found), "hand imagery, cued as up or down")
        trials, flat, up, numbers = map(np.array, zip(*found, strict=True))
        rough = roughness(trials)
        trials, clean = _mended(trials, usual_by_run(rough, numbers), settings.artefact_limit)
        usable = clean & ~flat.any(axis=1)
        require_trials(int((usable & up).sum()), "the left hand (cue up)")
        require_trials(int((usable & ~up).sum()), "the right hand (cue down)")
        return trials[usable], up[usable], np.median(rough, axis=0)


def _left_out(classifier: Classifier, measures: Floats, first: Flags) -> Floats:
    """Each trial's score from a model that did not see it."""
    from sklearn.model_selection import StratifiedKFold

    scores = np.empty(len(first))
    for seen, held in StratifiedKFold(int(min(FOLDS, first.sum(), (~first).sum()))).split(measures, first):
        scores[held] = classifier.score(measures[held], classifier.learn(measures[seen], first[seen]))
    return scores
