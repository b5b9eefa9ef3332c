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

from recorder.xdf.repair import finish, looks_finished
from streams.errors import WingbeatError
from wingbeat import process

START_SECONDS = 30.0
OTHERS_SECONDS = 1.0  # how long a stream that is slow to open may delay the start
SILENT_SECONDS = 10.0
STOP_SECONDS = 15.0
DISK_TROUBLE = "Saving has stopped: the disk is full or missing. Please free some space."
RECORDER_GONE = "Saving has stopped. Your play so far is safe. Please start Wingbeat again."


class RecorderProcess:
    """Records every visible stream but those of another Wingbeat."""

    def __init__(self, path: Path) -> None:
        self.path = Path(path)
        self.child: subprocess.Popen[bytes] | None = None
        self._report: dict[str, Any] = {}
        self._heard = 0.0
        self._listener = threading.Thread(target=self._listen, name="recorder reports", daemon=True)

    def start(self, wait_for: Iterable[str] = ()) -> None:
        """Return once the streams with these uids are subscribed, and any others that were there already."""
        self.child = process.spawn("recorder", self.path.absolute(), stdout=subprocess.PIPE)
        self._listener.start()
        try:
            self._await(set(wait_for))
        except BaseException:
            self._end()
            raise

    def problem(self) -> str | None:
        """A short message for the patient while the session is not being saved."""
        if not self.child:
            return None
        if self._report.get("problem"):
            return DISK_TROUBLE
        if self.child.poll() is not None or time.monotonic() - self._heard > SILENT_SECONDS:
            return RECORDER_GONE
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
                raise WingbeatError("The recorder could not start. Run `wingbeat doctor`.")
            if report.get("searched") and uids <= set(report["live"]):
                others_deadline = others_deadline or now + OTHERS_SECONDS
                if not report["opening"] or now > others_deadline:
                    return
            elif now > deadline:
                raise WingbeatError(
                    "The recorder cannot see Wingbeat's streams. Allow Wingbeat in the firewall and run "
                    "`wingbeat doctor`."
                )
            time.sleep(0.01)

    def _listen(self) -> None:
        assert self.child and self.child.stdout
        with self.child.stdout as lines:
            for line in lines:
                if line.startswith(b'{"'):  # a library may print there too
                    with contextlib.suppress(ValueError):
                        self._heard, self._report = time.monotonic(), json.loads(line)

    def _end(self) -> int:
        assert self.child
        code = process.end(self.child, STOP_SECONDS)
        self._listener.join()
        self.child = None
        return code


def finish_broken(folder: Path) -> list[Path]:
    """Close the recordings in a folder that an earlier run left open, and return them. None stops a new session."""
    finished = []
    for path in sorted(folder.glob("*.xdf")):
        with contextlib.suppress(OSError, WingbeatError):
            if not looks_finished(path) and finish(path):
                finished.append(path)
    return finished
