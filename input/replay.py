"""A recording as live streams."""

import threading
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from streams import lsl
from streams.errors import WingbeatError
from streams.model import StreamSpec, Track, owned_id
from streams.outlet import Outlet, is_trigger
from streams.units import MICROVOLTS, MICROVOLTS_PER_VOLT

TICK_SECONDS = 0.005
LINGER_SECONDS = 0.5  # liblsl drops what it has not sent when an outlet closes
STRAY_SECONDS = 60.0


def is_edf(path: Path) -> bool:
    """Whether the name is that of an EDF or BDF file."""
    return path.suffix.lower() in (".edf", ".bdf")


def read_edf(path: Path) -> list[Track]:
    """An EDF or BDF file as a stream `EEG` in microvolts, and its annotations as `Annotations`."""
    import mne

    if not path.is_file():
        raise WingbeatError(f"There is no file {path}. Check the name.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            raw = mne.io.read_raw(path, verbose="error", encoding="latin1")
            kinds = tuple(kind.upper() for kind in raw.get_channel_types())
            values = raw.get_data().T * [1 if kind == "STIM" else MICROVOLTS_PER_VOLT for kind in kinds]
    except Exception as error:  # MNE raises whatever a damaged header happens to cause
        raise WingbeatError(f"{path} is not a readable EDF file ({error}). Export the recording again.") from error
    labels = tuple(label.strip().rstrip(".") for label in raw.ch_names)
    units = tuple("code" if kind == "STIM" else MICROVOLTS for kind in kinds)
    spec = StreamSpec("EEG", "EEG", float(raw.info["sfreq"]), labels, units, kinds=kinds)
    tracks = [Track(spec, raw.times.copy(), values.astype(np.float32))]
    if len(raw.annotations):
        notes = StreamSpec("Annotations", "Markers", 0, ("annotation",), ("text",), "string")
        texts = np.array([[_as_written(str(text))] for text in raw.annotations.description], dtype=object)
        tracks.append(Track(notes, np.array(raw.annotations.onset, dtype=float), texts))
    return tracks


def _as_written(text: str) -> str:
    """EDF+ asks for UTF-8, yet many programs write Latin-1."""
    try:
        return text.encode("latin1").decode()
    except UnicodeError:
        return text


def _span(tracks: Sequence[Track]) -> tuple[float, float]:
    """From the first sample to the last; a marker far outside the signals does not stretch it."""
    signals = [track for track in tracks if track.spec.format != "string"] or tracks
    first, last = min(track.times.min() for track in signals), max(track.times.max() for track in signals)
    times = np.concatenate([track.times for track in tracks])
    near = times[(times > first - STRAY_SECONDS) & (times < last + STRAY_SECONDS)]
    return float(near.min()), float(near.max())


def replay(tracks: Sequence[Track], stop: threading.Event, *, wait: bool = False, loop: bool = False) -> None:
    """Send the tracks at their own pace, stamped as if they happened now.

    With `wait`, begin once something listens to every numeric stream. A recorded trigger is never sent.
    """
    tracks = [track for track in tracks if len(track.times) and track.spec.labels and not is_trigger(track.spec.name)]
    if not tracks:
        raise WingbeatError("The recording holds no samples to replay. Choose another file or stream.")
    first, last = _span(tracks)
    period = last - first + 1 / (max(track.spec.rate for track in tracks) or 1)
    with ExitStack() as stack:
        outlets = [stack.enter_context(Outlet(_replayed(track.spec))) for track in tracks]
        awaited = [outlet for outlet in outlets if wait and outlet.spec.format != "string"]
        while not all(outlet.has_listeners() for outlet in awaited) and not stop.wait(0.02):
            pass
        if wait:
            stop.wait(1.0)  # a session subscribes twice, once to parse and once to record
        shift = lsl.now() - first
        while not stop.is_set():
            _once(tracks, outlets, shift, last, stop)
            shift += period
            if not loop:
                stop.wait(LINGER_SECONDS)
                return


def _replayed(spec: StreamSpec) -> StreamSpec:
    # The reader has already taken the device's delay off the times.
    source_id = "replay-" + owned_id(spec.source_id or spec.name, "")
    return replace(spec, name=spec.name or "Unnamed", source_id=source_id, delay=0.0, meta={"replayed": "true"})


def _once(tracks: Sequence[Track], outlets: list[Outlet], shift: float, last: float, stop: threading.Event) -> None:
    # Stamps can step back, as after a clock reset; the running maximum is searchable and keeps the order.
    schedules = [np.maximum.accumulate(np.where(track.times > last, -np.inf, track.times)) for track in tracks]
    sent, position = [0] * len(tracks), -np.inf
    while position <= last and not stop.wait(TICK_SECONDS):
        position = lsl.now() - shift
        for index, (track, outlet) in enumerate(zip(tracks, outlets, strict=True)):
            due = slice(sent[index], int(np.searchsorted(schedules[index], position, side="right")))
            sent[index] = due.stop
            if track.spec.format == "string":
                for time, sample in zip(track.times[due], track.values[due], strict=True):
                    outlet.push_one(list(sample), time + shift)
            else:
                outlet.push(track.values[due], track.times[due] + shift)
