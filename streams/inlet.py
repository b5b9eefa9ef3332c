"""Finding live streams and reading them for control, on this computer's clock."""

import socket
import threading
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from streams import lsl
from streams.errors import WingbeatError, log
from streams.header import spec_from_xml, xml_of
from streams.model import Floats, StreamSpec, owner_of

# On one computer, liblsl's first query reaches only the newest sender; the others are asked after 0.5 s.
SEARCH_SECONDS = 0.6
SEARCHERS = 2  # staggered, so that a new stream is found in under 0.5 s
OPEN_SECONDS = 2.0
SEARCH_FAILED = "The search for devices has failed. Please start Wingbeat again."


class StreamLost(WingbeatError):
    """The sender has gone."""


@dataclass(frozen=True)
class Found:
    """A live stream. `uid` is new each time its sender starts; `info` is pylsl's handle."""

    uid: str
    spec: StreamSpec
    info: Any = field(repr=False, compare=False)


def search(seconds: float = SEARCH_SECONDS, *, everyones: bool = False) -> list[Any]:
    """pylsl's handles of the streams that answer, without those of another Wingbeat unless `everyones`."""
    infos = lsl.pylsl().resolve_streams(seconds)
    return [info for info in infos if everyones or owner_of(info.source_id()) in ("", lsl.owner())]


def describe(info: Any) -> Found:
    """Fetch the whole header of a stream that `search` found."""
    gone = f"The stream {info.name()} stopped answering. Start its device again."
    try:
        full = lsl.pylsl().StreamInlet(info, max_buflen=1, recover=False).info(OPEN_SECONDS)
    except RuntimeError as error:
        raise StreamLost(gone) from error
    if full.uid() != info.uid():  # another stream has taken over its port, and liblsl gave that one's header
        raise StreamLost(gone)
    return Found(info.uid(), spec_from_xml(xml_of(full)), info)


class Finder:
    """Keeps a list of the live streams in the background; a stream that hangs never delays the others."""

    FORGET_SECONDS = 2.0  # a busy sender can miss a search or two

    def __init__(self, *, everyones: bool = False) -> None:
        self._everyones = everyones
        self._lock = threading.Lock()
        self._seen: dict[str, float] = {}
        self._found: dict[str, Found] = {}
        self._stop = threading.Event()
        self.searched = threading.Event()  # set once the first search has ended
        self.error = ""  # why the last search failed
        lsl.pylsl()  # a broken set-up is raised here, not in the thread
        self._threads = [
            threading.Thread(target=self._run, args=(turn * SEARCH_SECONDS / SEARCHERS,), name="finder", daemon=True)
            for turn in range(SEARCHERS)
        ]
        for thread in self._threads:
            thread.start()

    def streams(self) -> list[Found]:
        """The live streams. Of a sender that has just restarted, only the new one."""
        with self._lock:
            newest = max(self._seen.values(), default=0.0)
            answering = {self._key(found) for uid, found in self._found.items() if self._seen[uid] == newest}
            return [
                found
                for uid, found in self._found.items()
                if self._seen[uid] == newest or self._key(found) not in answering
            ]

    def forget(self, uid: str) -> None:
        """Drop a stream that is known to be gone. It returns if it answers again."""
        with self._lock:
            self._seen.pop(uid, None)
            self._found.pop(uid, None)

    def close(self) -> None:
        """Stop searching."""
        self._stop.set()
        for thread in self._threads:
            thread.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @staticmethod
    def _key(found: Found) -> tuple[str, str, str]:
        return found.spec.name, found.spec.source_id, found.spec.host

    def _run(self, delay: float) -> None:
        self._stop.wait(delay)
        while not self._stop.is_set():
            try:
                self._search()
                self.error = ""
            except Exception as error:
                self.error = SEARCH_FAILED
                log.error("The search for streams failed", exc_info=error)
                self._stop.wait(SEARCH_SECONDS)
            self.searched.set()

    def _search(self) -> None:
        infos, time = search(everyones=self._everyones), lsl.now()
        with self._lock:
            new = [info for info in infos if info.uid() not in self._seen]
            self._seen.update({info.uid(): time for info in infos})
            stale = [uid for uid, seen in self._seen.items() if time - seen > self.FORGET_SECONDS]
        for uid in stale:
            self.forget(uid)
        fetches = [threading.Thread(target=self._describe, args=(info,), daemon=True) for info in new]
        for fetch in fetches:
            fetch.start()
        for fetch in fetches:
            fetch.join(max(0.0, time + SEARCH_SECONDS / SEARCHERS - lsl.now()))

    def _describe(self, info: Any) -> None:
        try:
            found = describe(info)
        except StreamLost:
            self.forget(info.uid())
        except Exception as error:  # such as a header past the limits: it stays seen, so it is not fetched again
            log.warning("A stream's header cannot be read", exc_info=error)
        else:
            with self._lock:
                if found.uid in self._seen:
                    self._found[found.uid] = found


class Inlet:
    """Reads one stream. Times are moved to this computer's clock, less the device's delay."""

    SAME_CLOCK_SECONDS = 0.05

    def __init__(self, found: Found, buffer_seconds: int = 30) -> None:
        self.found, self.spec = found, found.spec
        self._inlet: Any = lsl.pylsl().StreamInlet(found.info, buffer_seconds, recover=False, as_numpy=True)
        self._offset = 0.0
        try:
            self._inlet.open_stream(OPEN_SECONDS)
            # Measuring takes over half a second, and on one computer it would only add noise.
            self._remote = self.spec.host != socket.gethostname()
            if self._remote:
                self._offset = self._inlet.time_correction(OPEN_SECONDS)
        except RuntimeError as error:
            raise self._lost() from error
        self._checked = self._remote

    def pull(self, timeout: float = 0.0) -> tuple[Floats, NDArray[Any]]:
        """Wait up to `timeout` for one sample, then return all that is there: times (n,), values (n, channels)."""
        try:
            values, times = self._inlet.pull_chunk(timeout, max_samples=1024, min_samples=1)
            if len(times) and not self._checked:
                self._check_clock(float(times[-1]))
            if self._remote:
                self._offset = self._inlet.time_correction(OPEN_SECONDS)
        except RuntimeError as error:
            raise self._lost() from error
        if self.spec.format == "string":
            values = np.frompyfunc(lambda raw: raw.decode("utf-8", "replace"), 1, 1)(values)
        return times + (self._offset - self.spec.delay), values

    def close(self) -> None:
        """Unsubscribe. Call it from the thread that pulls."""
        self._inlet = None

    def _check_clock(self, stamp: float) -> None:
        """Two computers can share a host name, so stamps far from now get their clock measured after all."""
        self._checked = True
        if abs(lsl.now() - stamp) > 1.0:
            self._remote = abs(self._inlet.time_correction(OPEN_SECONDS)) > self.SAME_CLOCK_SECONDS

    def _lost(self) -> StreamLost:
        return StreamLost(f"The stream {self.spec.name} has stopped. Check its device.")
