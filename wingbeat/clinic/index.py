"""Session summaries kept in SQLite. The XDF files are the truth: a lost or damaged index is made again."""

import json
import os
import sqlite3
import time
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from pydantic_core import from_json

from recorder.analysis.session import analyse
from recorder.analysis.summary import Summary, summarise
from recorder.xdf.folder import is_recording
from streams.errors import WingbeatError, log
from wingbeat.clinic.edition import edition

FILE = "index.sqlite"


@dataclass
class Listing:
    """`sessions` are oldest first, each with `when`, the patient's own time. `pending` files are not yet read."""

    sessions: list[Summary] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)
    pending: int = 0


def listing(folder: Path, index: Path, deadline: float = float("inf")) -> Listing:
    """The recordings in a folder. New and changed ones are read, newest first, until `time.monotonic()` passes."""
    try:
        return _listing(folder, index, deadline)
    except sqlite3.OperationalError:  # read-only, locked or full: do without
        return _listing(folder, ":memory:", float("inf"))
    except (sqlite3.DatabaseError, json.JSONDecodeError):
        index.unlink(missing_ok=True)
        return _listing(folder, index, deadline)


def _listing(folder: Path, index: Path | str, deadline: float) -> Listing:
    files = {}
    if folder.is_dir():
        with os.scandir(folder) as entries:
            files = {e.name: e.stat() for e in entries if is_recording(e.name) and e.is_file()}
    found, code = Listing(), edition()
    with closing(sqlite3.connect(index, isolation_level=None)) as database:
        database.execute("PRAGMA synchronous = OFF")
        database.execute("CREATE TABLE IF NOT EXISTS sessions (name TEXT PRIMARY KEY, stamp TEXT, summary TEXT)")
        known = {name: (stamp, text) for name, stamp, text in database.execute("SELECT * FROM sessions")}
        database.executemany("DELETE FROM sessions WHERE name = ?", [(name,) for name in known.keys() - files.keys()])
        for name, status in sorted(files.items(), reverse=True):
            stamp = f"{code} {status.st_size} {status.st_mtime_ns}"
            old_stamp, text = known.get(name, ("", ""))
            if stamp != old_stamp:
                if time.monotonic() > deadline:
                    found.pending += 1
                    continue
                text = json.dumps(_read(folder / name))
                database.execute("REPLACE INTO sessions VALUES (?, ?, ?)", (name, stamp, text))
            summary = _parsed(text)
            if "error" in summary:
                found.unreadable.append(summary["error"])
                continue
            when = datetime.fromisoformat(summary["started"]) if summary["started"] else None
            summary["when"] = (when or datetime.fromtimestamp(status.st_mtime)).replace(tzinfo=None)
            found.sessions.append(summary)
    found.sessions.sort(key=lambda summary: (summary["when"], summary["file"]))
    return found


def _parsed(text: str) -> Summary:
    """Parsing is a third of the caseload's time, and pydantic's parser is the faster."""
    try:
        summary: Summary = from_json(text)
    except ValueError:  # it refuses the lone surrogate that stands for a file name's stray byte
        summary = json.loads(text)
    return summary


def _read(path: Path) -> Summary:
    try:
        return summarise(analyse(path))
    except WingbeatError as error:
        return {"error": str(error)}
    except Exception as error:  # one odd file must not close the caseload
        log.exception("A recording could not be analysed")
        return {"error": f"{path} could not be analysed ({error!r}). Try `wingbeat report` on it."}
