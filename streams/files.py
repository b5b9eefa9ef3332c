"""The one place that reads and writes the text files which people keep: levels, profiles, prescriptions."""

import codecs
import contextlib
import json
import os
import re
import sys
import tomllib
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches
from enum import Enum
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from streams import disk
from streams.errors import WingbeatError

MAX_TEXT_BYTES = 1 << 20
MAX_JSON_BYTES = 32 << 20
MAX_NESTING = 32
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
M = TypeVar("M", bound=BaseModel)


def listed(value: Any) -> Any:
    """For a field that takes several values: also one alone, or words between commas."""
    if isinstance(value, str):
        return [word.strip() for word in value.split(",") if word.strip()]
    return [value] if isinstance(value, int) else value


def _plain_key(key: str) -> str:
    return re.sub(r"[-\s]+", "_", key.strip()).lower()


def _choices(annotation: Any) -> list[str]:
    """The words that a field of this type allows, if it is a choice."""
    if get_origin(annotation) is Literal:
        return [word for word in get_args(annotation) if isinstance(word, str)]
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        return [member.value for member in annotation if isinstance(member.value, str)]
    return [word for argument in get_args(annotation) for word in _choices(argument)]


def _respell(value: Any, words: Mapping[str, str]) -> Any:
    if isinstance(value, str):
        return words.get(_plain_key(value), value)
    if isinstance(value, list | tuple):
        return [_respell(item, words) for item in value]
    if isinstance(value, dict):
        return {_respell(key, words): _respell(item, words) for key, item in value.items()}
    return value


class Stored(BaseModel):
    """Base of all settings and stored formats: frozen, no unknown keys, keys and choices in any letter case."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _as_people_type(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        clean: dict[str, Any] = {}
        for key, value in data.items():
            name = key if key in cls.model_fields else _plain_key(str(key))
            if name in clean:
                raise ValueError(f"{key!r} is given twice; remove one")
            if name == "version" and isinstance(value, str) and value.strip().isdecimal():
                value = int(value)
            if name in cls.model_fields:
                words = _choices(cls.model_fields[name].annotation)
                value = _respell(value, {_plain_key(word): word for word in words}) if words else value
            elif cls.model_config.get("extra") == "forbid":
                near = get_close_matches(name, cls.model_fields, n=1)
                hint = f"did you mean {near[0]!r}?" if near else f"use one of {', '.join(cls.model_fields)}"
                raise ValueError(f"{key!r} is not a known key; {hint}")
            clean[name] = value
        return clean


def read_text(path: Path, limit: int = MAX_TEXT_BYTES) -> str:
    """A text file however it was saved: with a byte-order mark, as UTF-16, with any line ends."""
    try:
        with disk.when_free(lambda: path.open("rb")) as file:
            raw = file.read(limit + 1)
    except OSError as error:
        raise WingbeatError(f"{path} cannot be read: {error.strerror}. Check the name and its permissions.") from error
    if len(raw) > limit:
        raise WingbeatError(f"{path} is larger than the limit of {limit >> 20} MB. Check that it is the right file.")
    return decode_text(raw, str(path))


def decode_text(raw: bytes, place: str) -> str:
    """The bytes of a text file as a string; `place` names it in errors."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in raw[:2]:  # UTF-16 without its mark
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise WingbeatError(
            f"{place}, line {line}: the text is in an encoding other than UTF-8. Save the file again as UTF-8."
        ) from error
    return unicodedata.normalize("NFC", re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a").lstrip("\ufeff"))


def _limit_nesting(data: Any, place: str) -> None:
    layer = [data]
    for _ in range(MAX_NESTING + 1):
        children = (item for box in layer for item in (box.values() if isinstance(box, dict) else box))
        if not (layer := [item for item in children if isinstance(item, dict | list)]):
            return
    raise _too_deep(place)


def _too_deep(place: str) -> WingbeatError:
    return WingbeatError(f"{place} is nested deeper than the limit of {MAX_NESTING}. Check that it is the right file.")


def parse_toml(text: str, place: str) -> dict[str, Any]:
    """TOML text as a table."""
    if re.search(rf"(?m)^[ \t\[]*(?:[\w-]+\.){{{MAX_NESTING},}}", text):  # tomllib is quadratic in dotted keys
        raise _too_deep(place)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise _too_deep(place) from None
    except ValueError as error:
        lines, at = text.split("\n"), re.search(r"line (\d+)", str(error))
        line = lines[int(at[1]) - 1] if at and int(at[1]) <= len(lines) else lines[-1]
        raise WingbeatError(f"{place}: {error}: {line.strip()[:80]!r}. {_toml_remedy(line)}") from error
    _limit_nesting(data, place)
    return data


def _toml_remedy(line: str) -> str:
    if re.search("[“”„‘’]", line):
        return 'Use straight quotes ("), not curly ones.'
    if "\u00a0" in line:
        return "The line holds a no-break space; type an ordinary one."
    if re.search(r"=\s*-?\d+,\d", line):
        return "Write decimals with a point, as in 1.5."
    if re.search(r"=\s*(true|false|yes|no)\b", line, re.IGNORECASE):
        return "Write true or false, in lower case."
    return 'Write each setting once, as name = value, with text in "quotes".'


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file as a table."""
    return parse_toml(read_text(path), str(path))


def read_json(path: Path) -> dict[str, Any]:
    """A JSON file that holds one object."""
    try:
        data = json.loads(read_text(path, MAX_JSON_BYTES))
    except RecursionError:
        raise _too_deep(str(path)) from None
    except ValueError as error:
        raise WingbeatError(f"{path} is not whole JSON: {error}. Restore it from a copy, or make it again.") from error
    if not isinstance(data, dict):
        raise WingbeatError(f"{path} does not hold a JSON object. Restore it from a copy, or make it again.")
    _limit_nesting(data, str(path))
    return data


def check_version(data: Mapping[str, Any], newest: int, place: object) -> None:
    """Refuse a file that a later Wingbeat wrote, before its unknown keys cause a more puzzling message."""
    version = next((value for key, value in data.items() if _plain_key(key) == "version"), newest)
    if isinstance(version, int) and version > newest:
        raise WingbeatError(f"{place} has format version {version}; this Wingbeat reads {newest}. Update Wingbeat.")


def validate(model: type[M], data: Any, place: object) -> M:
    """`data` as `model`, or an error that names `place`, the key, what is allowed and what was given."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = []
        for problem in error.errors()[:5]:
            key = ".".join(str(part + 1) if isinstance(part, int) else part for part in problem["loc"])
            text = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
            if problem["type"] == "missing":
                text = "is missing; add it"
            elif not isinstance(problem["input"], dict):
                text += f", but is {str(problem['input'])[:60]!r}"
            problems.append(f"{key}: {text}" if key else text)
        raise WingbeatError(f"{place}: {'; '.join(problems)} (correct this and try again).") from error


def write_atomic(path: Path, content: str | bytes) -> None:
    """Replace a file whole or not at all, even if the power fails or the disk is full."""
    # Not tempfile's name: in a Windows folder that may not be written to, it tries new names almost for ever.
    scratch = path.parent / f".{os.urandom(8).hex()}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            disk.sync(file.fileno())
        disk.replace(scratch, path)
    except OSError as error:
        with contextlib.suppress(OSError):
            scratch.unlink()
        remedy = "Free some space or choose a folder that you may write to."
        if sys.platform == "win32" and isinstance(error, PermissionError):
            remedy = "Close any program that has it open, or choose a folder that you may write to."
        raise WingbeatError(f"{path} could not be saved: {error.strerror}. {remedy}") from error


def write_toml(path: Path, data: BaseModel | Mapping[str, Any]) -> None:
    """Save a model or table as TOML, atomically. TOML has no null, so None is left out.

    A file that is there keeps its comments and its order.
    """
    table = data.model_dump(mode="json", exclude_none=True) if isinstance(data, BaseModel) else data
    text = ""
    with contextlib.suppress(WingbeatError):  # a missing or damaged file is written anew
        present = read_text(path)
        if parse_toml(present, str(path)) == table:
            return
        text = present
    from streams.toml_edit import edited  # late: only saving needs tomlkit

    write_atomic(path, edited(text, table, _plain_key))
