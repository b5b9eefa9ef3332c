"""Today's EEG brought back to the calibration's, from a short rest."""

from collections.abc import Sequence

import numpy as np

from parsers.eeg.features import covariances
from parsers.eeg.frontend import Flags, Windows, join, pieces, roughness, spoiled
from streams.model import Floats, Run, Track
from streams.vocabulary import REST

SECONDS = 20.0  # of rest in the check
LEAST_WINDOWS = 10  # clean seconds, under which a covariance is mostly noise
MOST_SECONDS = 90
AFTER_TASK = 1.0  # seconds at the start of a rest that still belong to the task before it
ORDINARY = 4.0  # the factor by which a source's power may differ between two rests in one sitting
RISEN = 1.5  # times the usual roughness, from which a day counts as noisier


def rests(runs: Sequence[Run]) -> list[Track]:
    """The cued rests, or the whole of a recording without cues; thinned evenly where they are long in all."""
    found = []
    for run in runs:
        spans = [(start + AFTER_TASK, stop) for start, stop, cue in run.spans() if cue == REST]
        if not run.cues and len(run.track.times):
            spans = [(run.track.times[0], run.track.times[-1])]
        found += [(run.track, start, min(stop, start + MOST_SECONDS)) for start, stop in spans if stop > start]
    stride = max(1, round(sum(stop - start for _, start, stop in found) / MOST_SECONDS))
    return [track.between(start, stop) for track, start, stop in found[::stride]]


def resting_seconds(runs: Sequence[Run]) -> Windows | None:
    """The rests, a second to a window; None if there is not one."""
    parts = [windows for track in rests(runs) for windows in pieces(track, 1.0, 1.0)]
    return join(parts) if parts else None


def resting_covariance(seconds: Windows, working: Flags) -> Floats | None:
    """The `working` channels' covariance at 8–30 Hz, without artefacts; None if too little is left."""
    values = seconds.values[..., working]
    rough = roughness(values)
    clean = ~spoiled(rough, seconds.flat[:, working], np.median(rough, axis=0), 2.5)
    return covariances(values[clean], ((8, 30),))[:, 0].mean(axis=0) if clean.sum() >= LEAST_WINDOWS else None


def alignment(then: Floats, today: Floats) -> Floats | None:
    """The matrix that gives samples of `today`'s covariance that of `then`; None if they differ no more than usual."""
    from pyriemann.geometry.base import invsqrtm, sqrtm

    whitening = invsqrtm(then)
    powers = np.linalg.eigvalsh(whitening @ today @ whitening)
    if np.abs(np.log(powers)).max() < np.log(ORDINARY):
        return None
    return np.asarray(invsqrtm(today) @ sqrtm(then))
