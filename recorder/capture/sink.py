"""The file as the recorder's threads share it, through a full or failing disk."""

import errno
import threading
from collections.abc import Callable
from typing import TypeVar

from recorder.xdf.writer import XdfWriter, cannot_write
from streams.errors import log

RETRY_SECONDS = 0.25
_FULL_OR_MISSING = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.ENOENT, errno.ENODEV, errno.ENXIO)
T = TypeVar("T")


class GaveUp(Exception):
    """The recording was stopped while the disk still refused a write."""


class Sink:
    """A write that fails is tried again while LSL buffers the streams, so freeing space in time loses nothing."""

    def __init__(self, writer: XdfWriter, stopping: threading.Event) -> None:
        self.writer = writer
        self._stopping = stopping
        self._lock = threading.Lock()
        self._failures: dict[object, OSError] = {}

    @property
    def problem(self) -> str | None:
        """Why data is not reaching the disk, while that lasts."""
        failures = list(self._failures.values())
        return str(cannot_write(self.writer.path, failures[0])) if failures else None

    @property
    def lacks_room(self) -> bool:
        """Whether the `problem` is a disk that is full or missing, and not one that refuses for another reason."""
        return any(failure.errno in _FULL_OR_MISSING for failure in list(self._failures.values()))

    def write(self, action: Callable[..., T], *arguments: object) -> T:
        """Call one of the writer's methods, alone, until it succeeds."""
        caller = threading.current_thread()
        while True:
            last_try = self._stopping.is_set()
            try:
                with self._lock:
                    result = action(*arguments)
            except OSError as error:
                self._failed(caller, error)
                if last_try:
                    raise GaveUp from error
                self._stopping.wait(RETRY_SECONDS)
            else:
                self._failures.pop(caller, None)
                return result

    def sync(self) -> None:
        """Wait for the disk, without holding up the writers."""
        try:
            self.writer.sync()
        except OSError as error:
            self._failed("sync", error)
        else:
            self._failures.pop("sync", None)

    def close(self) -> None:
        """Write the footers if there is room."""
        try:
            with self._lock:
                self.writer.close()
        except OSError as error:
            self._failed("close", error)

    def _failed(self, who: object, error: OSError) -> None:
        known = who in self._failures
        self._failures[who] = error
        if not known:
            log.error("The recording cannot be written", exc_info=error)
