"""Writing an XDF file so that it is readable at every moment."""

import contextlib
import os
import struct
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from recorder.xdf import samples
from recorder.xdf.chunks import BOUNDARY, Footer, Tag, chunk, file_start, header_xml, legal_xml
from recorder.xdf.lock import claim
from streams import disk
from streams.errors import WingbeatError
from streams.model import Floats, Track

CHUNK_SECONDS = 1.0
MAX_SLICES = 20_000
Piece = tuple[int, str, Floats, NDArray[Any]]  # stream, sample format, times (n,), values (n, channels)


class XdfWriter:
    """Appends whole chunks to a new file, without a buffer. A write that fails raises OSError and leaves no trace.

    One thread at a time may write; `sync` may run beside it.
    """

    def __init__(self, path: Path, started: datetime | None = None, *, after: int | None = None) -> None:
        """With `after`, add to a finished file, whose streams have numbers up to that one."""
        self.path = path
        self.size = 0
        self.tallies: dict[int, Footer] = {}
        self._earlier = after or 0
        if after is None:
            self._create(started)
            return
        try:
            self._file = path.open("r+b", buffering=0)
        except OSError as error:
            raise cannot_write(path, error) from error
        claim(self._file.fileno())
        self.size = self._file.seek(0, os.SEEK_END)

    def _create(self, started: datetime | None) -> None:
        path = self.path
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("xb", buffering=0)
        except OSError as error:
            if path.is_file():
                raise WingbeatError(f"{path} exists already and is never overwritten. Choose another name.") from error
            raise cannot_write(path, error) from error
        claim(self._file.fileno())
        try:
            self._append(file_start(started))
        except OSError as error:
            self._file.close()
            path.unlink()
            raise cannot_write(path, error) from error

    def add_stream(self, xml: str) -> int:
        """Write a stream's header and return its number."""
        stream = self._earlier + len(self.tallies) + 1
        self._append(chunk(Tag.STREAM_HEADER, legal_xml(xml).encode(), stream=stream))
        self.tallies[stream] = Footer()
        return stream

    def add_samples(self, *pieces: Piece) -> None:
        """Write a chunk for each piece that has samples, in one go."""
        full = [piece for piece in pieces if len(piece[2])]
        self._append(b"".join([samples.encode(*piece) for piece in full]))
        for stream, _, times, _ in full:
            self.tallies[stream].add(len(times), times[0], times[-1])

    def add_offset(self, stream: int, time: float, offset: float) -> None:
        """Note that at `time` on the sender's clock, the recorder's read `time + offset`."""
        self._append(chunk(Tag.CLOCK_OFFSET, struct.pack("<dd", time, offset), stream=stream))
        self.tallies[stream].offsets.append((float(time), float(offset)))

    def add_boundary(self) -> None:
        """Write a mark at which readers go on after damage."""
        self._append(BOUNDARY)

    def sync(self) -> None:
        """Wait until the disk has everything."""
        disk.sync(self._file.fileno())

    def close(self) -> None:
        """Write the footers, all or none, and close the file even if that fails."""
        if not self._file.closed:
            with self._file:
                self._append(BOUNDARY + b"".join(tally.footer(stream) for stream, tally in self.tallies.items()))
                self.sync()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _append(self, data: bytes) -> None:
        try:
            done = self._file.write(data)
            while done < len(data):
                done += self._file.write(data[done:])
        except OSError:
            with contextlib.suppress(OSError):
                self._file.seek(self.size)
                self._file.truncate()
            raise
        self.size += len(data)


def cannot_write(path: Path, error: OSError) -> WingbeatError:
    """The sentence for a failed write."""
    return WingbeatError(
        f"{path} cannot be written: {error.strerror}. Free some space or choose a folder that you may write to."
    )


def write_xdf(path: Path | str, tracks: Iterable[Track], started: datetime | None = None) -> Path:
    """Save tracks to a new file, interleaved second by second as a recorder would.

    Their times are final, so the file gets clock offsets of 0 and no device delay.
    """
    path, tracks = Path(path), list(tracks)
    clocks = [np.maximum.accumulate(np.nan_to_num(track.times, posinf=0, neginf=0)) for track in tracks]
    ends = [float(clock[end]) for clock in clocks if len(clock) for end in (0, -1)] or [0.0]
    slices = int(min(MAX_SLICES, (max(ends) - min(ends)) / CHUNK_SECONDS)) + 1
    edges = np.linspace(min(ends), max(ends), slices + 1)[1:-1]
    cuts = [[0, *np.searchsorted(clock, edges).tolist(), len(clock)] for clock in clocks]
    try:
        with XdfWriter(path, started) as writer:
            streams = [writer.add_stream(header_xml(track.spec)) for track in tracks]
            for stream in streams:
                writer.add_offset(stream, min(ends), 0.0)
            for index in range(slices):
                for stream, track, cut in zip(streams, tracks, cuts, strict=True):
                    part = slice(cut[index], cut[index + 1])
                    writer.add_samples((stream, track.spec.format, track.times[part], np.asarray(track.values[part])))
                if index % 10 == 9 and index < slices - 1:
                    writer.add_boundary()
    except OSError as error:
        raise cannot_write(path, error) from error
    return path
