"""What the report shows of `reach`, from its events. docs/reach.md defines each measure."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mean, median

from game.reach.area import HOME
from streams.games import Findings, GameMeasure, MissTable, Playback, Stamped, finite

REGIONS = ("Upper left", "Lower left", "Upper right", "Lower right")
LONGEST_PATH = 20_000  # points


@dataclass(frozen=True)
class _Target:
    time: float
    x: float
    y: float
    taken: bool
    sector: float | None
    seconds: float | None
    furthest: float | None

    @property
    def side(self) -> str:
        return "left" if self.x < HOME[0] else "right"

    @property
    def region(self) -> str:
        return f"{'Upper' if self.y < HOME[1] else 'Lower'} {self.side}"


def findings(events: Sequence[Stamped]) -> Findings:
    """The area reached, and time and misses by region."""
    targets, path = _targets(events), _path(events)
    playback = Playback(path[:: 1 + len(path) // LONGEST_PATH], [(t.time, t.x, t.y, t.taken) for t in targets])
    measures = [_area(targets), *(_time(targets, side) for side in ("left", "right"))]
    measures += [_misses(targets, side) for side in ("left", "right")]
    if not targets:
        return Findings(measures, playback=playback)
    sentence = f"{sum(target.taken for target in targets)} of {len(targets)} targets were reached in time."
    return Findings(measures, [_by_region(targets)], [sentence], playback)


def _area(targets: Sequence[_Target]) -> GameMeasure:
    furthest: dict[float, float] = {}
    for target in targets:
        if target.sector is not None and target.furthest is not None:
            furthest[target.sector] = max(furthest.get(target.sector, 0.0), min(target.furthest, 1.0))
    return GameMeasure(
        "area_reached", "Area reached", mean(far**2 for far in furthest.values()) if furthest else None, "share",
        "Of the playing field, from the furthest reach toward a target in each direction that had one.",
        "The field is scaled to the calibration, whose own reach is about 70% of it. Leaning the trunk counts too.",
    )  # fmt: skip


def _time(targets: Sequence[_Target], side: str) -> GameMeasure:
    times = [target.seconds for target in targets if target.side == side and target.seconds is not None]
    return GameMeasure(
        f"time_{side}", f"Time to the {side}", median(times) if times else None, "s",
        f"The median time from a target's appearing on the {side} until the bird is on it.",
        "Targets that were never reached are left out; see the misses.",
    )  # fmt: skip


def _misses(targets: Sequence[_Target], side: str) -> GameMeasure:
    missed = [not target.taken for target in targets if target.side == side]
    return GameMeasure(
        f"misses_{side}", f"Misses on the {side}", sum(missed) / len(missed) if missed else None, "share",
        f"Of the targets on the {side}, those not picked in time.",
        "A difference between the sides may be neglect or weakness; it is no diagnosis.",
    )  # fmt: skip


def _by_region(targets: Sequence[_Target]) -> MissTable:
    results = [(target.region, target.taken) for target in targets]
    rows = [(region, results.count((region, True)), results.count((region, False))) for region in REGIONS]
    return MissTable(
        "regions", "Misses by screen region", "Region", "Targets", rows,
        "Targets not picked in time, in each quarter of the screen as the patient sees it.",
        "The side with more misses is given more targets.",
    )  # fmt: skip


def _targets(events: Sequence[Stamped]) -> list[_Target]:
    found = []
    for time, event in events:
        x, y = finite(event.get("x")), finite(event.get("y"))
        if event.get("event") == "trip" and x is not None and y is not None:
            sector, seconds, furthest = (finite(event.get(key)) for key in ("sector", "seconds", "furthest"))
            found.append(_Target(time, x, y, event.get("taken") is True, sector, seconds, furthest))
    return found


def _path(events: Sequence[Stamped]) -> list[tuple[float, float, float]]:
    path = []
    for time, event in events:
        place = event.get("place") if event.get("event") == "input" else None
        if isinstance(place, list) and len(place) == 2:
            x, y = map(finite, place)
            path += [] if x is None or y is None else [(time, x, y)]
    return path
