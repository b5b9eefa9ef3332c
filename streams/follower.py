"""Staying subscribed to a wanted stream, through its absences and restarts."""

import threading
from abc import ABC, abstractmethod
from collections import deque
from typing import Any

import numpy as np
from numpy.typing import NDArray

from streams import lsl
from streams.errors import WingbeatError, log
from streams.foreign.interpreter import Interpreter
from streams.inlet import Finder, Found, Inlet, StreamLost
from streams.matching import AmbiguousStream, Need
from streams.model import Floats, StreamSpec, Track
from streams.stamps import LiveStamps


class Follower(ABC):
    """A thread that waits for the stream, hands on its samples, and waits again when it goes.

    `spec` is the stream as understood, and None while there is none. `error` says why one that is there cannot be
    used, and `choices` lists the streams if that is because several fit. `hint` names streams that might do instead.
    """

    POLL_SECONDS = 0.05

    def __init__(self, finder: Finder, need: Need) -> None:
        self.need = need
        self.spec: StreamSpec | None = None
        self.error = self.hint = ""
        self.choices: tuple[str, ...] = ()
        self.stamps = LiveStamps()
        self._finder = finder
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"follow {need}", daemon=True)
        self._thread.start()

    @abstractmethod
    def connected(self, spec: StreamSpec) -> None:
        """The stream has appeared or restarted."""

    @abstractmethod
    def received(self, times: Floats, values: NDArray[Any]) -> None:
        """At least one sample has arrived."""

    def revised(self, before: StreamSpec, spec: StreamSpec) -> None:
        """Its samples have shown another rate or unit than was assumed."""
        self.connected(spec)

    def now(self) -> float:
        """The present, against which stamps are judged."""
        return lsl.now()

    def failed(self, error: Exception) -> None:  # noqa: B027 (optional hook)
        """Following has raised this, and is about to be tried again."""

    @property
    def closed(self) -> bool:
        """Whether `close` was called."""
        return self._stop.is_set()

    def close(self) -> None:
        """Stop following, without waiting for the thread."""
        self._stop.set()

    def join(self) -> None:
        """Wait for the thread, after `close`."""
        self._thread.join()

    def _run(self) -> None:
        while not self.closed:
            pause = self.POLL_SECONDS
            try:
                streams = self._finder.streams() if self._finder.searched.is_set() else []
                need, specs = self.need, [found.spec for found in streams]
                chosen, self.choices = need.choose(specs), ()
                if chosen is None:
                    self.error, self.hint = self._finder.error, need.hint(specs)
                else:
                    self._follow(streams[chosen], need)
            except WingbeatError as error:
                self.error, pause = str(error), 0.5
                self.choices = error.choices if isinstance(error, AmbiguousStream) else ()
                self.failed(error)
            except Exception as error:  # it is shown, and must not end the session
                self.error, pause = f"Reading {self.need} failed ({error!r}). Start Wingbeat again.", 1.0
                self.failed(error)
                log.error("Reading a stream failed", exc_info=error)
            self._stop.wait(pause)

    def _follow(self, found: Found, need: Need) -> None:
        """Until the stream goes, or `self.need` is set to another."""
        try:
            inlet = Inlet(found)  # first, so that samples wait in it while a parser's libraries load
            interpreter = Interpreter(found.spec)
            self.connected(interpreter.spec)
            self.spec, self.error, self.stamps = interpreter.spec, "", LiveStamps()
            while not self.closed and self.need is need:
                times, values = inlet.pull(self.POLL_SECONDS * 2)
                if len(times):
                    times, values = interpreter.step(times, values)
                    if interpreter.spec is not self.spec:
                        self._revise(interpreter.spec)
                    self.received(self.stamps.mend(times, self.now()), values)
                elif self._replaced(found):
                    return
        except StreamLost:
            self._finder.forget(found.uid)
        finally:
            self.spec = None

    def _revise(self, spec: StreamSpec) -> None:
        if self.spec and (self.spec.rate, self.spec.scales) != (spec.rate, spec.scales):
            self.revised(self.spec, spec)
        self.spec = spec

    def _replaced(self, found: Found) -> bool:
        """A sender that vanished without closing its connection is given up once another fits."""
        streams = self._finder.streams()
        return found not in streams and self.need.choose([other.spec for other in streams]) is not None


class Tap(Follower):
    """Keeps the newest samples of a stream."""

    KEEP_SECONDS = 1200.0  # the longest calibration is under ten minutes

    def __init__(self, finder: Finder, need: Need, keep_seconds: float | None = None) -> None:
        self._keep_seconds = keep_seconds
        self._lock = threading.Lock()
        self._chunks: deque[tuple[Floats, NDArray[Any]]] = deque()
        self._kept: StreamSpec | None = None
        super().__init__(finder, need)

    def connected(self, spec: StreamSpec) -> None:
        with self._lock:
            if self._kept and (self._kept.labels, self._kept.rate) != (spec.labels, spec.rate):
                self._chunks.clear()
            self._kept = spec

    def revised(self, before: StreamSpec, spec: StreamSpec) -> None:
        with self._lock:
            if before.scales != spec.scales:
                change = np.divide(spec.scales, before.scales)
                self._chunks = deque((times, values * change) for times, values in self._chunks)
            self._kept = spec

    def received(self, times: Floats, values: NDArray[Any]) -> None:
        with self._lock:
            self._chunks.append((times, values.copy()))  # the copy frees the inlet's far larger buffer
            while self._chunks[0][0][-1] < times[-1] - (self._keep_seconds or self.KEEP_SECONDS):
                self._chunks.popleft()

    def trim(self, last_seconds: float) -> None:
        """Forget all but the last seconds."""
        with self._lock:
            while self._chunks and self._chunks[0][0][-1] < self._chunks[-1][0][-1] - last_seconds:
                self._chunks.popleft()

    def track(self, last_seconds: float | None = None) -> Track | None:
        """What has arrived, or its last seconds; None before the first sample."""
        with self._lock:
            if not self._chunks or not self._kept:
                return None
            spec, chunks = self._kept, []
            start = -np.inf if last_seconds is None else self._chunks[-1][0][-1] - last_seconds
            for chunk in reversed(self._chunks):
                if chunk[0][-1] < start:
                    break
                chunks.append(chunk)
        times, values = (np.concatenate(part) for part in zip(*reversed(chunks), strict=True))
        return Track(spec, times, values).between(start, np.inf)
