"""Levels that the therapist makes for one patient. The editor's fields come from the game's own model of a level."""

import re
from pathlib import Path
from typing import Any

from game.contract import game_named
from game.rules.definition import GameLevel
from game.rules.level import all_levels
from streams.errors import WingbeatError
from streams.files import validate, write_toml
from wingbeat.clinic.numbers import Allowed, read_fields, written
from wingbeat.clinic.questions import Answers
from wingbeat.clinic.record import plain
from wingbeat.exchange.levels import own_files
from wingbeat.profiles.profile import Profile

_NOT_EDITED = {"version", "game", "name", "title", "purpose", "order", "aim", "translations"}
# The keys of the built-in games that their names alone do not explain.
_WORDS = {
    "seconds": "Longest round, in seconds",
    "adapt": "Adapt to the patient",
    "reach": "Most steps between coins",
    "trail": "Further things in a row",
    "hold": "Holding",
    "speed": "Screens a second",
    "seconds_per_move": "Seconds for a movement",
    "window": "Seconds to answer a cue",
    "catch": "How far off still counts",
    "opponents": "Share of crows",
    "collision_ends": "A collision ends the round",
    "collision_cost": "Points lost in a collision",
    "miss_cost": "Points lost for a miss",
    "recentre": "Back to the middle after each coin",
    "assist": "Help after a miss",
    "hold_seconds": "Seconds to hold",
    "release_seconds": "Seconds to let go",
    "rest_seconds": "Seconds between movements",
    "wobble": "Unsteadiness that spills",
    "smallest": "Lowest hill, of the highest",
    "stay": "Seconds on a thing to pick it",
    "drift": "How far things sway",
}


def fields_of(level: GameLevel) -> list[dict[str, Any]]:
    """The editor's fields for a level: its numbers, choices and switches. Lists, such as tunes, stay as they are."""
    fields = []
    for name, schema in type(level).model_json_schema()["properties"].items():
        field = {"name": name, "label": _WORDS.get(name, name.replace("_", " ").capitalize())}
        if name in _NOT_EDITED:
            continue
        if "enum" in schema or schema.get("type") == "boolean":
            fields.append(field | {"value": getattr(level, name), "choices": schema.get("enum")})
        elif schema.get("type") in ("integer", "number"):
            as_prescribed = name == "seconds" and name not in level.model_fields_set
            value = "" if as_prescribed else written(getattr(level, name))
            fields.append(field | {"value": value, "allowed": str(Allowed.of(schema))})
    return fields


def level_of(profile: Profile, name: str) -> GameLevel:
    """One of the levels that this patient can be given."""
    if level := next((one for one in all_levels(profile.folder / "levels") if one.name == name), None):
        return level
    raise WingbeatError("There is no such level. Go back to the patient's page.")


def save(profile: Profile, base: GameLevel, form: dict[str, Any], answers: Answers | None) -> str:
    """Change an own level, or make a new one from a built-in one. Returns its name."""
    model, data = game_named(base.game).level, base.model_dump(mode="json", exclude_unset=True)
    for field in fields_of(base):
        if isinstance(field["value"], bool):
            data[field["name"]] = bool(form.get(field["name"]))  # a form leaves out what is not ticked
        elif field["name"] in form:
            data[field["name"]] = form[field["name"]]
    if not str(data.get("seconds", "")).strip():
        data.pop("seconds", None)
    title, purpose = (" ".join(str(form.get(key, getattr(base, key))).split()) for key in ("title", "purpose"))
    if (title, purpose) != (base.title, base.purpose):
        data.pop("translations", None)  # they would show the patient the words of the level it was made from
    data = read_fields(model, data, answers) | {"version": 1, "title": title, "purpose": purpose}
    level = validate(model, data, "The level")
    file = own_files(profile).get(base.name) or _new_file(profile, title)
    write_toml(file, level.model_dump(mode="json", exclude_unset=True, exclude_none=True, exclude={"name"}))
    return file.stem


def _new_file(profile: Profile, title: str) -> Path:
    """The prefix keeps it apart from every level that a later Wingbeat may bring."""
    taken = {level.name.casefold() for level in all_levels(profile.folder / "levels")}
    stem = "-".join(["own", *re.findall("[a-z0-9]+", plain(title))])[:40].rstrip("-")
    name, number = stem, 1
    while name in taken:
        name = f"{stem}-{(number := number + 1)}"
    return profile.folder / "levels" / f"{name}.toml"


def remove(profile: Profile, name: str) -> None:
    """Delete an own level that is not prescribed."""
    prescribed = [profile.prescription().exercise, *(one.level for one in profile.programme().exercises)]
    if name.casefold() in (one.casefold() for one in prescribed):
        raise WingbeatError("This level is prescribed. Take it out of the programme first.")
    if file := own_files(profile).get(name):
        file.unlink()
