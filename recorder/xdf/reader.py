"""Reading an XDF file, however it ended."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from recorder.xdf import samples
from recorder.xdf.clock import ends_oddly, to_recorder_clock
from recorder.xdf.contents import Contents, Stream
from streams import catalog
from streams.errors import WingbeatError
from streams.foreign import clocks
from streams.foreign.markers import Annotation, cue_advice, is_marker_stream, notes_of
from streams.matching import AmbiguousStream, Need
from streams.model import Floats, Run, StreamSpec, Track
from streams.stamps import UNIX_SECONDS

OVERLAP_SECONDS = 0.5  # a driver that restarts may date its first samples back a little
OWN_STREAMS = (catalog.CUES.name, catalog.MARKERS.name, catalog.EVENTS.name)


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
    # For each track, rows of (samples written so far, the recorder's time): when its samples really came.
    arrivals: list[Floats] = field(default_factory=list)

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

    def notes(self) -> list[Annotation]:
        """Other programs' markers, annotations and trigger codes, in time order."""
        return sorted(note for track in self.tracks if track.spec.name not in OWN_STREAMS for note in notes_of(track))

    def assumptions(self) -> list[str]:
        """What was assumed in reading it, each sentence after its stream's name."""
        said = (f"{track.spec.name}: {sentence}" for track in self.tracks for sentence in track.spec.assumed)
        return list(dict.fromkeys(said))

    def unrelated(self) -> list[str]:
        """A sentence for each stream whose clock has nothing to do with the others'."""
        return self.lined_up()[1]

    def lined_up(self) -> tuple[list[Track], list[str]]:
        """The tracks, with each such stream moved to begin with the others; and the sentences."""
        groups = [group for group in self._pieces() if len(group[0].times)]
        stamps = {group[0]: np.concatenate([piece.times for piece in group]) for group in groups}
        if not stamps:
            return self.tracks, []
        # Where Wingbeat took no part, the longest signal that is not in Unix time sets the clock.
        main = min(stamps, key=lambda t: (t.times[0] > UNIX_SECONDS, is_marker_stream(t.spec), -len(stamps[t])))
        own = [times for first, times in stamps.items() if first.spec.name in OWN_STREAMS]
        clock, what = (np.concatenate(own), "Wingbeat's streams") if own else (stamps[main], main.spec.name)
        near = [times for times in stamps.values() if not clocks.lies_apart(times, clock)]
        clock, said = np.concatenate([clock, *near]), []
        moved: dict[Track, Track] = {}
        for group in (group for group in groups if clocks.lies_apart(stamps[group[0]], clock)):
            said.append(clocks.unrelated_words(group[0].spec.name, stamps[group[0]], clock, what))
            shift = min(float(times[0]) for times in near) - group[0].times[0]
            moved |= {piece: Track(piece.spec, piece.times + shift, piece.values) for piece in group}
        return [moved.get(track, track) for track in self.tracks], said

    def run_for(self, need: Need) -> Run:
        """The one stream that fits with the cues, if they are on one clock."""
        track, cues = self.track_for(need), self.cues()
        moments = np.array([time for time, _ in cues])
        if clocks.lies_apart(track.times, moments):
            words = clocks.unrelated_words(track.spec.name, track.times, moments, "the cues")
            raise WingbeatError(f"{self.path or 'The recording'}: {words}")
        return Run(track, cues)

    def cue_advice(self) -> str:
        """For a recording without cues: how to name them, if it has anything that could be one."""
        return cue_advice(notes) if not self.cues() and (notes := self.notes()) else ""

    def joined(self) -> list[Track]:
        """The tracks, with the pieces of each restarted stream as one."""
        return [_join(pieces) for pieces in self._pieces()]

    def track_for(self, need: Need) -> Track:
        """The one stream that fits, with its pieces joined. One that has samples wins over an empty one."""
        groups = self._pieces()
        place = self.path or "The recording"
        for candidates in ([group for group in groups if len(group[0].times)], groups):
            try:
                index = need.choose([group[0].spec for group in candidates], loosely=True)
            except AmbiguousStream as error:
                raise AmbiguousStream(f"{place}: {error}") from error
            if index is not None:
                return _join(candidates[index])
        names = ", ".join(dict.fromkeys(track.spec.name for track in self.tracks)) or "no streams"
        flag = "" if need.channels else ", or name its stream with --set stream=NAME"
        raise WingbeatError(f"{place} lacks {need}; it has {names}. Use a recording made with that device{flag}.")

    def _pieces(self) -> list[list[Track]]:
        """Streams with the same header are one device, unless they ran at the same time."""
        devices: dict[tuple[Any, ...], list[list[Track]]] = {}
        for track in sorted(self.tracks, key=lambda track: track.times[0] if len(track.times) else np.inf):
            spec = track.spec
            groups = devices.setdefault((spec.name, spec.type, spec.source_id, spec.labels, spec.rate, spec.format), [])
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
    arrivals = [_arrivals(stream) for stream in contents.streams.values() if stream.kept]
    complete = contents.closed and not contents.damaged
    return Recording(tracks, complete, contents.started, path, contents.repaired, arrivals)


def _arrivals(stream: Stream) -> Floats:
    """Recorders write each clock offset when they measure it, between the samples that came before and after."""
    clock = [time + offset - stream.spec.delay for time, offset in stream.tally.offsets]
    table = np.column_stack([stream.positions, clock]).astype(float)
    return table[np.isfinite(table[:, 1])]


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
