"""What the report shows of `carry`, from its events."""

from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

from game.carry.rules import GRIP_Y, HOVER_Y, NEST_Y, STUMP
from streams.games import Findings, GameMeasure, MissTable, Playback, Stamped, finite

# The parts of a trip in their order, each with the results that mean that it failed.
PARTS = {"Picking up": ("left",), "Holding": ("dropped", "spilt"), "Letting go": ("late", "unanswered")}

_Trip = Mapping[str, Any]


def findings(events: Sequence[Stamped]) -> Findings:
    """Hold time, steadiness and time to release; where trips failed; and the bird's path."""
    stamped = [(time, event) for time, event in events if event.get("event") == "trip"]
    trips = [trip for _, trip in stamped]
    measures = _measures(trips, sum(event.get("event") == "try" for _, event in events))
    if not trips:
        return Findings(measures)
    delivered = sum(trip.get("result") == "delivered" for trip in trips)
    sentence = f"The bird brought {delivered} of {len(trips)} load{'s' * (len(trips) != 1)} to the nest."
    return Findings(measures, [_by_part(trips)], [sentence], _playback(stamped))


def _values(trips: Sequence[_Trip], key: str) -> list[float]:
    """Two clicks hold nothing and release nothing, so they are left out."""
    return [value for trip in trips if not trip.get("clicks") and (value := finite(trip.get(key))) is not None]


def _measures(trips: Sequence[_Trip], tries: int) -> list[GameMeasure]:
    holds = sorted(seconds for seconds in _values(trips, "held") if seconds > 0)
    variations, releases = _values(trips, "variation"), _values(trips, "release")
    return [
        GameMeasure(
            "hold_time", "Hold time", median(holds[-3:]) if holds else None, "s",
            "The median of the three longest holds, from picking up to the nest or to the drop.",
            "The game asks for longer holds as they succeed, so the patient may be able to do more.",
        ),
        GameMeasure(
            "steadiness", "Steadiness", max(1 - median(variations), 0) if variations else None, "share",
            "100% less the variation of a hold: its standard deviation over its mean. The median of all holds.",
            "A key or a switch has none. Muscle signals vary by themselves: compare sessions with the same sensor.",
        ),
        GameMeasure(
            "release_time", "Time to release", median(releases) if releases else None, "s",
            "The median time from arriving over the nest until the movement was let go.",
            "It includes the parser's delay. The arrival can be seen coming, so it is no reaction time.",
        ),
        GameMeasure("tries", "Tries", tries, "", "Movements too weak to pick up, and holds that ended early."),
    ]  # fmt: skip


def _by_part(trips: Sequence[_Trip]) -> MissTable:
    rows, left = [], len(trips)
    for part, results in PARTS.items():
        failed = sum(trip.get("result") in results for trip in trips)
        left -= failed
        rows.append((part, left, failed))
    return MissTable(
        "parts", "Misses by part of the trip", "Part", "Trips", rows,
        "Each row counts the trips that got so far.",
        "Misses in holding point to weakness or tiring; misses in letting go to a stiff hand.",
    )  # fmt: skip


def _playback(stamped: Sequence[Stamped]) -> Playback:
    path, targets = [], []
    for time, trip in stamped:
        x, y, nest, held, release = (finite(trip.get(key)) for key in ("x", "y", "nest", "held", "release"))
        if x is None or y is None or nest is None or held is None:
            continue
        arrived = time - (release or 0)
        path += [(arrived - held, STUMP[0], GRIP_Y), (arrived, x, y), (time, x, y), (time + 1, STUMP[0], HOVER_Y)]
        targets.append((time, nest, NEST_Y, trip.get("result") == "delivered"))
    return Playback(sorted(path), targets)
