"""How well a parser's commands answer the cues of a recording."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

from parsers.stored import Calibration, Settings
from streams.model import Run
from streams.vocabulary import Action, Press, cued_command

SETTLED_SECONDS = 1.0
S = TypeVar("S", bound=Settings)


class Scorable(Protocol):
    """All that scoring needs of a parser."""

    def run(self, run: Run) -> Sequence[Action]: ...


@dataclass(frozen=True)
class Tally:
    """`false` counts every command but the first right one of a trial; `delays` are seconds from cue to hit."""

    trials: int = 0
    hits: int = 0
    false: int = 0
    delays: tuple[float, ...] = ()

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.trials + other.trials, self.hits + other.hits, self.false + other.false, self.delays + other.delays
        )


def tally(actions: Sequence[Action], run: Run, grace: float = 1.0) -> Tally:
    """A trial is hit when the first command from its cue until `grace` seconds after it is the right one."""
    presses = [action for action in actions if isinstance(action, Press)]
    trials, delays, used = 0, [], set()
    for start, stop, cue in run.spans():
        if command := cued_command(cue):
            trials += 1
            first = next((p for p in presses if start <= p.time < stop + grace and p not in used), None)
            if first and first.command == command:
                used.add(first)
                delays.append(first.time - start)
    return Tally(trials, len(delays), len(presses) - len(delays), tuple(delays))


def score(parser: Scorable, run: Run, grace: float = 1.0) -> Tally:
    """Run a fresh parser over a cued recording, and count its hits and unasked commands.

    A command may come up to `grace` seconds after its cue has ended.
    """
    return tally(parser.run(run), run, grace)


def settled(run: Run) -> Run:
    """A quick check from just before its first movement: until then, the one that chose Play may still be ending."""
    first = next((start for start, _, cue in run.spans() if cued_command(cue)), -math.inf)
    return Run(run.track.between(first - SETTLED_SECONDS, math.inf), run.cues)


def once_only(settings: S) -> S:
    """The settings for counting: a repeat while a movement is held is no unasked command."""
    repeats = "repeat_seconds" in type(settings).model_fields
    return settings.model_copy(update={"repeat_seconds": 0}) if repeats else settings


def judged(
    parser: Callable[[S, Calibration, float], Scorable], settings: S, calibration: Calibration, runs: Sequence[Run]
) -> Calibration:
    """The calibration with its result on its own recordings, for parsers whose movements are plain to see.

    End `fit` with `return judged(cls, settings, calibration, runs)`: it sets `usable`, `summary` and `figures`.
    """
    settings = once_only(settings)
    total = sum((score(parser(settings, calibration, run.track.spec.rate), run) for run in runs), Tally())
    usable = total.hits > total.trials / 2 and total.false < total.hits
    summary = f"{total.hits} of {total.trials} movements were recognised, with {total.false} unasked commands."
    if not usable:
        summary += " That is no better than chance. Check the sensor, rest between movements, and calibrate again."
    return calibration.model_copy(
        update={
            "usable": usable,
            "summary": f"{summary} {calibration.summary}".strip(),
            "figures": {"trials": total.trials, "hits": total.hits, "false": total.false, **calibration.figures},
        }
    )
