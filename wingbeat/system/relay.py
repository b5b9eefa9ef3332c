"""Carries what a child process writes on stderr, and how it ended, into the log."""

import atexit
import contextlib
import math
import subprocess
import threading
import time
from collections import deque
from collections.abc import Iterator
from typing import IO

from streams.errors import log

LINE_BYTES = 4096
BURST_LINES = 100  # in BURST_SECONDS; a chattering library must neither wait for the disk nor fill the log
BURST_SECONDS = 60.0
LAST_LINES = 100  # of those left out, these are logged at the end, where a crash is told
EXIT_SECONDS = 2.0


class Relay(threading.Thread):
    """Reads one child's stderr to its end."""

    def __init__(self, name: str, child: "subprocess.Popen[bytes]", pipe: IO[bytes]) -> None:
        super().__init__(name=f"{name}[{child.pid}]", daemon=True)
        self._child, self._pipe = child, pipe

    def run(self) -> None:
        """Log each line, then an exit code other than 0."""
        left_out: deque[str] = deque(maxlen=LAST_LINES)
        began, count = -math.inf, 0
        for line in self._lines():
            if time.monotonic() - began > BURST_SECONDS:
                began, count = time.monotonic(), 0
                _log_last(left_out)
            count += 1
            if count <= BURST_LINES:
                log.warning("%s", line)
            else:
                left_out.append(line)
        _log_last(left_out)
        with contextlib.suppress(subprocess.TimeoutExpired):
            if code := self._child.wait(EXIT_SECONDS):
                log.error("The process ended with code %d", code)

    def _lines(self) -> Iterator[str]:
        with self._pipe as pipe:
            while line := pipe.readline(LINE_BYTES):
                if len(line) == LINE_BYTES:  # cut at a space, as half a name would not be recognised
                    rest, line = line, line.rpartition(b" ")[0] + b" [...]"
                    while rest and not rest.endswith(b"\n"):
                        rest = pipe.readline(LINE_BYTES)
                if text := line.decode(errors="backslashreplace").rstrip():
                    yield text


def _log_last(left_out: deque[str]) -> None:
    if left_out:
        log.warning("It wrote too much to keep. The last lines:\n%s", "\n".join(left_out))
        left_out.clear()


@atexit.register
def _finish() -> None:
    """A child's last words arrive a moment after it has ended."""
    deadline = time.monotonic() + EXIT_SECONDS
    for thread in threading.enumerate():
        if isinstance(thread, Relay):
            thread.join(max(0.0, deadline - time.monotonic()))
