"""The therapist's record of one patient, as it is stored. It stays on this computer."""

import secrets
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from filelock import FileLock
from pydantic import Field

from streams.errors import WingbeatError
from streams.files import Stored, check_version, read_json, validate, write_atomic
from wingbeat.profiles.profile import Profile
from wingbeat.system import privacy

FILE = privacy.RECORD_FILE
LEFT_OUT = "left-out"  # the folder, beside `sessions`, of recordings that count nowhere
_APOSTROPHES = "'`´‘’‛′ʹʻʼʽʾʿ＇"
# Letters whose stroke or ligature Unicode does not take apart.
_PLAIN = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}


def new_id() -> str:
    """Names one entry of a record."""
    return secrets.token_hex(6)


class Score(Stored):
    """An outcome score that the therapist measured. Wingbeat knows nothing of its scale."""

    id: str = Field(default_factory=new_id)
    name: str = Field(min_length=1, max_length=100)
    value: float
    day: date


class RecordEntry(Stored):
    """A note on the patient, about `day`. Notes on a session are in `notes`."""

    id: str = Field(default_factory=new_id)
    day: date
    text: str = Field(min_length=1, max_length=20_000)
    written: datetime


class Removal(Stored):
    """A recording that was taken out of the patient's sessions. `content` is its SHA-256."""

    id: str = Field(default_factory=new_id)
    file: str
    content: str
    started: datetime | None = None
    to: str = ""  # the id of the patient who has it now; empty if it was left out
    copy_of_theirs: bool = False  # they had the same recording already, and keep it if this is undone


class Record(Stored):
    """`scores` and `entries` are oldest first. The name is the profile's."""

    version: Literal[1] = 1
    number: str = Field("", max_length=60)
    side: Literal["", "left", "right", "both"] = ""
    goals: str = Field("", max_length=5000)
    archived: bool = False
    former_names: tuple[str, ...] = ()
    scores: tuple[Score, ...] = ()
    entries: tuple[RecordEntry, ...] = ()
    removals: tuple[Removal, ...] = ()


def read_record(folder: Path) -> Record:
    """The record in a profile's folder; an empty one if there is none."""
    data = read_json(folder / FILE) if (folder / FILE).exists() else {}
    check_version(data, 1, folder / FILE)
    privacy.hide_number(str(data.get("number", "")))
    return validate(Record, data, folder / FILE)


@contextmanager
def editing(folder: Path) -> Iterator[dict[str, Any]]:
    """The record's fields, with lists for its tuples. They are checked and saved when the block ends."""
    with FileLock(folder / ".record.lock"):
        fields = {name: list(value) if isinstance(value, tuple) else value for name, value in read_record(folder)}
        yield fields
        privacy.hide_number(str(fields["number"]))
        for dated in ("scores", "entries"):
            fields[dated].sort(key=lambda one: one.day)
        write_atomic(folder / FILE, validate(Record, fields, "The record").model_dump_json(indent=1))


@lru_cache(maxsize=4096)  # the caseload compares each name with every other
def plain(name: str) -> str:
    """A name without its accents, case, apostrophes and kinds of space or dash."""
    bare = "".join(letter for letter in name if letter not in _APOSTROPHES)
    letters = unicodedata.normalize("NFKD", bare).casefold()
    kept = (_PLAIN.get(one, one) for one in letters if not unicodedata.combining(one))
    return " ".join("".join(" " if unicodedata.category(one[0]) == "Pd" else one for one in kept).split())


def labels(profiles: Sequence[Profile]) -> dict[Path, str]:
    """What to call each patient in a list, by folder: the name, and whatever tells two of one name apart."""
    alike: dict[str, list[Profile]] = {}
    for profile in profiles:
        alike.setdefault(plain(profile.name), []).append(profile)
    found = {}
    for group in alike.values():
        marks = [_mark(profile) for profile in group] if len(group) > 1 else [""]
        for profile, mark in zip(group, marks, strict=True):
            unique = mark if marks.count(mark) == 1 else f"{mark}, folder {profile.folder.name}"
            found[profile.folder] = f"{profile.name} ({unique})" if mark else profile.name
    return found


def number_of(profile: Profile) -> str:
    """The record number; empty also if the record is damaged, of which the patient's own page tells."""
    try:
        return read_record(profile.folder).number
    except WingbeatError:
        return ""


def _mark(profile: Profile) -> str:
    number = number_of(profile)
    return f"no. {number}" if number else f"code {profile.id[:6]}"
