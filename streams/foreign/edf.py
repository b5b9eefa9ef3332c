"""What MNE does not tell of an EDF, BDF or GDF file: its units as written, and when each record began.

MNE joins the records of a paused recording (EDF+D), and drops the annotations that then lie past its end.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from streams.foreign.markers import Annotation
from streams.model import Floats

_HEAD = 256  # bytes, of the file's header and of each channel's
_ANNOTATIONS = ("EDF Annotations", "BDF Annotations")
_GDF_VOLTAGES = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}
_LIST = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)")


@dataclass(frozen=True)
class Extras:
    """`labels` and `units` leave out annotation channels. `onsets` is empty unless the recording has pauses."""

    labels: list[str]
    units: list[str]
    onsets: Floats
    notes: list[Annotation] | None  # None for a file without an annotation channel
    cut_short: bool = False


def read_extras(path: Path) -> Extras:
    """For a file that MNE has opened."""
    with path.open("rb") as file:
        head = file.read(_HEAD)
        gdf = head.startswith(b"GDF")
        count = int.from_bytes(head[252:254], "little") if gdf else _number(head[252:256])
        channels = file.read(_HEAD * count)

    def column(before: int, width: int) -> list[bytes]:
        return [channels[before * count + index * width :][:width] for index in range(count)]

    labels = [as_written(field.split(b"\0")[0]).strip() for field in column(0, 16)]
    units = [as_written(field.split(b"\0")[0]).strip() for field in column(96, 6 if head[:5] == b"GDF 2" else 8)]
    if head.startswith(b"GDF 2"):  # its text is obsolete, and often blank
        codes = (int.from_bytes(field, "little") for field in column(102, 2))
        units = [_GDF_VOLTAGES.get(code, unit) for code, unit in zip(codes, units, strict=True)]
    if gdf:
        return Extras(labels, units, np.empty(0), None)
    edges = np.cumsum([0, *map(_number, column(216, 8))]) * (3 if head[0] == 255 else 2)
    whole = (path.stat().st_size - _HEAD * (count + 1)) // int(edges[-1])
    signals = [index for index, label in enumerate(labels) if label not in _ANNOTATIONS]
    texts = [slice(edges[index], edges[index + 1]) for index in range(count) if index not in signals]
    onsets, notes = np.empty(0), None
    if texts:
        records = np.memmap(path, np.uint8, "r", _HEAD * (count + 1), (whole, int(edges[-1])))
        onsets, notes = _annotations([b"\0".join(record[part].tobytes() for part in texts) for record in records])
    paused = head[192:197] in (b"EDF+D", b"BDF+D") and len(onsets) == whole
    kept = [labels[index] for index in signals], [units[index] for index in signals]
    return Extras(*kept, onsets if paused else np.empty(0), notes, whole < _number(head[236:244]))


def _annotations(records: list[bytes]) -> tuple[Floats, list[Annotation]]:
    """Each record's first list is empty, and gives the record's onset."""
    onsets, notes = [], []
    for record in records:
        for place, (onset, length, texts) in enumerate(_LIST.findall(record)):
            if not place and texts.startswith(b"\x14"):
                onsets.append(float(onset))
            notes += [
                Annotation(float(onset), as_written(text), float(length or 0)) for text in texts.split(b"\x14") if text
            ]
    zero = onsets[0] if onsets else 0.0
    return np.array(onsets) - zero, sorted(note._replace(time=note.time - zero) for note in notes)


def _number(field: bytes) -> int:
    return int(field.split(b"\0")[0])


def as_written(raw: bytes) -> str:
    """The standards ask for ASCII or UTF-8, yet many programs write Latin-1."""
    try:
        return raw.decode()
    except UnicodeError:
        return raw.decode("latin1")
