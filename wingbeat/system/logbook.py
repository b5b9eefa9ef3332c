"""The log file, which all of Wingbeat's processes share. No trouble with it ever disturbs a session."""

import atexit
import contextlib
import faulthandler
import logging
import os
import time
from pathlib import Path
from typing import IO

from streams.errors import log
from wingbeat import __version__
from wingbeat.system import privacy
from wingbeat.system.folders import home

FILE_BYTES = 1_000_000
OLDER_FILES = 3
ENTRY_CHARACTERS = 20_000
LOCK_SECONDS = 0.5
REPEAT_SECONDS = 60.0
ABANDONED_SECONDS = 7 * 24 * 3600


def path() -> Path:
    """The newest log file. Older ones lie beside it."""
    return home() / "logs" / "wingbeat.log"


def writable() -> bool:
    """Whether an entry reaches the file now."""
    try:
        _append(b"")
    except OSError:
        return False
    return True


def start(command: str, *, child: bool) -> None:
    """Send Wingbeat's messages, other libraries' warnings and native crashes of this process to the log."""
    root = logging.getLogger()
    if any(isinstance(handler, LogFile) for handler in root.handlers):
        return
    root.addHandler(LogFile(command))
    log.setLevel(logging.INFO)
    with contextlib.suppress(OSError, RuntimeError, ValueError):  # a read-only folder, or no stderr
        if child:
            faulthandler.enable()  # the parent logs our stderr
        else:
            _keep_crashes(home() / "running")


class LogFile(logging.Handler):
    """Opens the file for each entry, under a lock between processes.

    The standard rotating handler keeps it open. Then two processes rotate each other's file, and Windows none.
    """

    def __init__(self, command: str) -> None:
        super().__init__()
        origin = f"{command.replace('%', '')}[%(process)d] {__version__} %(threadName)s"
        self.setFormatter(logging.Formatter(f"%(asctime)s %(levelname)s {origin}: %(message)s"))
        self._written: dict[tuple[str, str], float] = {}

    def emit(self, record: logging.LogRecord) -> None:
        """Write one entry, or drop it if the disk refuses."""
        with contextlib.suppress(Exception):  # there is nowhere left to tell it
            if not self._repeats(record):
                entry = _shortened(privacy.scrub(self.format(record)))
                _append(f"{entry}\n".encode(errors="backslashreplace"))

    def _repeats(self, record: logging.LogRecord) -> bool:
        """A fault that recurs with every sample must not push everything else out of the log."""
        if not record.exc_info:
            return False
        now, fault = time.monotonic(), (record.getMessage(), repr(record.exc_info[1]))
        self._written = {key: when for key, when in self._written.items() if now - when < REPEAT_SECONDS}
        known = fault in self._written
        self._written.setdefault(fault, now)
        return known


def _shortened(entry: str) -> str:
    half = ENTRY_CHARACTERS // 2
    return entry if len(entry) <= ENTRY_CHARACTERS else f"{entry[:half]}\n[...]\n{entry[-half:]}"


def _append(entry: bytes) -> None:
    from filelock import FileLock, Timeout

    file = path()
    file.parent.mkdir(parents=True, exist_ok=True)
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(Timeout):  # a frozen process holds it: write anyway, and leave the rotating
            stack.enter_context(FileLock(file.with_name(".lock"), LOCK_SECONDS))
            _rotate(file, len(entry))
        with file.open("ab") as out:
            if out.tell() < 2 * FILE_BYTES:  # the bound holds even while rotating fails
                out.write(entry)


def _rotate(file: Path, coming: int) -> None:
    with contextlib.suppress(OSError):  # there is no file yet, or Windows has it open in a viewer
        if file.stat().st_size + coming <= FILE_BYTES:
            return
        full = file.replace(file.with_suffix(".0.log"))  # first, so that a refusal costs no older file
        files = [full, *(file.with_suffix(f".{age}.log") for age in range(1, OLDER_FILES + 1))]
        for age in reversed(range(OLDER_FILES)):
            if files[age].exists():
                files[age].replace(files[age + 1])


def _keep_crashes(folder: Path) -> None:
    """A crashing process cannot take names out of its traceback, so it leaves it here for the next one to log."""
    folder.mkdir(parents=True, exist_ok=True)
    for earlier in folder.glob("*.crash"):
        with contextlib.suppress(OSError):
            written, text = earlier.stat().st_mtime, earlier.read_text("utf-8", "replace")
            if text or time.time() - written > ABANDONED_SECONDS:
                earlier.unlink()
            if text:
                log.error("Process %s crashed on %s:\n%s", earlier.stem, time.ctime(written), text)
    own = (folder / f"{os.getpid()}.crash").open("wb")
    faulthandler.enable(own)
    atexit.register(_discard, own)


def _discard(crash_file: IO[bytes]) -> None:
    faulthandler.disable()
    crash_file.close()
    with contextlib.suppress(OSError):
        Path(crash_file.name).unlink()
