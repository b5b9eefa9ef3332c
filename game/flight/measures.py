"""What the report shows of `flight`, from its events."""

from collections.abc import Sequence
from typing import Protocol

from game.flight.course import BIRD_X
from streams.games import Findings, GameMeasure, MissTable, Playback, Stamped, finite

REGIONS = ("Top", "Middle", "Bottom")
LONGEST_PATH = 20_000  # points

_Coin = tuple[float, float, float, bool]  # time, x, y, taken


class _HasEvents(Protocol):
    @property
    def events(self) -> Sequence[Stamped]: ...


def findings(events: Sequence[Stamped]) -> Findings:
    """Targets met, crows, misses by region, and the bird's path."""
    coins, path = _coins(events), _path(events)
    playback = Playback(path[:: 1 + len(path) // LONGEST_PATH], coins, scrolls=True)
    if not coins:
        return Findings(_measures(events), playback=playback)
    regions = MissTable(
        "regions", "Misses by screen region", "Region", "Coins", _by_region(coins),
        "Coins missed in each third of the screen's height; many on one side point to a weak direction.",
        "The bird stays in one column, so this is no test of left or right neglect.",
    )  # fmt: skip
    taken = sum(taken for *_, taken in coins)
    sentence = f"The bird took {taken} of {len(coins)} coin{'s' * (len(coins) != 1)}."
    return Findings(_measures(events), [regions], [sentence], playback)


def coins_by_region(log: _HasEvents) -> list[tuple[str, int, int]]:
    """(region, taken, missed) for each third of the screen's height; nothing without coins."""
    coins = _coins(log.events)
    return _by_region(coins) if coins else []


def _measures(events: Sequence[Stamped]) -> list[GameMeasure]:
    reached = [bool(event.get("taken")) for _, event in _named(events, "coin") if event.get("role") == "target"]
    return [
        GameMeasure(
            "coins_reached", "Coins reached", sum(reached) / len(reached) if reached else None, "share",
            "Of the coins that were targets; those in a row behind them, or left by a crow, are not counted.",
            "The game adapts toward 75%, so a better patient shows in the pace first.",
        ),
        GameMeasure(
            "collisions", "Collisions", len(_named(events, "collision")), "",
            "Crows that were neither shot nor avoided.", "A faster round has more crows.",
        ),
    ]  # fmt: skip


def _named(events: Sequence[Stamped], name: str) -> list[Stamped]:
    return [(time, event) for time, event in events if event.get("event") == name]


def _coins(events: Sequence[Stamped]) -> list[_Coin]:
    return [
        (time, BIRD_X, y, bool(event.get("taken")))
        for time, event in _named(events, "coin")
        if (y := finite(event.get("y"))) is not None
    ]


def _path(events: Sequence[Stamped]) -> list[tuple[float, float, float]]:
    return [(time, BIRD_X, y) for time, event in _named(events, "bird") if (y := finite(event.get("y"))) is not None]


def _by_region(coins: Sequence[_Coin]) -> list[tuple[str, int, int]]:
    thirds = [(min(2, max(0, int(y * 3))), taken) for _, _, y, taken in coins]
    return [(name, thirds.count((third, True)), thirds.count((third, False))) for third, name in enumerate(REGIONS)]
