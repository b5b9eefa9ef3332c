"""The `practised` of a summary: each movement by side and sensor, with its range in the sensor's own unit."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from parsers.stored import fit_id
from recorder.analysis.attempts import Attempt
from recorder.analysis.exercises import declared_traits, movement_of, side_followed
from recorder.analysis.measures import median
from recorder.analysis.session import Analysis
from recorder.analysis.trace import Trace
from streams.games import DEFAULT_GAME, KEYS_SOURCE
from streams.sensors import sensor_of


class _Practice(NamedTuple):
    movement: str
    side: str
    sensor: str
    sized_by: str = ""  # a game that asks for small movements too, so that its range is no match for another's


def practised(analysis: Analysis) -> list[dict[str, Any]]:
    """The keys are described in docs/measures.md. The repetitions add up to the session's."""
    attempts, repetitions = _attempts(analysis), _unseen_repetitions(analysis)
    for practice, own in attempts.items():
        repetitions[practice] += sum(attempt.repetition for attempt in own)
    return [
        practice._asdict() | {"repetitions": count} | _measured(attempts.get(practice, []))
        for practice, count in repetitions.items()
    ]


def _sensor(trace: Trace) -> str:
    name = trace.track.spec.name
    return sensor_of(name) or name[:60]


def _attempts(analysis: Analysis) -> dict[_Practice, list[Attempt]]:
    rounds = [(time, str(event.get("game") or DEFAULT_GAME)[:200]) for time, event in analysis.log.all("round")]
    sizing = {game.game for game in analysis.counts.exercises if any(one.by_size for one in game.repetitions or ())}
    found = defaultdict(list)
    for attempt in analysis.attempts:
        begun = bisect_right(rounds, attempt.time, key=lambda entry: entry[0])
        game = rounds[begun - 1][1] if begun else ""
        where = side_followed(attempt.trace), _sensor(attempt.trace)
        found[_Practice(attempt.movement.name, *where, game if game in sizing else "")].append(attempt)
    return found


def _unseen_repetitions(analysis: Analysis) -> Counter[_Practice]:
    """Those that no attempt stands for: by keys, by reaching, or by a parser that is not installed."""
    declared, found = declared_traits(analysis), Counter[_Practice]()
    sensors = {trace.mapping.key: _sensor(trace) for trace in analysis.traces}
    for one in analysis.counts.repetitions:
        if one not in analysis.counts.attempt_of:
            movement, side = movement_of(one, analysis, declared)
            sensor = KEYS_SOURCE if movement == KEYS_SOURCE else sensors.get(one.source, "")
            found[_Practice(movement, side, sensor)] += 1
    return found


def _measured(attempts: Sequence[Attempt]) -> dict[str, Any]:
    found: dict[str, Any] = {"attempts": len(attempts), "gave_command": sum(attempt.counted for attempt in attempts)}
    if attempts:
        found["calibration"] = fit_id(attempts[-1].trace.mapping.calibration)[:12]
    if sized := [attempt for attempt in attempts if attempt.channel]:
        last = sized[-1]
        sizes = {name: median(one.travels.get(name) for one in sized) or 0.0 for name in last.travels}
        found |= {"channel": last.channel, "unit": last.unit, "sizes": {k: round(v, 3) for k, v in sizes.items()}}
    return found
