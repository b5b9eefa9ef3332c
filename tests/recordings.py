"""The public glove and Myo recordings as cued runs."""

import numpy as np

from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.model import Run, StreamSpec, Track

GLOVE = StreamSpec("CyberGlove0001", "Glove", 100, catalog.CYBERGLOVE_LABELS)
GESTURES = ["rest", "other:radial", "other:flex", "other:ulnar", "other:extend", "shoot", "other:open"]


def _cued(spec, values, labels, names):
    times = 1000 + np.arange(len(values)) / spec.rate
    cues = [(times[row], names[labels[row]]) for row in np.flatnonzero(np.diff(labels.astype(int), prepend=-1))]
    return Run(Track(spec, times, values), [*cues, (times[-1], "end")])


def myo_run(data, name):
    arrays = np.load(data / "myo" / f"{name}.npz")
    return _cued(catalog.MYO_EMG, arrays["emg"], arrays["label"], GESTURES)


def glove_run(data, person, first, last):
    """Trials `first` to `last`, not included: 0 to 9 bend the index finger and 10 to 19 stretch it."""
    arrays = np.load(data / "glove" / f"cyberglove_ninapro_db1_S{person}_E1.npz")
    labels = arrays["stimulus"]
    onsets = np.flatnonzero(np.diff(labels.astype(int)) > 0) - 150
    part = slice(onsets[first], onsets[last])
    return _cued(GLOVE, arrays["glove"][part].astype(np.float32), labels[part], ["rest", "down", "up"])


def write_run(path, run):
    times, cues = zip(*run.cues, strict=True)
    write_xdf(path, [run.track, Track(catalog.CUES, np.array(times), np.array(cues, dtype=object)[:, None])])
    return path
