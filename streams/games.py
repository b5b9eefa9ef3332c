"""What a recording says about the games played in it, as plain data. `game/contract.py` adds what playing needs.

Times are those of the recording, in seconds. Places are shares of the screen, from (0, 0) at the top left.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from streams.errors import WingbeatError
from streams.plugins import Registry, blamed
from streams.programme import BEGUN

DEFAULT_GAME = "flight"  # of levels and `round` events that name none
KEYS_SOURCE = "keys"  # the source of a press on a keyboard, a gamepad or a switch
REPEAT_SLACK = 0.1  # seconds by which the taps of a held movement may come late

Stamped = tuple[float, Mapping[str, Any]]  # an event and its time


@dataclass(frozen=True)
class Repetition:
    """One movement, out and back, that did what the game asked. `time` is when the game took it."""

    time: float
    command: str
    source: str = ""  # a mapping's key, `KEYS_SOURCE`, or empty where the recording does not say
    late: bool = False  # the right movement, just after its target had passed
    by_size: bool = field(default=False, compare=False)  # judged from a sensor's sizes, so it needed no command


@dataclass(frozen=True)
class GameMeasure:
    """One figure. `key` names it in JSON. The unit "share" is from 0 to 1; None is what the events cannot tell."""

    key: str
    label: str
    value: float | None
    unit: str = ""
    about: str = ""
    caveat: str = ""


@dataclass(frozen=True)
class MissTable:
    """Targets by some division, such as the region of the screen. Each row is (name, taken, missed)."""

    key: str
    title: str
    divided_by: str  # the heading of the rows' names
    things: str  # the heading of the counts
    rows: Sequence[tuple[str, int, int]]
    about: str = ""
    caveat: str = ""


@dataclass(frozen=True)
class Playback:
    """Enough to draw play at any moment. A target is at its place at its time; with `scrolls`, it drifts there."""

    path: Sequence[tuple[float, float, float]] = ()  # (time, x, y) of what the patient moves
    targets: Sequence[tuple[float, float, float, bool]] = ()  # (time, x, y, taken)
    scrolls: bool = False


@dataclass(frozen=True)
class Findings:
    """What a game makes of its own events. `sentences` go to the top of the report."""

    measures: Sequence[GameMeasure] = ()
    tables: Sequence[MissTable] = ()
    sentences: Sequence[str] = ()
    playback: Playback = field(default_factory=Playback)


class RecordedGame:
    """The half of a game that the report uses. It needs no screen."""

    asks_sizes: ClassVar[bool] = False  # small movements are asked for too, so they are no sign of tiring

    def findings(self, events: Sequence[Stamped]) -> Findings:
        """The measures of one or more rounds. No event is trusted to be well formed."""
        raise NotImplementedError

    def recount(self, events: Sequence[Stamped]) -> list[Repetition]:
        """The repetitions of one round, found by playing it again."""
        raise NotImplementedError


GAMES: Registry[RecordedGame] = Registry("wingbeat.games", "game", RecordedGame, first=[DEFAULT_GAME])


@dataclass(frozen=True)
class PlayedExercise:
    """All of a session's rounds of one level with one movement and side.

    `problem` says why findings or repetitions are missing. `drill` and `side` are empty where none was chosen.
    """

    game: str
    level: str
    rounds: int
    repetitions: Sequence[Repetition] | None
    findings: Findings
    problem: str = ""
    drill: str = ""
    side: str = ""


def exercises(events: Iterable[Stamped]) -> list[PlayedExercise]:
    """Each level played, in the order of its first round. A game that is missing or fails costs only its own part."""
    by_level: dict[tuple[str, ...], list[list[Stamped]]] = {}
    events = _with_repeats(events)
    begun = [(time, event) for time, event in events if event.get("event") == BEGUN]
    for played in _rounds(events):
        start, first = played[0]
        told = next((event for time, event in reversed(begun) if time <= start), {})
        chosen = (str(told.get("movement") or ""), str(told.get("side") or ""))
        name = (str(first.get("game") or DEFAULT_GAME), str(first.get("level") or ""))
        by_level.setdefault(name + chosen, []).append(played)
    return [
        replace(_exercise(game, level, rounds), drill=drill, side=side)
        for (game, level, drill, side), rounds in by_level.items()
    ]


def asks_sizes(game: str) -> bool:
    """Whether this game sets the size of each movement. One that is missing or fails is taken not to."""
    try:
        return GAMES.load(game).asks_sizes
    except WingbeatError:
        return False


def repetitions(played: Sequence[PlayedExercise]) -> list[Repetition] | None:
    """A session's repetitions in order of time; None if it has no round, or one that cannot be counted."""
    if not played or any(exercise.repetitions is None for exercise in played):
        return None
    return sorted((one for exercise in played for one in exercise.repetitions or ()), key=lambda one: one.time)


def repetition_of(time: float, event: Mapping[str, Any]) -> Repetition:
    """A `repetition` event as data."""
    source = str(event.get("source") or "")
    by_size = event.get("time") is None and source not in ("", KEYS_SOURCE)  # only a press has a time
    return Repetition(time, str(event.get("command") or ""), source, bool(event.get("late")), by_size)


def finite(value: Any) -> float | None:
    """A field of an event, if it is a number of a size that can be meant."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return float(value) if abs(value) < 1e15 and math.isfinite(value) else None


def _rounds(events: Sequence[Stamped]) -> list[list[Stamped]]:
    """The events from each `round` to the next. A recorder that joined late has a first part without one."""
    rounds: list[list[Stamped]] = [[]]
    for time, event in events:
        if event.get("event") == "round":
            rounds.append([])
        rounds[-1].append((time, event))
    joined_late = any("tick" in event or "y" in event for _, event in rounds[0])
    return rounds if joined_late else rounds[1:]


def _exercise(game: str, level: str, rounds: list[list[Stamped]]) -> PlayedExercise:
    findings, counted, problem = Findings(), None, ""
    try:
        counted = [one for played in rounds for one in _counted(game, played)]
    except WingbeatError as error:
        problem = str(error)
    try:
        kind = GAMES.load(game)
        with blamed(f"The game {game}", kind.__module__):
            findings = kind().findings([event for played in rounds for event in played])
    except WingbeatError as error:
        problem = str(error)
    return PlayedExercise(game, level, len(rounds), counted, findings, problem)


def _counted(game: str, played: Sequence[Stamped]) -> list[Repetition]:
    recorded = [repetition_of(time, event) for time, event in played if event.get("event") == "repetition"]
    first = played[0][1]
    if recorded or "game" in first:  # a round that names its game records each repetition
        return recorded
    if first.get("event") != "round":
        raise WingbeatError("The recording began within a round, so the game's repetitions cannot be counted.")
    kind = GAMES.load(game)
    with blamed(f"The game {game}", kind.__module__):
        return kind().recount(played)


def _with_repeats(events: Iterable[Stamped]) -> list[Stamped]:
    """Where a press does not say whether it is a repeat, it is one if it follows its like at the repeat's interval."""
    marked: list[Stamped] = []
    intervals: list[float] = []
    last: dict[str, float] = {}
    for time, event in events:
        if event.get("event") in ("start", "mappings"):
            intervals = _repeat_intervals(event.get("mappings"))
        elif intervals and event.get("event") == "input" and "command" in event and "repeat" not in event:
            command = str(event["command"])
            gap, last[command] = time - last.get(command, -math.inf), time
            event = {**event, "repeat": any(abs(gap - interval) <= REPEAT_SLACK for interval in intervals)}
        marked.append((time, event))
    return marked


def _repeat_intervals(mappings: Any) -> list[float]:
    if not isinstance(mappings, list):
        return []
    settings = [mapping.get("settings") for mapping in mappings if isinstance(mapping, dict)]
    return [seconds for own in settings if isinstance(own, dict) and (seconds := finite(own.get("repeat_seconds")))]
