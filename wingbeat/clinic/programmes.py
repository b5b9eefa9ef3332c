"""The programme editor: what may be put together, a few ready programmes, and saving."""

import json
from collections.abc import Sequence
from typing import Any

from game.contract import game_named
from game.rules.definition import GameLevel
from game.rules.level import all_levels
from game.rules.means import Means
from recorder.analysis.summary import Summary
from streams.drills import Drill, all_drills, drill_named
from streams.errors import WingbeatError
from streams.files import validate
from streams.programme import MAX_EXERCISES, Exercise, Programme
from streams.sensors import SENSORS, sensor_of
from streams.vocabulary import Command
from wingbeat.clinic.dosing import confirm_dose
from wingbeat.clinic.numbers import read_fields, written
from wingbeat.clinic.prescribed import revising
from wingbeat.clinic.questions import Answers
from wingbeat.hardware.setups import setup_of
from wingbeat.profiles.profile import Profile

# Each exercise as (movement, level, repetitions, minutes). They are starting points, and claim no effect.
READY: dict[str, tuple[tuple[str, str, int, float], ...]] = {
    "First weeks, little movement": (("hand", "meadow", 40, 4), ("close", "nest", 20, 4)),
    "Grasp and release": (("hand", "meadow", 120, 7), ("close", "nest", 50, 6), ("wrist", "thermals", 80, 6)),
    "Fine fingers": (("index", "orchard", 100, 6), ("pinch", "nest", 50, 6), ("fingers", "dawn-chorus", 150, 7)),
    "Arm and reach": (("elbow", "thermals", 60, 6), ("arm-raise", "meadow", 50, 5), ("reach", "berries", 100, 7)),
    "Forearm and elbow": (("forearm", "thermals", 80, 7), ("elbow", "meadow", 100, 7)),
    "One switch": (("", "meadow", 80, 6), ("", "nest", 40, 6), ("", "dawn-chorus", 100, 6)),
}


def fits(drill: Drill | None, level: GameLevel) -> bool:
    """Whether a movement gives what a level's game needs. Of the patient's own control, only home knows that."""
    if not drill:
        return True
    commands = frozenset(map(str, drill.commands))
    if drill.name == "reach":
        means = Means(pressed=frozenset({Command.UP, Command.DOWN}), position=True)
    else:
        commands = commands or frozenset({Command.SHOOT})  # any one of the single fingers
        means = Means(graded=commands, held=commands, pressed=commands)
    return not level.eeg and game_named(level.game).suits(means)


def _equipment(profile: Profile) -> tuple[list[str], str]:
    """The sensors that the patient is known to have, and the side that they exercise if it is just one."""
    try:
        mappings, devices = profile.mappings(), {entry.device for entry in setup_of(profile).use}
    except WingbeatError:  # the page tells of it
        return [], ""
    devices |= {SENSORS[name].device for mapping in mappings if (name := sensor_of(mapping.calibration.stream))}
    sides = {mapping.choice.side for mapping in mappings} - {""}
    return [name for name, one in SENSORS.items() if one.device in devices], sides.pop() if len(sides) == 1 else ""


def as_shown(programme: Programme) -> list[dict[str, Any]]:
    """The exercises as the editor's fields hold them."""
    return [one.model_dump(mode="json") | {"minutes": written(one.minutes)} for one in programme.exercises]


def editor_data(
    profile: Profile, programme: Programme, levels: Sequence[GameLevel], affected: str = ""
) -> dict[str, Any]:
    """All that the page's script needs. New exercises are for the `affected` side, if that is one side."""
    (sensors, side), names = _equipment(profile), {level.name for level in levels}
    return {
        "exercises": as_shown(programme),
        "first": as_shown(Programme.of(profile.prescription()))[0],
        "side": affected if affected in ("left", "right") else side,
        "most": MAX_EXERCISES,
        "drills": [_described(drill, sensors, levels) for drill in all_drills().values()],
        "levels": [level.model_dump(include={"name", "title", "game", "purpose"}) for level in levels],
        "ready": {
            title: [dict(zip(("movement", "level", "repetitions", "minutes"), row, strict=True)) for row in rows]
            for title, rows in READY.items()
            if names >= {row[1] for row in rows}
        },
    }


def _described(drill: Drill, sensors: Sequence[str], levels: Sequence[GameLevel]) -> dict[str, Any]:
    return {
        "name": drill.name,
        "title": drill.title,
        "purpose": drill.purpose,
        "pictures": [one.name for one in drill.movements[:2]],
        "sensors": ", ".join(SENSORS[name].title for name in drill.sensors),
        "seen": not sensors or bool(set(sensors) & set(drill.sensors)),
        "levels": [level.name for level in levels if fits(drill, level)],
    }


def save(profile: Profile, form: dict[str, Any], answers: Answers | None = None) -> None:
    """Save the editor's `exercises`, a list or its JSON text. An empty list ends the programme."""
    rows = form.get("exercises")
    try:
        rows = json.loads(rows) if isinstance(rows, str) else rows
    except (ValueError, RecursionError):
        rows = None
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise WingbeatError("The programme did not arrive as a list of exercises. Load the page again.")
    levels = {level.name.casefold(): level for level in all_levels(profile.folder / "levels")}
    exercises = []
    for number, row in enumerate(rows, start=1):
        exercise = validate(Exercise, read_fields(Exercise, row, answers, f"Exercise {number}"), f"Exercise {number}")
        try:
            exercises.append(_checked(exercise, levels))
        except WingbeatError as error:
            raise WingbeatError(f"Exercise {number}: {error}") from error
    programme = validate(Programme, {"exercises": exercises}, "The programme")
    confirm_dose(profile, profile.prescription(), programme, answers)
    with revising(profile):
        profile.save_programme(programme)


def _checked(exercise: Exercise, levels: dict[str, GameLevel]) -> Exercise:
    drill = drill_named(exercise.movement) if exercise.movement else None
    level = levels.get(exercise.level.casefold())
    if drill and not exercise.side:
        raise WingbeatError("Choose the left or the right side.")
    if exercise.level and not level:
        raise WingbeatError(f"There is no level {exercise.level[:60]!r} on this computer. Choose another.")
    if level and not fits(drill, level):
        raise WingbeatError(f"{level.title} cannot be played with this movement. Choose another game.")
    return exercise.model_copy(update={"movement": drill.name if drill else "", "level": level.name if level else ""})


def last_followed(programme: Programme, sessions: Sequence[Summary]) -> Summary | None:
    """The newest session that began with this very programme."""
    wanted = programme.model_dump(mode="json")
    return next((session for session in reversed(sessions) if session.get("programme") == wanted), None)
