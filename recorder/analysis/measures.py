"""Measures of a whole session. Each is None where the recording cannot tell."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from recorder.analysis.attempts import Attempt
from recorder.analysis.session import Analysis
from recorder.analysis.signals import gap_indices
from streams.traits import Traits, traits_of
from streams.vocabulary import ATTEMPT, Command

FEWEST_FOR_FATIGUE = 9
WANTED_SUCCESS = 0.75


@dataclass(frozen=True)
class Tries:
    """The attempts at one command of one source."""

    source: str
    command: Command
    key: Command
    threshold: float  # at the session's end
    attempts: list[Attempt]
    traits: Traits = field(default_factory=Traits)

    @property
    def commanded(self) -> int:
        """How many gave a command."""
        return sum(attempt.counted for attempt in self.attempts)

    @property
    def repetitions(self) -> int:
        """How many also did what the game asked."""
        return sum(attempt.repetition for attempt in self.attempts)

    def typical(self, measure: str) -> float | None:
        """The median of one of the attempts' measures."""
        return median(getattr(attempt, measure) for attempt in self.attempts)

    def at_threshold(self) -> "Tries":
        """Those that were meant to reach the threshold."""
        return replace(self, attempts=[attempt for attempt in self.attempts if not attempt.sized_by_game])

    def counted_at(self, threshold: float) -> int:
        """How many would have given a command at this threshold. Those that failed for another reason still fail."""
        return sum(
            attempt.outcome in ("counted", "short") and (attempt.peak is None or attempt.peak >= threshold)
            for attempt in self.attempts
        )

    def easier_threshold(self) -> float | None:
        """The highest threshold, in steps of 5%, that brings success to 75%, if it is now under 70%."""
        if len(self.attempts) < 5 or self.commanded >= 0.7 * len(self.attempts):
            return None
        lower = (step / 20 for step in range(int(self.threshold * 20), round(ATTEMPT * 20), -1))
        wanted = WANTED_SUCCESS * len(self.attempts)
        return next((value for value in lower if value < self.threshold and self.counted_at(value) >= wanted), None)


def median(values: Iterable[float | None]) -> float | None:
    """The median of the values that are known."""
    known = [value for value in values if value is not None]
    return statistics.median(known) if known else None


def movements(analysis: Analysis) -> list[Tries]:
    """Every command of every source, also those never tried."""
    latest = {(trace.mapping.key, command): trace for trace in analysis.traces for command in trace.commands}
    return [
        Tries(
            source,
            command,
            trace.key_of(command),
            trace.threshold(command, np.inf),
            [a for a in analysis.attempts if (a.trace.mapping.key, a.command) == (source, command)],
            traits_of(trace),
        )
        for (source, command), trace in latest.items()
    ]


def sized(attempts: Iterable[Attempt]) -> list[Attempt]:
    """The attempts whose peak is a size. A classifier's certainty or a pose that is on or off has none.

    A size that the game asked for is left out: it would pass for lost range or for fatigue.
    """
    own = (attempt for attempt in attempts if not attempt.sized_by_game)
    return [attempt for attempt in own if attempt.peak is not None and traits_of(attempt.trace).kinematic]


def thirds(attempts: Sequence[Attempt]) -> list[Sequence[Attempt]]:
    """The first, middle and last third of the attempts; nothing if they are too few to compare."""
    size = len(attempts) // 3
    return [attempts[:size], attempts[size:-size], attempts[-size:]] if len(attempts) >= FEWEST_FOR_FATIGUE else []


def fatigue(analysis: Analysis) -> float | None:
    """Change of range from the first third to the last. Each movement is held against itself, then weighed."""
    changes, weights = [], []
    for movement in movements(analysis):
        if parts := thirds(sized(movement.attempts)):
            early, late = (median(attempt.size for attempt in part) for part in (parts[0], parts[-1]))
            if early and late:
                changes.append(late / early - 1)
                weights.append(len(parts[0]))
    return float(np.average(changes, weights=weights)) if changes else None


def signal_share(analysis: Analysis) -> float | None:
    """The share of playing time, pauses for a lost signal included, in which the least reliable source had one."""
    log = analysis.log
    spans = np.array(log.exercise + [(start, stop) for start, stop, reason in log.pauses if reason == "signal"])
    present: dict[str, float] = {}
    for trace in analysis.traces:
        if not len(spans) or trace.sparse:
            continue
        if not len(trace.track.times):
            present.setdefault(trace.mapping.key, 0.0)
        elif len(trace.times) > 1:
            steps = np.diff(trace.times) * ~np.isnan(trace.efforts[:-1]).all(axis=1)
            steps[gap_indices(trace.times, 0)] = 0
            seconds = np.diff(np.interp(spans, trace.times, np.r_[0, np.cumsum(steps)])).sum()
            present[trace.mapping.key] = present.get(trace.mapping.key, 0.0) + float(seconds)
    return min(1.0, min(present.values()) / float(np.diff(spans).sum())) if present else None
