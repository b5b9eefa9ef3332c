"""Whose play a recording holds, and which, so that two recorders' copies of it can be matched."""

import hashlib
import json
from collections.abc import Iterable

from recorder.analysis.log import Event, Log

# One launch of the game keeps its seed from Play to Play. The ticks of the first inputs are never the same twice.
INPUTS = 10


def players(events: Iterable[tuple[float, Event]]) -> list[str]:
    """The profile ids that the game named, in order. A live recording can run through several sessions."""
    named = (event.get("profile") for _, event in events if event.get("event") == "start")
    return list(dict.fromkeys(name[:200] for name in named if isinstance(name, str) and name))


def plays(log: Log) -> list[str]:
    """A fingerprint of each session in the recording, made of the game's own words and of no recorder's clock."""
    openings: list[list[Event]] = []
    for _, event in log.events:
        if event.get("event") == "start":
            openings.append([event])
        elif event.get("event") == "input" and openings and len(openings[-1]) <= INPUTS:
            openings[-1].append(event)
    return [hashlib.sha256(json.dumps(one).encode()).hexdigest()[:12] for one in openings if len(one) > INPUTS]
