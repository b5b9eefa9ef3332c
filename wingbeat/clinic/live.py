"""Watching live streams and recording the picked ones, for the therapist's live page."""

import json
import threading
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from recorder.analysis.identity import players
from recorder.analysis.log import table
from recorder.capture.recorder import Recorder
from streams import catalog, lsl
from streams.errors import WingbeatError, log
from streams.foreign.interpreter import Interpreter
from streams.foreign.markers import is_marker_stream
from streams.inlet import Finder, Found, Inlet
from streams.matching import AmbiguousStream, Need
from streams.model import StreamSpec
from streams.stamps import LiveStamps

SECONDS = 10.0
CHANNELS = 6
POINTS = 300
SILENT_SECONDS = 2.0
UNWATCHED_SECONDS = 30.0  # with the page closed, stop drawing on the senders


class _Monitor:
    """The last seconds of one stream's first channels."""

    def __init__(self, found: Found) -> None:
        self.spec, self.chunks, self.asked = found.spec, deque[tuple[Any, Any]](), lsl.now()
        self.player = ""  # the profile id of the session that this game's events last began
        self.thread = threading.Thread(target=self._run, args=(found,), daemon=True)
        self.thread.start()

    def _run(self, found: Found) -> None:
        try:
            inlet, interpreter, stamps = Inlet(found), Interpreter(found.spec), LiveStamps()
            while lsl.now() - self.asked < UNWATCHED_SECONDS:
                times, values = inlet.pull(0.2)
                if self.spec.name == catalog.EVENTS.name and self.spec.format == "string":
                    self._follow_player(values[:, 0] if len(times) else ())
                if len(times) and not is_marker_stream(found.spec):  # as play takes it, on this computer's clock
                    times, values = interpreter.step(times, values)
                    times, self.spec = stamps.mend(times, lsl.now()), interpreter.spec
                if len(times):
                    self.chunks.append((times, values[:, :CHANNELS].copy()))
                    while len(self.chunks) > 25_000 or self.chunks[0][0][-1] < times[-1] - SECONDS:
                        self.chunks.popleft()
        except WingbeatError:
            return  # the stream has gone, which the page shows
        except Exception:  # only this picture stops, and is shown as silent; a recording goes on
            log.exception("Watching a stream failed")

    def _follow_player(self, texts: Iterable[str]) -> None:
        for text in texts:
            with suppress(ValueError, RecursionError):
                event = table(json.loads(text))
                if event.get("event") in ("start", "end"):
                    self.player = next(iter(players([(0.0, event)])), "")

    def view(self) -> dict[str, Any]:
        self.asked = now = lsl.now()
        if not (chunks := self.chunks.copy()):
            return {"silent": bool(self.spec.rate)}
        times, values = (np.concatenate(part) for part in zip(*chunks, strict=True))
        ago = np.nan_to_num(times - now).round(3)
        if self.spec.format == "string":
            return {"markers": [[t, str(row[0])[:60]] for t, row in zip(ago[-40:].tolist(), values[-40:], strict=True)]}
        firsts = np.arange(0, len(times), -(-len(times) // POINTS))
        extremes = np.stack([f.reduceat(values.astype(float), firsts) for f in (np.fmin, np.fmax)], axis=1)
        lines = extremes.reshape(-1, values.shape[1]).T
        return {
            "silent": bool(self.spec.rate and ago[-1] < -SILENT_SECONDS),
            "t": ago[firsts].repeat(2).tolist(),
            "lines": np.where(np.isfinite(lines), lines.astype(object), np.array(None)).tolist(),
            "labels": self.spec.labels[:CHANNELS],
        }

    def close(self) -> None:
        self.asked = -np.inf


class Live:
    """Streams are picked by name; one that appears later is recorded unless it was unticked. Starts LSL on use."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._finder: Finder | None = None
        self._monitors: dict[str, _Monitor] = {}
        self._recorder: Recorder | None = None
        self._skipped: list[str] = []
        self._players: list[str] = []  # the ids of those who play now, or have played during the recording
        self.path: Path | None = None  # of the recording under way

    def view(self, skipped: Sequence[str], required: Sequence[str], needs: Sequence[Need]) -> dict[str, Any]:
        """The streams there are, the required ones that are not, and how the recording is going."""
        with self._lock:
            self._finder = self._finder or Finder(everyones=True)
            found = sorted(self._finder.streams(), key=lambda one: (one.spec.name, one.uid))
            skipped = self._skipped if self._recorder else skipped
            watched = {one.uid: one for one in found if one.spec.name not in skipped}
            for uid, monitor in list(self._monitors.items()):
                if uid not in watched or not monitor.thread.is_alive():
                    self._monitors.pop(uid).close()
            self._monitors |= {uid: _Monitor(one) for uid, one in watched.items() if uid not in self._monitors}
            specs, status = [one.spec for one in found], self._recorder.status() if self._recorder else None
            absent = [name for name in required if all(spec.name != name for spec in specs)]
            absent += [str(need) for need in needs if not _present(need, specs)]
            samples = {stream.uid: stream.samples for stream in status.streams} if status else {}
            playing = [monitor.player for monitor in self._monitors.values() if monitor.player]
            self._players = list(dict.fromkeys([*(self._players if self._recorder else ()), *playing]))
            return {
                "players": self._players,
                "absent": list(dict.fromkeys(absent)),
                "skipped": list(skipped),
                "streams": [
                    {"uid": one.uid, "name": one.spec.name, "type": one.spec.type, "host": one.spec.host}
                    | {"samples": samples.get(one.uid)}
                    | (self._monitors[one.uid].view() if one.uid in watched else {})
                    for one in found
                ],
                "recording": status and {"seconds": status.seconds, "size": status.size},
                "problems": [text for text in (status.problem, *status.skipped) if text] if status else [],
            }

    def start(self, path: Path, skipped: Sequence[str]) -> None:
        """Record all streams but those of these names."""
        with self._lock:
            if self._recorder:
                raise WingbeatError("A recording is under way. Stop it first.")
            recorder = Recorder(path, lambda spec: spec.name not in skipped)
            recorder.start()
            self._recorder, self._skipped, self.path = recorder, list(skipped), path

    def stop(self) -> Path | None:
        """Close the recording, if there is one, and give its file."""
        with self._lock:
            recorder, self._recorder, self.path = self._recorder, None, None
            if not recorder:
                return None
            recorder.stop()
        if problem := recorder.status().problem:
            raise WingbeatError(f"{problem} What was recorded before that is kept.")
        return recorder.path

    def close(self) -> None:
        """Keep the recording and let go of the streams."""
        for monitor in self._monitors.values():
            monitor.close()
        try:
            self.stop()
        finally:
            if self._finder:
                self._finder.close()
            for monitor in self._monitors.values():
                monitor.thread.join()


def _present(need: Need, specs: Sequence[StreamSpec]) -> bool:
    try:
        return need.choose(specs) is not None
    except AmbiguousStream:
        return True
