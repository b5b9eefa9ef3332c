"""A patient's own levels on their way home. They travel as tables, and home chooses the file's name."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from game.contract import game_named
from game.rules.level import load_level, read_level
from streams.errors import WingbeatError
from streams.files import validate, write_toml
from wingbeat.exchange.state import HomeLink, digest
from wingbeat.profiles.profile import Profile, safe_name

Tables = dict[str, dict[str, Any]]
_APPLIED, _REFUSED = "level ", "refused level "  # before a level's name in `HomeLink.applied`


def own_files(profile: Profile) -> dict[str, Path]:
    """The patient's own levels by name."""
    files = sorted((profile.folder / "levels").glob("[!.]*"))
    return {file.stem: file for file in files if file.suffix.lower() == ".toml"}


def packed(profile: Profile) -> Tables:
    """Those that open. The patient's page tells of any other."""
    tables = {}
    for name, file in own_files(profile).items():
        try:
            tables[name] = read_level(file).model_dump(
                mode="json", exclude_unset=True, exclude_none=True, exclude={"name"}
            )
        except WingbeatError:
            continue
    return tables


def mark_of(table: dict[str, Any]) -> str:
    """Changes with the level's content."""
    return digest(json.dumps(table, sort_keys=True))


def received(link: HomeLink) -> dict[str, str]:
    """The `mark_of` each level that this home has from the clinic."""
    return _noted(link, _APPLIED)


def offered(link: HomeLink) -> dict[str, str]:
    """The same, with those that it could not read."""
    return _noted(link, _APPLIED) | _noted(link, _REFUSED)


def _noted(link: HomeLink, prefix: str) -> dict[str, str]:
    return {name.removeprefix(prefix): mark for name, mark in link.applied.items() if name.startswith(prefix)}


def lacking(profile: Profile, names: Iterable[str]) -> list[str]:
    """Those of these levels that this computer cannot open."""
    found = []
    for name in dict.fromkeys(filter(None, names)):
        try:
            load_level(safe_name(name), profile.folder / "levels")
        except WingbeatError:
            found.append(name)
    return found


def take(profile: Profile, tables: Tables) -> bool:
    """Keep the clinic's levels, and put by those that it has withdrawn. Returns whether any has changed."""
    link, files = HomeLink.load(profile.folder), own_files(profile)
    before, marks, refused = received(link), {}, {}
    for name, table in tables.items():
        if name in files and before.get(name) == mark_of(table):
            marks[name] = before[name]
        elif _playable(name, table):
            _write(profile, name, table, ours=name in before)
            marks[name] = mark_of(table)
        else:
            refused[_REFUSED + name] = mark_of(table)
    for name in (before.keys() - tables.keys()) & files.keys():
        _put_by(files[name])  # the clinic may only have lost it
    others = {name: mark for name, mark in link.applied.items() if not name.startswith((_APPLIED, _REFUSED))}
    link.save(profile.folder, applied=others | refused | {_APPLIED + name: mark for name, mark in marks.items()})
    return marks != before


def take_back(profile: Profile, copies: Tables) -> None:
    """At the clinic, keep home's copies of the levels that are missing."""
    present = {name.casefold() for name in own_files(profile)}
    for name, table in copies.items():
        if name.casefold() not in present and _playable(name, table):
            _write(profile, name, table, ours=True)


def _playable(name: str, table: dict[str, Any]) -> bool:
    """One that this Wingbeat cannot read is never written: it would keep the game from starting."""
    try:
        validate(game_named(str(table.get("game"))).level, table, name)
    except WingbeatError:
        return False
    return name == safe_name(name)


def _write(profile: Profile, name: str, table: dict[str, Any], *, ours: bool) -> None:
    for other, file in own_files(profile).items():
        if other.casefold() == name.casefold() and not ours:  # made at home
            _put_by(file)
    write_toml(profile.folder / "levels" / f"{name}.toml", table)


def _put_by(file: Path) -> None:
    file.replace(file.with_name(f"{file.name}.{digest(file.read_bytes())[:6]}.old"))
