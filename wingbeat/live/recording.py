"""A session's recorder, in a process of its own so that a crash of the game costs no data.

The child (`commands/_recorder.py`) reports on its standard output, one JSON object a line, and stops when its
standard input closes.
"""

import contextlib
import json
import subprocess
import threading
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from recorder.xdf.folder import recordings_in
from recorder.xdf.repair import finish, looks_finished
from streams.errors import WingbeatError, log
from wingbeat.system import logbook, process

START_SECONDS = 30.0
OTHERS_SECONDS = 1.0  # how long a stream that is slow to open may delay the start
SILENT_SECONDS = 10.0
STOP_SECONDS = 15.0
DISK_TROUBLE = "Saving has stopped: the disk is full or missing. Please free some space."
DISK_REFUSES = "Saving has stopped: the disk cannot be written to. Please ask for help."
RESTARTS = 3
RECORDER_BACK = "Saving stopped for a moment and goes on now. Your play so far is safe."
RECORDER_GONE = "Saving has stopped. Your play so far is safe. Please start Wingbeat again."


class RecorderProcess:
    """Records every visible stream but those of another Wingbeat. If it dies, another goes on in the same file."""

    def __init__(self, path: Path) -> None:
        self.path = Path(path)
        self.child: subprocess.Popen[bytes] | None = None
        self._report: dict[str, Any] = {}
        self._heard = 0.0
        self._restarted: list[float] = []
        self._lock, self._running = threading.Lock(), False
        self._listener = threading.Thread(target=self._listen, name="recorder reports", daemon=True)

    @property
    def streams(self) -> set[str]:
        """The uids of the streams that were live at the recorder's last report."""
        return set(self._report.get("live", ()))

    def start(self, wait_for: Iterable[str] = ()) -> None:
        """Return once the streams with these uids are subscribed, and any others that were there already."""
        self._spawn()
        self._listener.start()
        try:
            self._await(set(wait_for))
            self._running = True
        except BaseException:
            self._end()
            raise

    def problem(self) -> str | None:
        """A short message for the patient while the session is not being saved."""
        if not self.child:
            return None
        if (report := self._report).get("problem"):
            return {"full": DISK_TROUBLE, "disk": DISK_REFUSES}.get(report.get("cause", ""), RECORDER_GONE)
        if not self._listener.is_alive() or time.monotonic() - self._heard > SILENT_SECONDS:
            return RECORDER_GONE
        if self._restarted and time.monotonic() - self._restarted[-1] < SILENT_SECONDS:
            return RECORDER_BACK
        return None

    def stop(self) -> None:
        """Let the recorder take the last samples and close the file; close it here if the recorder has died."""
        if not self.child:
            return
        code = self._end()
        if problem := self._report.get("problem"):
            process.say(f"{problem} What was recorded before that is kept.")
        elif code:
            process.say(f"The recorder ended early. What it recorded until then is kept in {self.path}.")
        elif self._restarted:
            process.say(f"The recorder ended early and was started again. {self.path} lacks the seconds between.")
        if code:
            with contextlib.suppress(WingbeatError):  # still no room: the next start tries again
                finish(self.path)

    def _await(self, uids: set[str]) -> None:
        deadline, others_deadline = time.monotonic() + START_SECONDS, None
        while True:
            gone, report, now = not self._listener.is_alive(), self._report, time.monotonic()
            if report.get("problem"):
                raise WingbeatError(report["problem"])
            if gone:
                raise WingbeatError(f"The recorder could not start. Run `wingbeat doctor`, and see {logbook.path()}.")
            if report.get("searched") and uids <= self.streams:
                others_deadline = others_deadline or now + OTHERS_SECONDS
                if not report["opening"] or now > others_deadline:
                    return
            elif now > deadline:
                raise WingbeatError(
                    "The recorder cannot see Wingbeat's streams. Allow Wingbeat in the firewall and run "
                    "`wingbeat doctor`."
                )
            time.sleep(0.01)

    def _spawn(self, *flags: str) -> None:
        self.child = process.spawn("recorder", self.path.absolute(), *flags, stdout=subprocess.PIPE)

    def _listen(self) -> None:
        self._read_reports()
        while self._restart():
            self._read_reports()

    def _restart(self) -> bool:
        """Not after a problem that it reported itself, such as a full disk: the next one would fare no better."""
        with self._lock:
            if not (self._running and self.child) or self._report.get("problem") or len(self._restarted) == RESTARTS:
                return False
            process.end(self.child)
            try:
                self._spawn("--resume")
            except OSError as error:
                log.error("The recorder could not be started again", exc_info=error)
                return False
            self._heard, self._report = time.monotonic(), {}
            self._restarted.append(self._heard)
            return True

    def _read_reports(self) -> None:
        assert self.child and self.child.stdout
        with self.child.stdout as lines:
            for line in lines:
                if line.startswith(b'{"'):  # a library may print there too
                    with contextlib.suppress(ValueError):
                        self._heard, self._report = time.monotonic(), json.loads(line)

    def _end(self) -> int:
        with self._lock:
            self._running = False
        assert self.child
        code = process.end(self.child, STOP_SECONDS)
        self._listener.join()
        self.child = None
        return code


def finish_broken(folder: Path) -> list[Path]:
    """Close the recordings in a folder that an earlier run left open, and return them. None stops a new session."""
    finished = []
    for path in recordings_in(folder):
        with contextlib.suppress(OSError, WingbeatError):
            if not looks_finished(path) and finish(path):
                finished.append(path)
    return finished
