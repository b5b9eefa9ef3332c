"""Plays the rounds of a recorded session again, from its events alone."""

from collections.abc import Iterable, Mapping
from typing import Any

from game.rules.course import RATE
from game.rules.difficulty import Difficulty
from game.rules.level import Level
from game.rules.round import RULES_VERSION, Round
from streams.errors import WingbeatError
from streams.files import validate
from streams.prescription import Limits
from streams.vocabulary import Command

LONGEST = 24 * 3600 * RATE


def replay(events: Iterable[Mapping[str, Any]]) -> list[Round]:
    """Each round as it ended. One that was cut off is played up to its last event."""
    rounds: list[Round] = []
    for number, event in enumerate(events, start=1):
        try:
            if event.get("event") == "round":
                rounds.append(_begin(event, f"Event {number}"))
            elif rounds and event.get("event") in ("input", "coin", "collision", "round_end"):
                _follow(rounds[-1], event)
        except (KeyError, TypeError, ValueError) as error:
            raise WingbeatError(
                f"Event {number} ({event.get('event')}) cannot be replayed: {error!r}. Use an unedited recording."
            ) from error
    return rounds


def _begin(event: Mapping[str, Any], place: str) -> Round:
    if event["rules"] != RULES_VERSION:
        raise WingbeatError(
            f"{place}: the round was played by version {event['rules']} of the rules, and this Wingbeat has "
            f"version {RULES_VERSION}. Replay it with the Wingbeat that recorded it."
        )
    return Round(
        validate(Level, event["definition"], place),
        event["seed"],
        map(Command, event["commands"]),
        steer=event["steer"],
        cue_paced=event["cue_paced"],
        difficulty=validate(Difficulty, event["difficulty"], place),
        limits=validate(Limits, event["limits"], place),
        seconds=event["seconds"],
    )


def _follow(played: Round, event: Mapping[str, Any]) -> None:
    if event["tick"] > LONGEST:
        raise ValueError("a round of more than a day")
    while played.tick < event["tick"] and not played.over:
        played.step()
    if event["event"] == "round_end":
        played.finish(event["reason"])
    elif event["event"] == "input" and "command" in event:
        played.press(event["command"])
    elif event["event"] == "input":
        played.steer(event["height"])
