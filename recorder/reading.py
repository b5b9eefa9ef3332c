"""The one reader for every kind of recording. It gives the streams as understood (`streams/foreign`)."""

import gzip
import tempfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from recorder.xdf.chunks import MAGIC
from recorder.xdf.reader import Recording, read_xdf
from streams import catalog
from streams.errors import WingbeatError
from streams.foreign import clocks
from streams.foreign.interpreter import understood
from streams.foreign.markers import Annotation, CueNames, absent_names, cue_advice, cues_in, is_marker_stream, notes_of
from streams.foreign.signal_files import FORMATS, read_signal_file
from streams.model import StreamSpec, Track

MAX_UNPACKED_BYTES = 4 << 30
KNOWN = "XDF (.xdf, .xdfz, .xdf.gz), EDF, BDF, GDF, BrainVision (.vhdr) and FIF"
_GZIP = b"\x1f\x8b"
_PIECE = 1 << 20
Keep = Callable[[StreamSpec], bool]


def read_recording(path: Path, cues: CueNames | None = None, keep: Keep = lambda spec: True) -> Recording:
    """A file of any known kind. `cues` says which annotation is which cue. `keep` can spare an XDF stream's memory."""
    recording = read_as_sent(path, cues, keep)
    tracks = [understood(track) for track in recording.tracks]
    # A device that restarted left several pieces, and a short one cannot show its rate.
    by_length = sorted(zip(recording.tracks, tracks, strict=True), key=lambda pair: len(pair[0].times))
    rates = {sent.spec: track.spec.rate for sent, track in by_length}
    for index, sent in enumerate(recording.tracks):
        if rates[sent.spec] != sent.spec.rate:  # again, for the chunks that came before the rate was known
            tracks[index] = understood(sent, rates[sent.spec])
    return replace(recording, tracks=tracks)


def read_as_sent(path: Path, cues: CueNames | None = None, keep: Keep = lambda spec: True) -> Recording:
    """With clocks related and cues named, but headers and values untouched: for sending on, or for keeping."""
    path = _header_of(Path(path))
    with _unpacked(path) as (plain, whole):
        if plain.suffix.lower() in FORMATS:
            file = read_signal_file(plain, path)
            recording = Recording(file.tracks(), file.complete, file.started)
            notes = [*file.notes, *notes_of(file.signal)]
        else:
            recording = _on_one_clock(_read_xdf(plain, path, keep))
            notes = recording.notes() if cues or not _has_cue_stream(recording) else []
    return _with_cues(replace(recording, path=path, complete=recording.complete and whole), notes, cues or {})


def is_readable(name: str) -> bool:
    """By its name. On sticks and shares, macOS puts a `._` twin beside each file, which holds no data."""
    return Path(name.lower().removesuffix(".gz")).suffix in (".xdf", ".xdfz", *FORMATS) and not name.startswith("._")


def readable_in(folder: Path) -> list[Path]:
    """In the order of their names. What an export has written there is no recording to export again."""
    files = [file for file in folder.glob("*") if is_readable(file.name) and file.is_file()]
    exported = {f"{file.stem}_raw.fif" for file in files}
    return sorted(file for file in files if file.name not in exported)


def is_plain_xdf(path: Path) -> bool:
    """Whether `read_xdf` reads this file as it is."""
    return _start(path) == MAGIC


def _start(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(len(MAGIC))
    except OSError:  # the format's own reader tells why
        return b""


def _header_of(path: Path) -> Path:
    """Any of BrainVision's three files stands for the recording."""
    header = path.with_suffix(".vhdr") if path.suffix.lower() in (".eeg", ".vmrk") else path
    return header if header.is_file() else path


@contextmanager
def _unpacked(path: Path) -> Iterator[tuple[Path, bool]]:
    """The file itself or an unpacked copy, and whether that is whole."""
    if not _start(path).startswith(_GZIP):
        yield path, True
        return
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, path.name.lower().removesuffix(".gz") or "recording")
        try:
            whole = _unpack(path, plain)
        except OSError as error:
            raise WingbeatError(f"{path} cannot be unpacked: {error.strerror}. Free some disk space.") from error
        yield plain, whole


def _unpack(path: Path, plain: Path) -> bool:
    with gzip.open(path) as packed, plain.open("wb") as out:
        try:
            while piece := packed.read1(_PIECE):
                if out.tell() + len(piece) > MAX_UNPACKED_BYTES:
                    raise WingbeatError(
                        f"{path} unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GB. Unpack it yourself."
                    )
                out.write(piece)
        except (EOFError, zlib.error, gzip.BadGzipFile):  # what came before the damage is still worth having
            return False
    return True


def _read_xdf(plain: Path, path: Path, keep: Keep) -> Recording:
    if not MAGIC.startswith(_start(plain)):
        raise WingbeatError(f"{path} is not an XDF recording or another that Wingbeat reads. It reads {KNOWN}.")
    try:
        return read_xdf(plain, keep)
    except WingbeatError as error:
        raise WingbeatError(str(error).replace(str(plain), str(path))) from error


def _on_one_clock(recording: Recording) -> Recording:
    leads = [event for _, event in recording.events() if isinstance(event.get("lead"), float)]
    tracks = []
    for track, arrivals in zip(recording.tracks, recording.arrivals, strict=True):
        played = [one["lead"] for one in leads if one.get("stream") == track.spec.name and np.isfinite(one["lead"])]
        # A marker may rightly be dated back, or be written long after the one before.
        tracks.append(track if is_marker_stream(track.spec) else clocks.related(track, arrivals, played))
    moved = [(sent, track) for sent, track in zip(recording.tracks, tracks, strict=True) if track is not sent]
    for index, arrivals in enumerate(recording.arrivals):
        if is_marker_stream(tracks[index].spec):
            tracks[index] = clocks.by_arrival(clocks.alongside(tracks[index], moved), arrivals)
    return replace(recording, tracks=tracks, arrivals=[])


def _has_cue_stream(recording: Recording) -> bool:
    return any(track.spec.name == catalog.CUES.name for track in recording.tracks)


def _with_cues(recording: Recording, notes: Sequence[Annotation], names: CueNames) -> Recording:
    if names and len(absent_names(notes, names)) == len(names):
        raise WingbeatError(f"{recording.path} has no annotation {', '.join(names)}. {cue_advice(notes)}")
    if not (cues := cues_in(notes, names)):
        return recording
    said = ["These cues are taken from the file's annotations."]
    said += [f"No annotation is called {name}." for name in absent_names(notes, names)]
    texts = np.array([[cue] for _, cue in cues], dtype=object)
    track = Track(replace(catalog.CUES, assumed=tuple(said)), np.array([time for time, _ in cues]), texts)
    return replace(recording, tracks=[*recording.tracks, track])
