"""Finding attempts in the effort, and why those that gave no command did not."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np

from parsers.verdict import gains_of
from recorder.analysis.signals import gap_indices
from recorder.analysis.trace import Trace
from streams.model import Floats
from streams.movements import Movement
from streams.traits import traits_of
from streams.vocabulary import ATTEMPT, MARKER_OF, Command

RELEASE = 0.6  # of the attempt level: tremor about the level does not start one attempt after another
DIP = 0.4  # of the effort on both sides: letting go this far and trying again is a new attempt
BRIEFEST = 0.08  # seconds; anything shorter that gave no command is a glitch of the sensor
MARKER_SECONDS = 0.5
AT_REST = 0.05
HALT_SECONDS = 0.25  # a finger that spends less than this at rest only passed through

Outcome = Literal["counted", "short", "unreleased", "lost", "unconfirmed", "standby", "unheard"]


@dataclass(eq=False)
class Attempt:
    """One movement. `first`, `top` and `last` index the trace; `peak` is its highest effort."""

    trace: Trace
    command: Command  # the parser's own
    first: int
    top: int
    last: int
    start: float
    time: float  # of its command, or else of its peak
    stop: float
    peak: float | None  # None from a parser that tells no effort
    outcome: Outcome
    onset: float  # when it left rest, a little before `start`
    speed: float | None = None  # peak, in calibrated ranges a second
    sparc: float | None = None
    travel: float | None = None  # of the channel that shows this movement best, in that channel's unit
    travel_speed: float | None = None
    channel: str = ""
    unit: str = ""
    reaction: float | None = None
    repetition: bool = False  # it also did what the game asked
    sized_by_game: bool = False  # the game asked for its size, so it tells nothing of range or of the threshold
    cue: str = ""  # of the single finger that made it, where the game has told
    travels: dict[str, float] = field(default_factory=dict)  # `travel` of `channel` and the others, by label

    @property
    def counted(self) -> bool:
        """Whether it gave a command."""
        return self.outcome == "counted"

    @cached_property
    def gain(self) -> float:
        """By how much a quick check had scaled its effort up."""
        return gains_of(self.trace.mapping.calibration).get(self.command, 1.0)

    @property
    def size(self) -> float | None:
        """Its peak as a share of the calibrated range, without a quick check's help."""
        return None if self.peak is None else self.peak / self.gain

    @property
    def movement(self) -> Movement:
        """What the person did."""
        return traits_of(self.trace).movement(self.cue or self.command)

    @property
    def key(self) -> Command:
        """The key that it was meant to press."""
        return self.trace.key_of(self.command)

    @property
    def threshold(self) -> float:
        """The threshold in force."""
        return self.trace.threshold(self.command, self.time)


def find_attempts(traces: Sequence[Trace], markers: Sequence[tuple[float, str]]) -> list[Attempt]:
    """All attempts in time order. A movement that several commands or sensors saw is one attempt."""
    found = [attempt for trace in traces for command in trace.commands for attempt in _of_command(trace, command)]
    for key in Command:
        if len({trace.mapping.key for trace in traces if key in trace.mapping.commands}) > 1:
            marked = sorted(time for time, marker in markers if marker == MARKER_OF[key])
            for attempt in found:  # fusion listens to one source at a time, and the markers tell when it did
                if attempt.key == key and attempt.counted and not attempt.trace.continuous:
                    after = bisect_left(marked, attempt.time - MARKER_SECONDS)
                    if after == len(marked) or marked[after] > attempt.time + MARKER_SECONDS:
                        attempt.outcome = "standby"
    return _distinct(found)


def _of_command(trace: Trace, command: Command) -> Iterator[Attempt]:
    times, effort = trace.times, trace.efforts[:, trace.commands.index(command)]
    presses = np.sort([press.time for press in trace.presses if press.command == command])
    rows = np.searchsorted(times, presses)
    unexplained = np.ones(len(presses), dtype=bool)
    # Under a very low threshold a smaller movement gives a command, so it must count as an attempt too.
    level = min(ATTEMPT, *(thresholds[command] for _, thresholds in trace.thresholds))
    broken = np.isnan(np.r_[effort[1:], 0.0]) if len(effort) else np.zeros(0, dtype=bool)  # signal ends after it
    if not trace.sparse:
        broken[gap_indices(times, 0)] = True
    for begin, end in _without_tremor(_excursions(effort, broken, level), times, effort, broken, level):
        # Only a position dips because the person let go; muscle and brain signals waver while they are held.
        cuts = [begin + cut for cut in _dips(effort[begin:end])] if traits_of(trace).kinematic else []
        for earlier, later in pairwise(rows[np.searchsorted(rows, begin) : np.searchsorted(rows, end)].tolist()):
            bottom = earlier + int(np.argmin(effort[earlier : later + 1]))
            let_go = earlier < bottom < later and effort[bottom] < trace.threshold(command, times[bottom])
            if let_go and not any(earlier < cut <= later for cut in cuts):
                cuts.append(bottom)
        for first, after in pairwise([begin, *sorted(cuts), end]):
            top = first + int(np.argmax(effort[first:after]))
            stop = float(times[after - 1] if broken[after - 1] or after == len(times) else times[after])
            own = slice(int(np.searchsorted(presses, times[first])), int(np.searchsorted(presses, stop, "right")))
            fired = presses[own][unexplained[own]]
            unexplained[own] = False
            peak, time = float(effort[top]), float(fired[0] if len(fired) else times[top])
            reached = peak >= trace.threshold(command, time)
            outcome: Outcome
            if len(fired) or (trace.continuous and reached):
                outcome = "counted"
            elif stop - times[first] < BRIEFEST or peak <= level:
                continue
            elif reached and first > begin:
                outcome = "unreleased"
            elif broken[after - 1] or (first and broken[first - 1]):
                outcome = "lost"
            else:
                outcome = "unconfirmed" if reached else "short"
            start = float(times[first])
            yield Attempt(trace, command, first, top, after - 1, start, time, stop, peak, outcome, start)
    for time in presses[unexplained].tolist():
        yield Attempt(trace, command, 0, 0, 0, time, time, time, None, "counted", time)


def _excursions(effort: Floats, broken: np.ndarray, level: float) -> Iterator[tuple[int, int]]:
    """Index ranges from passing `level` until the effort is back near rest or the signal ends."""
    raised = effort > RELEASE * level
    joined = raised[:-1] & raised[1:] & ~broken[:-1]
    if not raised.any():
        return
    begins, ends = np.flatnonzero(raised & ~np.r_[False, joined]), np.flatnonzero(raised & ~np.r_[joined, False]) + 1
    for begin, end in zip(begins.tolist(), ends.tolist(), strict=True):
        if (beyond := effort[begin:end] >= level).any():
            yield begin + int(np.argmax(beyond)), end


def _without_tremor(
    excursions: Iterable[tuple[int, int]], times: Floats, effort: Floats, broken: np.ndarray, level: float
) -> list[tuple[int, int]]:
    """A slow movement takes long to pass `level`, so a tremor crosses it many times. Those crossings are joined."""
    joined: list[tuple[int, int]] = []
    for begin, end in excursions:
        if joined:
            between = slice(joined[-1][1] - 1, begin)
            brief = times[begin] - times[between.start] < HALT_SECONDS
            if brief and not broken[between].any() and effort[between].min() > AT_REST * level / ATTEMPT:
                begin = joined.pop()[0]
        joined.append((begin, end))
    return joined


def _dips(effort: Floats) -> list[int]:
    """Where, within one excursion, the person let go part of the way and tried again."""
    fallen = np.maximum.accumulate(effort) - effort
    if not ((fallen >= ATTEMPT) & (np.maximum.accumulate(effort[::-1])[::-1] - effort >= ATTEMPT)).any():
        return []
    cuts, high, low, bottom = [], 0.0, 0.0, 0
    for index, value in enumerate(effort.tolist()):
        if high - low >= max(ATTEMPT, DIP * high) and value - low >= max(ATTEMPT, DIP * value):
            cuts.append(bottom)
            high = low = value
        elif value > high:
            high = low = value
        elif value < low:
            low, bottom = value, index
    return cuts


def _distinct(attempts: list[Attempt]) -> list[Attempt]:
    """Drop the echoes: a fist also bends the index finger, and two sensors can watch one hand."""
    attempts.sort(key=lambda attempt: attempt.start)
    echoes: set[Attempt] = set()
    running: list[Attempt] = []
    for attempt in attempts:
        running = [other for other in running if other.stop >= attempt.start and other not in echoes]
        for other in running:
            lesser, greater = sorted((attempt, other), key=lambda one: (one.counted, one.peak or 0))
            if _echoes(lesser, greater):
                echoes.add(lesser)
        running.append(attempt)
    for trace in {attempt.trace for attempt in attempts if traits_of(attempt.trace).kinematic}:
        own = (attempt for attempt in attempts if attempt.trace is trace and attempt not in echoes)
        echoes.update([attempt for before, attempt in pairwise(own) if _overshoots(before, attempt)])
    return sorted((attempt for attempt in attempts if attempt not in echoes), key=lambda attempt: attempt.time)


def _overshoots(before: Attempt, attempt: Attempt) -> bool:
    """A finger that is let go swings a little past rest. That is the end of a movement, not a try at another."""
    small = (attempt.peak or 0) < (before.peak or 0) / 3
    opposite = {before.command, attempt.command} == {Command.UP, Command.DOWN}
    if not (opposite and small) or attempt.counted or attempt.start - before.stop > 4 * HALT_SECONDS:
        return False
    between = slice(before.last, attempt.first)
    resting = attempt.trace.times[between][attempt.trace.efforts[between].max(axis=1) < AT_REST]
    return not len(resting) or bool(resting[-1] - resting[0] < HALT_SECONDS)


def _echoes(lesser: Attempt, greater: Attempt) -> bool:
    if lesser.trace is greater.trace and lesser.command == greater.command:
        return False
    if lesser.counted:
        return lesser.key == greater.key and abs(lesser.time - greater.time) <= 2 * MARKER_SECONDS
    if traits_of(greater.trace).imagined and lesser.trace is not greater.trace and lesser.key != greater.key:
        return False
    return greater.start <= lesser.time <= greater.stop
