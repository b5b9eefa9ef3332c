"""EEG as FIF files, with markers, cues, pauses and gaps as annotations: `mne.io.read_raw_fif` opens them."""

from collections.abc import Iterator
from datetime import UTC
from pathlib import Path
from typing import Any

import numpy as np

from recorder.analysis.session import Analysis
from recorder.analysis.signals import gap_indices, in_order, is_markers
from streams import catalog
from streams.model import Track
from streams.units import MICROVOLTS_PER_VOLT, microvolts_per

OTHER_CHANNELS = ("gyro", "acc", "trig", "count", "battery", "valid", "status", "marker", "sample", "time", "aux")


def write_eeg(analysis: Analysis, folder: Path, also: str = "") -> list[Path]:
    """One file for each EEG stream. Samples are never resampled; annotations are placed by the samples' stamps."""
    written = []
    for number, track in enumerate(analysis.eeg(also), start=1):
        folder.mkdir(parents=True, exist_ok=True)
        written.append(folder / f"{analysis.path.stem}{f'_{number}' if number > 1 else ''}_raw.fif")
        _raw(analysis, track).save(written[-1], overwrite=True, verbose="error")
    return written


def _raw(analysis: Analysis, track: Track) -> Any:
    import mne

    spec = track.spec
    kinds = [_kind(track, column) for column in range(len(spec.labels))]
    data = np.array(track.values.T, dtype=np.float64, order="C")
    for column, kind in enumerate(kinds):
        if kind != "misc":
            data[column] *= _to_volts(spec.units[column] if spec.units else "", data[column])
    names = [label.strip().rstrip(".").encode("ascii", "replace").decode() or "?" for label in spec.labels]
    raw = mne.io.RawArray(data, mne.create_info(names, spec.rate, kinds, verbose="error"), verbose="error")
    if (started := analysis.recording.started) and 1970 < started.year < 2038:  # FIF keeps seconds in 32 bits
        raw.set_meas_date(started.astimezone(UTC))
    clock = np.maximum.accumulate(track.times)
    if notes := [note for note in _notes(analysis, track) if note[1] >= clock[0] and note[0] <= clock[-1]]:
        starts, stops, texts = zip(*notes, strict=True)
        onsets, ends = (np.interp(times, clock, raw.times) for times in (starts, stops))
        raw.set_annotations(mne.Annotations(onsets, ends - onsets, texts), verbose="error")
    return raw


def _kind(track: Track, column: int) -> str:
    stated = track.spec.kinds[column].casefold() if track.spec.kinds else ""
    if stated in ("eog", "ecg", "emg"):
        return stated
    label = track.spec.labels[column].casefold()
    return "misc" if stated not in ("", "eeg") or any(word in label for word in OTHER_CHANNELS) else "eeg"


def _to_volts(unit: str, values: np.ndarray) -> float:
    """By the stated unit; without one, by size, as no EEG swings by a hundredth of a volt."""
    if microvolts := microvolts_per(unit):
        return microvolts / MICROVOLTS_PER_VOLT
    known = values[np.isfinite(values)][:100_000]
    return 1.0 if len(known) and 0 < known.std() < 0.01 else 1 / MICROVOLTS_PER_VOLT


def _notes(analysis: Analysis, track: Track) -> Iterator[tuple[float, float, str]]:
    for other in map(in_order, filter(is_markers, analysis.recording.tracks)):
        if other.spec.name == catalog.EVENTS.name or not other.values.size:
            continue
        cues = other.spec.name == catalog.CUES.name  # a cue holds until the next
        prefix = "cue/" if cues else "game/" if other.spec.name == catalog.MARKERS.name else ""
        stops = np.r_[other.times[1:], other.times[-1]] if cues else other.times
        for start, stop, value in zip(other.times, stops, other.values[:, 0], strict=True):
            text = str(value)[:200].encode("latin-1", "backslashreplace").decode("latin-1")  # FIF's text
            yield start, stop, prefix + (text.replace("{COLON}", ":").replace("\0", "") or "(empty)")
    for start, stop, _ in analysis.log.pauses:
        yield start, stop, "pause"
    for index in gap_indices(track.times, track.spec.rate).tolist():
        yield track.times[index], track.times[index + 1], "BAD_gap"
