"""Takes patients' names out of text, so that the log can be sent to a developer.

A name is hidden word by word. That covers whatever a file name, an address or a message makes of its punctuation.
"""

import contextlib
import json
import os
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote, quote_plus

from wingbeat.system.folders import home

VARIABLE = "WINGBEAT_PRIVATE"
HIDDEN = "<private>"
RECORD_FILE = "record.json"  # the therapist's, with a record number and former names
HANDED_ON = 20  # a child works for one patient, and Windows limits the size of the environment
LONG_WORD = 5  # a shorter word is hidden only where it stands alone: "Ann" is also part of "cannot"
_WORD_START = r"(?:(?<![a-z])|(?<=%[0-9a-f]{2})|(?<=\\x[0-9a-f]{2})|(?<=\\u[0-9a-f]{4})|(?<=\\[nrt]))"
_phrases: dict[str, None] = {}  # a set that keeps its order


def hide(*names: str) -> None:
    """Keep these names, and each word of them, out of the log from now on."""
    for name in names:
        _remember(_parts(name))


def hide_number(number: str) -> None:
    """Keep a record number out of the log."""
    _remember(_number_forms(number))


def hide_folder(folder: Path) -> None:
    """Keep a profile's folder out of the log. Outside the data folder, any part of its path may be a name."""
    whole = Path(os.path.abspath(folder))  # noqa: PTH100 (messages hold the path with its links unresolved)
    hide(whole.name)
    if whole.name and whole.parent != home() / "profiles":
        _remember([str(whole)])


def hide_arguments(words: Sequence[str]) -> None:
    """Hide the profile and the files that a command line names, and what the parent process was hiding."""
    with contextlib.suppress(ValueError):
        _remember(json.loads(os.environ.get(VARIABLE, "[]")))
    words = [part for word in words for part in (word.split("=", 1) if word.startswith("--") else [word])]
    for flag, word in zip(["", *words], words, strict=False):
        path = Path(word)
        if flag == "--profile":
            hide((path.parent if path.suffix == ".toml" else path).name)
        if path.suffix[1:].isalpha():
            _remember([word, path.name])
        elif len(path.parts) > 1:
            _remember([str(path)])


def for_child() -> dict[str, str]:
    """The environment that makes a child process hide the newest names too."""
    return {VARIABLE: json.dumps(list(_phrases)[-HANDED_ON:])}


def scrub(text: str) -> str:
    """`text` without the name of any profile, in any spelling."""
    phrases = {*_phrases, *(part for name in _stored_names() for part in _parts(name)), *_from_records()}
    with contextlib.suppress(RuntimeError):  # an account may have no folder
        if Path.home().name:  # at home, the account is often named after the patient
            phrases.add(str(Path.home()))
    return _pattern(frozenset(phrases)).sub(HIDDEN, text) if phrases else text


def _remember(phrases: Iterable[str]) -> None:
    for phrase in phrases:
        _phrases.pop(phrase, None)
        _phrases[phrase] = None


def _parts(name: str) -> list[str]:
    """The name, its words run together, and each word. An initial or a small number alone tells nothing."""
    name = unicodedata.normalize("NFC", name).strip()
    words = [word for word in re.split(r"[\s!-/:-@\[-`{-~\u2010-\u201f]+", name) if word]
    telling = [word for word in words if len(word) > (2 if word.isdigit() else 1) or not word.isascii()]
    return [name, "".join(words), *telling] if words else []


def _stored_names() -> list[str]:
    """The names of all profiles in the data folder, whether or not this process has opened them."""
    names = []
    with contextlib.suppress(OSError):
        for folder in (home() / "profiles").iterdir():
            names.append(folder.name)
            with contextlib.suppress(OSError, ValueError):
                file = folder / "profile.toml"
                names.append(_name_in(file, file.stat().st_mtime_ns))
    return names


def _number_forms(number: str) -> list[str]:
    """Whole, not word by word: a part of it is often a year. One or two characters alone tell nothing."""
    return [form for form in (number.strip(), re.sub(r"\W", "", number)) if len(form) > 2]


def _from_records() -> list[str]:
    """The record numbers and former names of all patients in the data folder."""
    found = []
    for file in (home() / "profiles").glob(f"*/{RECORD_FILE}"):
        with contextlib.suppress(OSError, ValueError, AttributeError, TypeError):  # a damaged record
            found += _private_in(file, file.stat().st_mtime_ns)
    return found


@lru_cache(maxsize=4096)
def _private_in(file: Path, changed: int) -> list[str]:
    record = json.loads(file.read_bytes())
    former = [part for name in record.get("former_names", ()) for part in _parts(name)]
    return [*_number_forms(record.get("number", "")), *former]


@lru_cache(maxsize=4096)
def _name_in(file: Path, changed: int) -> str:
    return str(tomllib.loads(file.read_text("utf-8-sig", "replace")).get("name", ""))


def _spellings(phrase: str) -> set[str]:
    """As it is, and as repr, JSON, an address and an ASCII file name write it."""
    cases = (phrase, phrase.lower(), phrase.upper(), phrase.title())
    found = set()
    for form in {unicodedata.normalize(kind, case) for kind in ("NFC", "NFD") for case in cases}:
        raw = form.encode(errors="backslashreplace")
        escaped = {ascii(form)[1:-1], repr(form)[1:-1], repr(raw)[2:-1], json.dumps(form)[1:-1]}
        found |= {form, quote(raw), quote(raw, safe=""), quote_plus(raw), *escaped}
        found |= {each.replace("\\", "\\\\") for each in escaped}  # the repr of a message that holds a repr
    plain = "".join(letter for letter in unicodedata.normalize("NFD", phrase) if not unicodedata.combining(letter))
    return found | {plain} - {""}


@lru_cache(maxsize=1)
def _pattern(phrases: frozenset[str]) -> re.Pattern[str]:
    spellings = sorted({each for phrase in phrases for each in _spellings(phrase)}, key=len, reverse=True)
    long = [re.escape(each) for each in spellings if len(each) >= LONG_WORD or not each.isascii()]
    short = [re.escape(each) for each in spellings if len(each) < LONG_WORD and each.isascii()]
    alone = [f"{_WORD_START}(?:{'|'.join(short)})(?![a-z])"] if short else []
    return re.compile("|".join([*long, *alone]), re.IGNORECASE)
