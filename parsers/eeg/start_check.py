"""The check at a session's start: it looks at the electrodes, and fits the calibration to today's EEG at rest."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from parsers.base import Calibration, Check
from parsers.eeg import electrodes, recentring
from parsers.eeg.features import plain
from parsers.eeg.frontend import Flags, Windows, roughness
from parsers.eeg.gate import FAST, failed
from parsers.verdict import CheckFinding
from streams.model import Floats, Run

RESTING = "resting"  # in a model: the covariance at rest, which no check changes
TODAY = "today"  # in a model: what the last check learned. The next one replaces it, so errors do not add up


def reference(runs: Sequence[Run]) -> dict[str, Any]:
    """What a model keeps for later checks to compare with; nothing if the runs hold too little rest."""
    seconds = recentring.resting_seconds(runs)
    if seconds is None:
        return {}
    covariance = recentring.resting_covariance(seconds, np.ones(seconds.values.shape[2], bool))
    return {} if covariance is None else {RESTING: plain(covariance)}


def check(run: Run, calibration: Calibration, limit: float, needed: Flags) -> Check:
    """Refuses only a cap that cannot be played with: most electrodes are poor, or one that is `needed`."""
    run = Run(run.track.pick(calibration.channels), run.cues)
    rests, seconds = recentring.rests([run]), recentring.resting_seconds([run])
    if seconds is None:
        if len(run.track.times) and run.cues and not rests:
            return Check(False, "The recording has no rest in it. Record 20 s of sitting still.")
        return Check(False, "No EEG has arrived. Check the amplifier's cable or battery.", finding=CheckFinding.NOTHING)
    ratios = np.median(roughness(seconds.values), axis=0) / (np.array(calibration.model["usual"]) + 1e-12)
    found = electrodes.inspect(max(rests, key=lambda track: len(track.times)))
    states = _states(calibration.channels, found, ratios, seconds.flat.mean(axis=0) > 0.5, limit)
    poor = np.array([state != "good" for state in states])
    advice = _advice(calibration.channels, states)
    if poor.mean() > 0.5 or (poor & needed).any():
        return Check(False, advice)

    today = _learned(seconds, calibration.model, ratios, ~poor)
    model = {key: value for key, value in calibration.model.items() if key != TODAY}
    if today:
        model[TODAY] = today
    if RESTING not in model and not poor.any():  # an older calibration: later checks compare with this one
        model |= reference([run])
    words = [f"{advice} Until then, the others stand in." if advice else "Every electrode has a good signal."]
    if today:
        words.append("The EEG differs from the calibration's, and has been allowed for.")
    mended = None if model == calibration.model else calibration.model_copy(update={"model": model})
    return Check(True, " ".join(words), mended, CheckFinding.MOVED if today or advice else CheckFinding.SAME)


def _states(
    labels: Sequence[str], found: Sequence[electrodes.Electrode], ratios: Floats, flat: Flags, limit: float
) -> list[electrodes.State]:
    """Each electrode, held against this person's calibration: EEG that was always large is no poor contact."""
    seen = {electrode.label: electrode.state for electrode in found}
    lost = failed(ratios.max(axis=0), flat, limit)
    states: list[electrodes.State] = []
    for index, label in enumerate(labels):
        state = seen.get(label, "good")
        if flat[index]:
            state = "flat"
        elif state == "good" and lost[index]:
            state = "noisy"
        elif state == "noisy" and ratios[FAST, index] <= limit and not lost[index]:
            state = "good"
        states.append(state)
    return states


def _advice(labels: Sequence[str], states: Sequence[electrodes.State]) -> str:
    """The first kind of fault, with every electrode that has it; empty if there is none."""
    fault = next((state for state in states if state != "good"), None)
    if fault is None:
        return ""
    alike = [label for label, state in zip(labels, states, strict=True) if state == fault]
    return f"{', '.join(alike)}: {electrodes.ADVICE[fault]}"


def _learned(seconds: Windows, model: dict[str, Any], ratios: Floats, working: Flags) -> dict[str, Any]:
    """The `rise` of the usual roughness and the `alignment` of the channels, each only if it is called for."""
    today = {}
    if (risen := (ratios > recentring.RISEN) & working).any():
        today["rise"] = plain(np.where(risen, ratios, 1.0))
    covariance = recentring.resting_covariance(seconds, working)
    if RESTING in model and covariance is not None:
        block = np.ix_(working, working)
        if (found := recentring.alignment(np.array(model[RESTING])[block], covariance)) is not None:
            alignment = np.eye(len(working))
            alignment[block] = found
            today["alignment"] = plain(alignment)
    return today
