"""The `exercises` of a summary: which movement was practised in which game, and what that game measured."""

from collections import Counter
from typing import Any

from recorder.analysis.sensors import SIDES, side_of
from recorder.analysis.session import Analysis
from recorder.analysis.trace import Trace
from streams.drills import all_drills
from streams.games import KEYS_SOURCE, PlayedExercise, Repetition, finite
from streams.traits import Traits, recorded_traits, traits_of


def exercise_summaries(analysis: Analysis) -> list[dict[str, Any]]:
    """One for each level played with each movement and side. Their repetitions add up to the session's."""
    declared = declared_traits(analysis)
    return [_summary(exercise, analysis, declared) for exercise in analysis.counts.exercises]


def declared_traits(analysis: Analysis) -> dict[str, Traits]:
    """Each source's, by the key that is pressed. The recorded declaration serves where the parser is not installed."""
    declared = recorded_traits(event for _, event in analysis.log.events)
    return declared | {trace.mapping.key: traits_of(trace).by_key(trace.mapping.keys) for trace in analysis.traces}


def _summary(exercise: PlayedExercise, analysis: Analysis, declared: dict[str, Traits]) -> dict[str, Any]:
    made = Counter(movement_of(one, analysis, declared) for one in exercise.repetitions or ())
    named = [pair for pair, _ in made.most_common() if pair[0]]
    movement, side = named[0] if named else _set_up(exercise, analysis)
    if (drill := all_drills().get(exercise.drill)) and not drill.cues and len(drill.movements) == 1:
        movement = drill.movements[0].name  # its parser has a cue for each direction
    by_name: Counter[str] = Counter()
    for pair in named:
        by_name[pair[0]] += made[pair]
    return {
        "movement": movement or None,
        "side": side or exercise.side[:200] or None,
        "exercise": exercise.drill[:200] or None,
        "game": exercise.game[:200],
        "level": exercise.level[:200] or None,
        "rounds": exercise.rounds,
        "repetitions": made.total(),
        "movements": dict(by_name),
        "measures": {measure.key: _rounded(measure.value) for measure in exercise.findings.measures},
        "problem": exercise.problem or None,
    }


def movement_of(one: Repetition, analysis: Analysis, declared: dict[str, Traits]) -> tuple[str, str]:
    """The name and the side of the movement behind a repetition; empty where the recording cannot tell."""
    if attempt := analysis.counts.attempt_of.get(one):
        return attempt.movement.name, side_followed(attempt.trace)
    if traits := declared.get(one.source):
        return traits.movement(one.command).name, traits.side
    no_sensor = not analysis.log.start.get("mappings") and not analysis.log.all("mappings")
    return (KEYS_SOURCE if one.source == KEYS_SOURCE or no_sensor else ""), ""


def _set_up(exercise: PlayedExercise, analysis: Analysis) -> tuple[str, str]:
    """With no repetition to go by, the first movement that was chosen, or else calibrated."""
    if drill := all_drills().get(exercise.drill):
        return drill.movements[0].name, exercise.side[:200]
    for trace in analysis.traces:
        if trace.commands:
            return traits_of(trace).movement(trace.commands[0]).name, side_followed(trace)
    return "", ""


def side_followed(trace: Trace) -> str:
    """What the sensor followed counts for more than what was asked for."""
    side = side_of(trace)
    return side if side in SIDES else traits_of(trace).side


def _rounded(value: float | None) -> float | None:
    return None if value is None or finite(value) is None else round(value, 4)
