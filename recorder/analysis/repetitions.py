"""Repetitions as the game's rules counted them, set beside the attempts that made them."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from recorder.analysis.attempts import MARKER_SECONDS, Attempt
from recorder.analysis.log import Log
from recorder.analysis.received import LATEST_SECONDS, Comparison
from streams.fingers import CUES, FINGERS
from streams.games import DEFAULT_GAME, PlayedExercise, Repetition, asks_sizes, exercises
from streams.traits import traits_of

Basis = Literal["game", "commands", "parsers"]
_MAKERS = ("counted", "short")
_LOOK_BACK = 8  # attempts; a repetition belongs to one of the last few


@dataclass(frozen=True)
class Counts:
    """`basis` is what decided: the game's rules, else the recorded commands, else the parsers run again."""

    basis: Basis = "parsers"
    exercises: list[PlayedExercise] = field(default_factory=list)  # each with its repetitions
    repetitions: list[Repetition] = field(default_factory=list)
    attempt_of: dict[Repetition, Attempt] = field(default_factory=dict)  # keys and switches make none


def count(attempts: Sequence[Attempt], log: Log, comparison: Comparison) -> Counts:
    """Count each exercise, and mark the attempts that were repetitions.

    Where no game's rules can tell what was asked, every attempt that gave a command is taken for one.
    """
    played = exercises(log.events)
    given = {Repetition(a.time, a.key, a.trace.mapping.key): a for a in attempts if a.counted}
    ruled = sorted((one for exercise in played for one in exercise.repetitions or ()), key=lambda one: one.time)
    attempt_of = _makers(ruled, attempts, comparison.lag)
    by_rules = bool(played) and all(exercise.repetitions is not None for exercise in played)
    played = [_filled(exercise, list(given), log) for exercise in played]
    found = [one for exercise in played for one in exercise.repetitions or ()] if played else list(given)
    attempt_of |= {one: given[one] for one in found if one in given}
    for one, attempt in attempt_of.items():
        attempt.repetition, attempt.cue = True, CUES.get(one.command, "")
    basis: Basis = "game" if by_rules else "commands" if comparison.recorded else "parsers"
    return Counts(basis, played, sorted(found, key=lambda one: one.time), attempt_of)


def mark_sized(attempts: Sequence[Attempt], log: Log) -> None:
    """Mark the attempts that were made in a game which asks for small movements as well as large ones."""
    rounds = [(time, str(event.get("game") or DEFAULT_GAME)) for time, event in log.all("round")]
    sizing = set(filter(asks_sizes, {game for _, game in rounds}))
    for attempt in attempts:
        begun = bisect_right(rounds, attempt.time, key=lambda entry: entry[0])
        attempt.sized_by_game = bool(begun) and rounds[begun - 1][1] in sizing


def without_pointing(attempts: Sequence[Attempt], log: Log) -> list[Attempt]:
    """Where a sensor gave a round its position, its keys were a side effect of reaching, and no attempts."""
    starts = [time for time, _ in log.all("round")]
    placed = {(bisect_right(starts, time), str(one.get("source"))) for time, one in log.all("input") if "place" in one}
    return [one for one in attempts if (bisect_right(starts, one.time), one.trace.mapping.key) not in placed]


def _filled(exercise: PlayedExercise, given: Sequence[Repetition], log: Log) -> PlayedExercise:
    if exercise.repetitions is not None:
        return exercise
    rounds = [(-math.inf, (DEFAULT_GAME, ""))]  # a recorder that joined late has no first `round`
    rounds += [(t, (str(e.get("game") or DEFAULT_GAME), str(e.get("level") or ""))) for t, e in log.all("round")]

    def within(one: Repetition) -> bool:
        index = bisect_right(rounds, one.time, key=lambda entry: entry[0]) - 1
        return rounds[index][1] == (exercise.game, exercise.level)

    return replace(exercise, repetitions=[one for one in given if within(one)])


def _makers(repetitions: Sequence[Repetition], attempts: Sequence[Attempt], lag: float) -> dict[Repetition, Attempt]:
    """The latest attempt that can have made each repetition. Each makes one at most."""
    ordered = sorted((attempt for attempt in attempts if attempt.outcome in _MAKERS), key=lambda attempt: attempt.time)
    times, found, used = [attempt.time for attempt in ordered], {}, set[Attempt]()
    for one in repetitions:
        upto = bisect_right(times, one.time - lag + MARKER_SECONDS)
        recent = [a for a in ordered[max(0, upto - _LOOK_BACK) : upto] if a not in used and _could_make(a, one)]
        if recent:
            found[one] = recent[-1]
            used.add(recent[-1])
    return found


def _could_make(attempt: Attempt, one: Repetition) -> bool:
    if one.source not in ("", attempt.trace.mapping.key):
        return False
    if not attempt.counted and (attempt.trace.continuous or not one.by_size):
        return False
    # Steering counts when its target arrives, which can be long after the movement.
    same = one.command == attempt.key or (traits_of(attempt.trace).per_finger and one.command in FINGERS)
    return attempt.trace.continuous or (same and one.time <= attempt.stop + LATEST_SECONDS)
