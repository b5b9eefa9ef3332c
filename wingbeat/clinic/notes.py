"""The therapist's notes on one patient's sessions. They are kept beside the recordings, which never change."""

import secrets
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from filelock import FileLock
from pydantic import Field

from streams.files import Stored, check_version, read_json, validate, write_atomic

FILE = "notes.json"


class Note(Stored):
    """`time` is seconds from the session's start; None for a note on the whole session."""

    id: str
    session: str
    time: float | None = Field(None, ge=0)
    text: str = Field(min_length=1, max_length=5000)
    written: datetime


class _Notes(Stored):
    version: Literal[1] = 1
    notes: list[Note]


def read_notes(folder: Path) -> list[Note]:
    """All notes, oldest first."""
    if not (path := folder / FILE).exists():
        return []
    data = read_json(path)
    check_version(data, 1, path)
    return validate(_Notes, data, path).notes


def add_note(folder: Path, session: str, text: str, time: Any = None) -> None:
    """Keep a new note."""
    fields = {"id": secrets.token_hex(6), "session": session, "time": time, "text": text.strip()}
    note = validate(Note, fields | {"written": datetime.now().astimezone()}, "The note")
    add_notes(folder, [note])


def add_notes(folder: Path, notes: Sequence[Note]) -> None:
    """Keep these notes too, each once."""
    with FileLock(folder / ".notes.lock"):
        kept = {note.id: note for note in [*read_notes(folder), *notes]}
        write_atomic(folder / FILE, _Notes(notes=list(kept.values())).model_dump_json(indent=1))


def remove_note(folder: Path, id: str) -> None:
    """Forget a note."""
    with FileLock(folder / ".notes.lock"):
        kept = [note for note in read_notes(folder) if note.id != id]
        write_atomic(folder / FILE, _Notes(notes=kept).model_dump_json(indent=1))
