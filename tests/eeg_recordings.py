"""The public EEG recordings as cued runs, for tests and benchmarks."""

from functools import cache

import numpy as np

from input.replay import read_edf
from streams.model import Run, StreamSpec, Track

FEET = ("other:fists", "shoot")
HANDS = ("up", "down")
EPOC = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")


@cache
def physionet_run(data, person, number, cues):
    """`cues` names the tasks T1 and T2."""
    eeg, notes = read_edf(data / "eeg" / f"{person}R{number:02}.edf")
    names = dict(zip(("T0", "T1", "T2"), ("rest", *cues), strict=True))
    cued = [(float(time), names[note]) for time, note in zip(notes.times, notes.values[:, 0], strict=True)]
    return Run(eeg, [*cued, (float(eeg.times[-1]), "end")])


def eye_state(data):
    """An Emotiv EPOC with no motor task, a large offset and four huge spikes."""
    values = np.loadtxt(data / "eeg" / "eeg-eye-state.csv", delimiter=",", skiprows=1, usecols=range(14))
    return Track(StreamSpec("EmotivEPOC", "EEG", 128, EPOC), np.arange(len(values)) / 128, values)


def shuffled(run, seed):
    """The same EEG with the task cues in another order."""
    tasks = [cue for _, cue in run.cues if cue not in ("rest", "end")]
    dealt = iter(np.random.default_rng(seed).permutation(tasks).tolist())
    return Run(run.track, [(time, cue if cue in ("rest", "end") else next(dealt)) for time, cue in run.cues])


def blind(run):
    """The run as a cue-paced parser meets it in play: it is told when to decide, not what."""
    return Run(run.track, [(time, "go" if cue in HANDS else cue) for time, cue in run.cues])
