"""Plays the rounds of a recorded session again, from its events alone."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from game.contract import game_named
from game.rules.base import RATE, AnyRound
from game.rules.difficulty import Difficulty
from streams.errors import WingbeatError
from streams.files import validate
from streams.games import DEFAULT_GAME, Repetition, Stamped, repetition_of
from streams.prescription import Limits
from streams.vocabulary import Command

LONGEST = 24 * 3600 * RATE


def replay(events: Iterable[Mapping[str, Any]]) -> list[AnyRound]:
    """Each round as it ended. One that was cut off is played up to its last event."""
    rounds: list[AnyRound] = []
    for number, event in enumerate(events, start=1):
        with _explained(number, event):
            if event.get("event") == "round":
                rounds.append(_begin(event, f"Event {number}"))
            elif rounds:
                _follow(rounds[-1], event)
    return rounds


def recount(events: Sequence[Stamped], rules: type[AnyRound] | None = None) -> list[Repetition]:
    """The repetitions that `rules`, or today's, find in one round. Its own must differ from them in counting only."""
    with _explained(1, events[0][1]):
        played = _begin(events[0][1], "The round", rules or game_named(events[0][1].get("game", DEFAULT_GAME)).rules)
    found = []
    for number, (time, event) in enumerate(events[1:], start=2):
        with _explained(number, event):
            _follow(played, event)
        found += [repetition_of(time, fields) for name, fields in played.drain().events if name == "repetition"]
    return found


@contextmanager
def _explained(number: int, event: Mapping[str, Any]) -> Iterator[None]:
    try:
        yield
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise WingbeatError(
            f"Event {number} ({event.get('event')}) cannot be replayed: {error!r}. Use an unedited recording."
        ) from error


def _begin(event: Mapping[str, Any], place: str, rules: type[AnyRound] | None = None) -> AnyRound:
    name = event.get("game", DEFAULT_GAME)
    game = game_named(name)
    versions = {**game.earlier_rules(), game.rules.version: game.rules}
    if event["rules"] not in versions:
        raise WingbeatError(
            f"{place}: the round was played by version {event['rules']} of the rules, and this Wingbeat has "
            f"version {game.rules.version}. Replay it with the Wingbeat that recorded it."
        )
    rules = rules or versions[event["rules"]]
    return rules(
        validate(game.level, {**event["definition"], "game": name}, place),
        event["seed"],
        map(Command, event["commands"]),
        steer=event["steer"],
        cue_paced=event["cue_paced"],
        difficulty=validate(Difficulty, event["difficulty"], place),
        limits=validate(Limits, event["limits"], place),
        seconds=event["seconds"],
        holds=event.get("holds"),
    )


def _follow(played: AnyRound, event: Mapping[str, Any]) -> None:
    if "tick" not in event and event.get("event") not in ("input", "round_end"):
        return
    if event["tick"] > LONGEST:
        raise ValueError("a round of more than a day")
    while played.tick < event["tick"] and not played.over:
        played.step()
    if event["event"] == "round_end":
        played.finish(event["reason"])
    elif event["event"] == "input":
        _give(played, event)


def _give(played: AnyRound, event: Mapping[str, Any]) -> None:
    source = event.get("source", "")
    if "command" in event:
        played.press(event["command"], repeat=event.get("repeat", False), source=source, time=event.get("time"))
    elif "short" in event:
        played.fall_short(event["short"], source)
    elif "efforts" in event:
        played.exert(event["efforts"], event["held"], source)
    elif "place" in event:
        x, y = event["place"]
        played.point(x, y, source)
    else:
        played.steer(event["height"], source)
