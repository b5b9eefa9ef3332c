"""`mu`: a height from the mu rhythm. Imagining a hand's movement lifts the bird, and rest lets it sink."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from parsers.base import Calibration, Progress, no_progress
from parsers.eeg import montage
from parsers.eeg.common import SIGNIFICANCE, EegParser, EegSettings, narrowed, plain, require_trials, trial_prompts
from parsers.eeg.features import band_powers
from parsers.eeg.frontend import Flags, Windows, pieces, roughness, spoiled
from parsers.eeg.maps import signed_r2
from streams.model import Floats, Run
from streams.traits import BRAIN, cue_movements
from streams.vocabulary import REST, Command, Prompt, Steer, cued_command

CENTRES = tuple(range(8, 15))  # Hz
PICKED = 2  # channels in the control signal
MARGIN = 0.15  # of the screen, under rest and over full imagery
FOLDS = 10


class MuSettings(EegSettings):
    """Settings of `mu`."""

    reference: Literal["average", "laplacian"] = Field("average", description="The spatial filter; set at calibration")
    smoothing_seconds: float = Field(0.6, ge=0, le=5, description="Time constant of the height's smoothing")


def _amplitudes(windows: Floats, filters: Floats, centres: Sequence[float]) -> Floats:
    """(n, centres, filters), each over a 3 Hz bin."""
    return np.sqrt(band_powers(windows @ filters.T, [(centre - 1, centre + 1) for centre in centres]))


def _from_hand_area(label: str) -> float:
    """The temples lie near, but hear mostly the jaw."""
    return montage.distance(label, "C3", "C4") + (montage.distance(label, "T7", "T8") == 0)


def _learn(trials: Floats, task: Flags) -> tuple[Floats, float]:
    """Weights (centres, sites) and a bias that give 0 for the usual rest and 1 for the usual imagery."""
    r2, weights = signed_r2(trials, task), np.zeros(trials.shape[1:])
    for site in np.argsort(-np.abs(r2).max(axis=0))[:PICKED]:
        centre = np.abs(r2[:, site]).argmax()
        weights[centre, site] = r2[centre, site] / (trials[:, centre, site].std() + 1e-12)
    signal = (trials * weights).sum(axis=(1, 2))
    span = signal[task].mean() - signal[~task].mean() + 1e-12
    return weights / span, float(-signal[~task].mean() / span)


class MuParser(EegParser[MuSettings]):
    """After Wolpaw and McFarland 2004: channels, frequency and sign come from the r² map. Every command cue counts
    as imagery. During an artefact the height stays where it is."""

    name = "mu"
    Settings = MuSettings
    commands = (Command.UP,)
    continuous = True
    traits = replace(BRAIN, way="gliding", fixed=commands)  # it gives a height, and presses no key
    movements = cue_movements({Command.UP: "imagine-both-hands"})
    seconds = 1.0
    sites = ("C3", "C4")

    @classmethod
    def hop(cls, settings: MuSettings) -> float:
        return 0.125

    @classmethod
    def prompts(cls, settings: MuSettings, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        return trial_prompts([(Command.UP, "both-hands"), (REST, "")], settings.trials, seed)

    def reset(self) -> None:
        super().reset()
        self._filters, self._weights = (np.array(self.calibration.model[key]) for key in ("filters", "weights"))
        seconds = self.settings.smoothing_seconds
        self._effort, self._share = 0.0, 1 - math.exp(-self.hop(self.settings) / seconds) if seconds else 1.0

    def decide(self, windows: Windows) -> list[Steer]:
        signal = (_amplitudes(self.recentred(windows.values), self._filters, CENTRES) * self._weights).sum(axis=(1, 2))
        signal = np.where(self.spoiled(windows), np.nan, signal + self.calibration.model["bias"]).clip(-1.5, 2.5)
        steers = []
        for time, value in zip(windows.times.tolist(), signal.tolist(), strict=True):
            if math.isnan(value):
                self.report(time, [math.nan])
                continue
            self._effort += self._share * (value - self._effort)
            self.report(time, [max(self._effort, 0)])
            steers.append(Steer(time, min(max(MARGIN + (1 - 2 * MARGIN) * self._effort, 0.0), 1.0)))
        return steers

    def spoiled(self, windows: Windows) -> Flags:
        usual = self.usual if windows.usual is None else windows.usual
        return _spoiled(roughness(windows.values), windows.flat, usual, self._filters, self.settings)

    def needed(self) -> Flags:
        """Those with a large share in a site; the small shares of an average reference can be bridged."""
        return np.asarray(np.abs(self.calibration.model["filters"]).max(axis=0) >= 0.2)

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: MuSettings, progress: Progress = no_progress) -> Calibration:
        from scipy.stats import binom
        from sklearn.model_selection import StratifiedKFold

        runs = narrowed(runs, settings, whole_head=settings.reference == "average")
        labels = runs[0].track.spec.labels
        # The hand areas; on a cap without them, such as the EPOC, the nearest four (FC5, FC6, F3, F4).
        ranked = sorted(range(len(labels)), key=lambda index: _from_hand_area(labels[index]))
        sites = ranked[: max(4, sum(montage.distance(label, "C3", "C4") <= 1 for label in labels))]
        if settings.reference == "laplacian":
            filters = np.array([montage.laplacian(labels, site) for site in sites])
        else:
            filters = np.eye(len(labels))[sites] - (1 / len(labels) if len(labels) > 2 else 0)
        trials, task, usual = cls._trials(runs, settings, filters, progress)
        unseen = np.empty(len(task), bool)
        for seen, held in StratifiedKFold(int(min(FOLDS, task.sum(), (~task).sum()))).split(trials, task):
            weights, bias = _learn(trials[seen], task[seen])
            unseen[held] = (trials[held] * weights).sum(axis=(1, 2)) + bias > 0.5
        weights, bias = _learn(trials, task)
        # Rest has more trials than imagery, so the two are scored apart and averaged.
        hits, false = int(unseen[task].sum()), int(unseen[~task].sum())
        accuracy = (hits / task.sum() + 1 - false / (~task).sum()) / 2
        worth = int(4 / (1 / task.sum() + 1 / (~task).sum()))  # the balanced trials that carry as much evidence
        p = float(binom.sf(int(accuracy * worth) - 1, worth, 0.5))
        used = np.flatnonzero(weights.any(axis=0))
        figures = {
            "trials": int(task.sum()),
            "hits": hits,
            "false": false,
            "accuracy": round(float(accuracy), 3),
            "p": round(p, 4),
            "picked": {labels[sites[site]]: CENTRES[int(np.abs(weights[:, site]).argmax())] for site in used},
        }
        summary = f"On trials it had not seen, it told imagery from rest {accuracy:.0%} of the time. Chance is 50%."
        model = {"filters": plain(filters[used]), "weights": plain(weights[:, used]), "bias": bias}
        model["usual"] = plain(usual)
        return cls.calibrated(runs, p < SIGNIFICANCE / 2, summary, figures, commands=cls.commands, model=model)

    @classmethod
    def _trials(
        cls, runs: Sequence[Run], settings: MuSettings, filters: Floats, progress: Progress
    ) -> tuple[Floats, Flags, Floats]:
        """Each cue's mean amplitudes, whether it asked for imagery, and the usual roughness."""
        trials, task, usuals = [], [], []
        for number, run in enumerate(runs):
            parts = [
                (w.times, _amplitudes(w.values, filters, CENTRES), roughness(w.values), w.flat)
                for w in pieces(run.track, cls.seconds, 0.25)
            ]
            if not parts:
                continue
            times, amplitudes, rough, flat = map(np.concatenate, zip(*parts, strict=True))
            usuals.append(np.median(rough, axis=0))
            clean = ~_spoiled(rough, flat, usuals[-1], filters, settings)
            for start, stop, cue in run.spans():
                inside = clean & (times >= start + 1.5) & (times < stop)
                if inside.sum() >= 4 and (cue == REST or cued_command(cue)):
                    trials.append(amplitudes[inside].mean(axis=0))
                    task.append(cue != REST)
            progress(0.6 * (number + 1) / len(runs))
        require_trials(sum(task), "hand imagery")
        require_trials(len(task) - sum(task), "rest")
        return np.array(trials), np.array(task), np.mean(usuals, axis=0)


def _spoiled(rough: Floats, flat: Flags, usual: Floats, filters: Floats, settings: MuSettings) -> Flags:
    """Artefacts by what they do to the sites in use: a far electrode counts only for its small share of the average."""
    shares = np.abs(filters).T
    return spoiled(rough @ shares, flat[:, shares.max(axis=1) > 0.1], usual @ shares, settings.artefact_limit)
