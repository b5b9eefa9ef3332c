"""EDF, BDF, GDF, BrainVision and FIF files as streams, through MNE."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from streams.errors import WingbeatError
from streams.foreign import brainvision, edf
from streams.foreign.markers import Annotation
from streams.model import Floats, StreamSpec, Track
from streams.units import MICROVOLTS, MICROVOLTS_PER_VOLT, microvolts_per

FORMATS = {".edf": "EDF", ".bdf": "BDF", ".gdf": "GDF", ".vhdr": "BrainVision", ".fif": "FIF"}
ANNOTATIONS = StreamSpec("Annotations", "Markers", 0, ("annotation",), ("text",), "string")
_BLOCK_VALUES = 1 << 24  # MNE gives float64, of which a whole file would take twice the memory


@dataclass(frozen=True)
class SignalFile:
    """One stream `EEG`, with voltages in microvolts. Times are seconds from its first sample."""

    signal: Track
    notes: list[Annotation]
    started: datetime | None
    complete: bool

    def tracks(self) -> list[Track]:
        """The signal, and the annotations as a stream of texts if there are any."""
        if not self.notes:
            return [self.signal]
        texts = np.array([[note.text] for note in self.notes], dtype=object)
        return [self.signal, Track(ANNOTATIONS, np.array([note.time for note in self.notes]), texts)]


def read_signal_file(path: Path, shown: Path | None = None) -> SignalFile:
    """`shown` is the name for messages, where `path` is an unpacked copy."""
    shown, kind = shown or path, FORMATS[path.suffix.lower()]
    if not path.is_file():
        raise WingbeatError(f"There is no file {shown}. Check the name.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with _opened(path, kind) as raw:
                file = _read(raw, edf.read_extras(path) if kind in ("EDF", "BDF", "GDF") else None)
        return _paused(file, brainvision.segments(path)) if kind == "BrainVision" else file
    except WingbeatError:
        raise
    except MemoryError:
        raise WingbeatError(f"{shown} does not fit in memory. Close other programs or use a larger computer.") from None
    except Exception as error:  # MNE raises whatever a damaged header happens to cause
        raise WingbeatError(f"{shown} is not a readable {kind} file ({error}). Export the recording again.") from error


@contextmanager
def _opened(path: Path, kind: str) -> Iterator[Any]:
    import mne

    if kind == "BrainVision":
        with brainvision.tidied(path) as header:
            yield mne.io.read_raw_brainvision(header, verbose="error")
    else:
        options = {"encoding": "latin1"} if kind in ("EDF", "BDF") else {}
        yield mne.io.read_raw(path, verbose="error", **options)


def _read(raw: Any, extras: edf.Extras | None) -> SignalFile:
    kinds = tuple(kind.upper() for kind in raw.get_channel_types())
    scales, units = zip(*(_unit(raw, column, extras) for column in range(len(kinds))), strict=True)
    values = np.empty((raw.n_times, len(kinds)), np.float32)
    rows = raw.n_times if extras else _BLOCK_VALUES // len(kinds)  # channels of a lower rate are resampled whole
    for first in range(0, raw.n_times, rows):
        values[first : first + rows] = raw.get_data(start=first, stop=min(first + rows, raw.n_times)).T * scales
    labels = tuple(label.strip().rstrip(".") for label in (extras.labels if extras else raw.ch_names))
    labels = tuple(label or f"Ch{number}" for number, label in enumerate(labels, start=1))
    spec = StreamSpec("EEG", "EEG", float(raw.info["sfreq"]), labels, units, kinds=kinds)
    times = _times(raw, extras.onsets if extras else np.empty(0))
    notes = extras.notes if extras and extras.notes is not None else _notes(raw)
    return SignalFile(Track(spec, times, values), notes, raw.info["meas_date"], not (extras and extras.cut_short))


def _paused(file: SignalFile, segments: list[tuple[int, float]]) -> SignalFile:
    """With each segment, given by its first row, at its seconds after the first. None moves before the one before."""
    joined, rate = file.signal.times, file.signal.spec.rate
    times, notes = joined.copy(), file.notes
    for row, seconds in segments[1:]:
        if row < len(times) and (pause := joined[segments[0][0]] + seconds - times[row]) > 1 / rate:
            start = times[row] - 0.5 / rate
            notes = [note._replace(time=note.time + pause) if note.time > start else note for note in notes]
            times[row:] += pause
    return replace(file, signal=replace(file.signal, times=times), notes=notes)


def _unit(raw: Any, column: int, extras: edf.Extras | None) -> tuple[float, str]:
    """What to multiply MNE's values by, and their unit then."""
    from mne.io.constants import FIFF

    channel = raw.info["chs"][column]
    if channel["kind"] == FIFF.FIFFV_STIM_CH:
        return 1.0, "code"
    if extras and raw._raw_extras[0]["units"][column] == 1:  # MNE takes each unit that it does not know for volts
        written = extras.units[column]
        return (size, MICROVOLTS) if (size := microvolts_per(written)) else (1.0, written)
    return (MICROVOLTS_PER_VOLT, MICROVOLTS) if channel["unit"] == FIFF.FIFF_UNIT_V else (1.0, "")


def _times(raw: Any, onsets: Floats) -> Floats:
    if not len(onsets) or raw.n_times % len(onsets):
        return np.array(raw.times)
    return np.asarray((onsets[:, None] + raw.times[: raw.n_times // len(onsets)]).ravel())


def _notes(raw: Any) -> list[Annotation]:
    notes, sample = raw.annotations, 1.5 / raw.info["sfreq"]  # a marker without a length is stored as one sample long
    return [
        Annotation(float(onset - raw.first_time), str(text), float(seconds) if seconds > sample else 0.0)
        for onset, text, seconds in zip(notes.onset, notes.description, notes.duration, strict=True)
    ]
