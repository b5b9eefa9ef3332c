"""Reading an XDF file, however it ended."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from recorder.xdf import samples
from recorder.xdf.clock import ends_oddly, to_recorder_clock
from recorder.xdf.contents import Contents, Stream
from streams import catalog
from streams.errors import WingbeatError
from streams.matching import AmbiguousStream, Need
from streams.model import StreamSpec, Track

OVERLAP_SECONDS = 0.5  # a driver that restarts may date its first samples back a little


@dataclass(frozen=True, eq=False)
class Recording:
    """A file's streams in the order of their headers, on the recorder's clock less device delay, not dejittered.

    `complete` is False if the file is cut short, damaged or lacks a footer. `repaired` is True if it was closed
    only after a crash.
    """

    tracks: list[Track]
    complete: bool = True
    started: datetime | None = None
    path: Path | None = None
    repaired: bool = False

    def cues(self) -> list[tuple[float, str]]:
        """The samples of `WingbeatCues`, in time order."""
        return self._texts(catalog.CUES.name)

    def markers(self) -> list[tuple[float, str]]:
        """The samples of `WingbeatMarkers`, in time order."""
        return self._texts(catalog.MARKERS.name)

    def events(self) -> list[tuple[float, dict[str, Any]]]:
        """The samples of `WingbeatEvents`, in time order, without any that is not a JSON object with `event`."""
        found = []
        for time, text in self._texts(catalog.EVENTS.name):
            try:
                event = json.loads(text)
            except (ValueError, RecursionError):
                continue
            if isinstance(event, dict) and isinstance(event.get("event"), str):
                found.append((time, event))
        return found

    def joined(self) -> list[Track]:
        """The tracks, with the pieces of each restarted stream as one."""
        return [_join(pieces) for pieces in self._pieces()]

    def track_for(self, need: Need) -> Track:
        """The one stream that fits, with its pieces joined. One that has samples wins over an empty one."""
        groups = self._pieces()
        place = self.path or "The recording"
        for candidates in ([group for group in groups if len(group[0].times)], groups):
            try:
                index = need.choose([group[0].spec for group in candidates])
            except AmbiguousStream as error:
                raise AmbiguousStream(f"{place}: {error}") from error
            if index is not None:
                return _join(candidates[index])
        names = ", ".join(dict.fromkeys(track.spec.name for track in self.tracks)) or "no streams"
        raise WingbeatError(f"{place} lacks {need}; it has {names}. Use a recording made with that device.")

    def _pieces(self) -> list[list[Track]]:
        """Streams with the same header are one device, unless they ran at the same time."""
        devices: dict[tuple[Any, ...], list[list[Track]]] = {}
        for track in sorted(self.tracks, key=lambda track: track.times[0] if len(track.times) else np.inf):
            spec = track.spec
            groups = devices.setdefault((spec.name, spec.source_id, spec.labels, spec.rate, spec.format), [])
            if not len(track.times):
                groups += [] if groups else [[track]]
            elif free := [group for group in groups if group[-1].times[-1] - OVERLAP_SECONDS <= track.times[0]]:
                free[0].append(track)
            else:
                groups.append([track])
        order = {id(track): index for index, track in enumerate(self.tracks)}
        return sorted((group for groups in devices.values() for group in groups), key=lambda g: order[id(g[0])])

    def _texts(self, name: str) -> list[tuple[float, str]]:
        tracks = [track for track in self.tracks if track.spec.name == name and track.spec.labels]
        pairs = [(float(t), str(v)) for track in tracks for t, v in zip(track.times, track.values[:, 0], strict=True)]
        return sorted(pairs, key=lambda pair: pair[0])


def _join(pieces: list[Track]) -> Track:
    if len(pieces) == 1:
        return pieces[0]
    times, values = np.concatenate([p.times for p in pieces]), np.concatenate([p.values for p in pieces])
    return Track(pieces[0].spec, times, values)


def read_xdf(path: Path | str, keep: Callable[[StreamSpec], bool] = lambda spec: True) -> Recording:
    """Every whole chunk of a file. Streams that `keep` declines are left out, which saves their memory."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            contents = Contents(file, path, keep)
        tracks = [_track(stream) for stream in contents.streams.values() if stream.kept]
    except OSError as error:
        raise WingbeatError(f"{path} cannot be read: {error.strerror}. Check the name and its permissions.") from error
    except MemoryError:
        raise WingbeatError(f"{path} does not fit in memory. Close other programs or use a larger computer.") from None
    return Recording(tracks, contents.closed and not contents.damaged, contents.started, path, contents.repaired)


def _track(stream: Stream) -> Track:
    parts, stream.parts = stream.parts or [samples.nothing(stream.spec)], []
    times, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    with np.errstate(all="ignore"):  # damaged stamps can be any eight bytes
        offsets = stream.tally.offsets
        if stream.declared is not None and stream.declared < len(times) and ends_oddly(offsets):
            # When a sender quits, LabRecorder can add a bogus sample and offset (liblsl #246). pyxdf drops them too.
            times, values, offsets = times[: stream.declared], values[: stream.declared], offsets[:-1]
        times = to_recorder_clock(times, offsets, stream.positions[: len(offsets)]) - stream.spec.delay
    if not (dated := np.isfinite(times)).all():
        times, values = times[dated], values[dated]
    return Track(stream.spec, times, values)
