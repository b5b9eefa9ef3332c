"""What imagery does to a person's EEG: ERD/ERS over time, r² by channel and frequency, and spectra."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from parsers.eeg import montage
from parsers.eeg.features import spectra
from parsers.eeg.frontend import RATE, Flags, pieces, roughness, spoiled
from streams.model import Floats, Run
from streams.vocabulary import REST, cued_command

LOWEST, HIGHEST = 4, 36  # Hz
HOP = 0.25
OFFSETS = np.arange(-1.5, 7.01, HOP)  # seconds from the cue to a window's middle
ARTEFACT_LIMIT = 3.5


def signed_r2(values: Floats, task: Flags) -> Floats:
    """The share of variance along the first axis that the task explains; negative where the task lowers the value."""
    difference = values[task].mean(axis=0) - values[~task].mean(axis=0)
    r = difference * np.sqrt(task.mean() * (1 - task.mean())) / (values.std(axis=0) + 1e-12)
    return np.asarray(r * np.abs(r))


def measure(runs: Sequence[Run]) -> dict[str, Any]:
    """Plain data for the therapist's pages: for each cued command, the maps against rest. Empty without trials."""
    spans: dict[str, list[Floats]] = {}
    courses: dict[str, list[Floats]] = {}
    for run in runs:
        times, power = _clean_spectra(run)
        for start, stop, cue in run.spans():
            inside = (times >= start + 1) & (times <= stop - 0.5)
            if inside.any() and (cue == REST or cued_command(cue)):
                spans.setdefault(cue, []).append(power[inside].mean(axis=0))
                rows = np.searchsorted(times, start + OFFSETS - HOP / 2).clip(max=len(times) - 1)
                present = np.abs(times[rows] - start - OFFSETS) <= HOP
                courses.setdefault(cue, []).append(np.where(present[:, None, None], power[rows], np.nan))
    rest, labels = spans.pop(REST, []), list(runs[0].track.spec.labels)
    tasks = {
        str(cue): _against_rest(np.array(task), np.array(rest), np.array(courses[cue]), labels)
        for cue, task in spans.items()
        if min(len(task), len(rest)) >= 2
    }
    axes = {"channels": labels, "frequencies": list(range(LOWEST, HIGHEST + 1)), "seconds": OFFSETS.tolist()}
    return {**axes, "tasks": tasks} if tasks else {}


def _clean_spectra(run: Run) -> tuple[Floats, Floats]:
    labels, parts = run.track.spec.labels, []
    # Against a far reference every channel shows the same; the Laplacian keeps what is local.
    local = np.array([montage.laplacian(labels, index) for index in range(len(labels))]).T
    for w in pieces(run.track, 1.0, HOP):
        power = spectra(w.values @ local, np.hanning(RATE))[1][:, LOWEST : HIGHEST + 1]
        parts.append((w.times - 0.5, power, roughness(w.values), w.flat))
    if not parts:
        return np.empty(0), np.empty(0)
    times, power, rough, flat = map(np.concatenate, zip(*parts, strict=True))
    clean = ~spoiled(rough, flat, np.median(rough, axis=0), ARTEFACT_LIMIT)
    return times[clean], power[clean]


def _against_rest(task: Floats, rest: Floats, courses: Floats, labels: list[str]) -> dict[str, Any]:
    r2 = signed_r2(np.log(np.concatenate([task, rest])), np.arange(len(task) + len(rest)) < len(task))
    best = int(np.abs(r2[8 - LOWEST : 31 - LOWEST]).max(axis=0).argmax())
    resting, course = rest[..., best].mean(axis=0), np.ma.masked_invalid(courses[..., best]).mean(axis=0)
    return {
        "trials": len(task),
        "channel": labels[best],
        "r2": r2.T.round(2).tolist(),
        "erd_percent": np.ma.filled(100 * (course / resting - 1), 0).T.round().astype(int).tolist(),
        "task_db": (10 * np.log10(task[..., best].mean(axis=0))).round(1).tolist(),
        "rest_db": (10 * np.log10(resting)).round(1).tolist(),
    }
