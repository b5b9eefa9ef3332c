"""Runs a model of a patient in real time, as LSL streams."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Protocol

from streams import lsl
from streams.model import StreamSpec
from streams.outlet import Outlet
from streams.vocabulary import REST, Command


class Model(Protocol):
    """A body that is told what to do and when. It reads no clock."""

    def busy(self, time: float) -> bool: ...
    def intend(self, time: float, cue: str, size: float = 1.0) -> None: ...
    def hold(self, time: float, cue: str) -> None: ...


class Simulator(ABC):
    """Subclasses send their model's samples in `_run`, holding `_lock` while they use the model."""

    def __init__(self, model: Model, *specs: StreamSpec) -> None:
        self._body, self._specs, self._hidden = model, specs, False
        self._lock, self._stop = threading.Lock(), threading.Event()
        self._thread: threading.Thread | None = None

    @property
    def busy(self) -> bool:
        """Whether a movement is planned or under way."""
        with self._lock:
            return self._body.busy(lsl.now())

    def intend(self, command: Command | None, size: float = 1.0) -> None:
        """Make one movement of this share of the range, after a reaction time and after any earlier one."""
        if command:
            with self._lock:
                self._body.intend(lsl.now(), str(command), size)

    def hold(self, cue: str = REST) -> None:
        """Follow a calibration cue."""
        with self._lock:
            self._body.hold(lsl.now(), str(cue))

    def follow(self, sizes: Mapping[str, float]) -> None:  # noqa: B027 (not every body can)
        """Go toward this share of each movement, and relax the others."""

    def point(self, place: tuple[float, float]) -> None:  # noqa: B027
        """Go toward a place, in shares of the screen."""

    def hide(self, hidden: bool) -> None:
        """Lose the signal, as when a hand leaves the Leap's view, or bring it back."""
        self._hidden = hidden

    def start(self) -> None:
        """Open the streams."""
        self._stop.clear()
        outlets = [Outlet(spec) for spec in self._specs]
        self._thread = threading.Thread(target=self._run, args=(outlets,), name="simulator", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """Close the streams."""
        self._stop.set()
        if self._thread:
            self._thread.join()

    @abstractmethod
    def _run(self, outlets: list[Outlet]) -> None:
        """Send until `_stop` is set, then close the outlets."""
