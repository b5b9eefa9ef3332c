"""Where the movements are in a cued recording. A patient answers late, briefly or not at all, and lets go slowly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from parsers.activity import BACK, BLOCK_SECONDS, CLEAR, PARTLY_BACK, SECOND, SMOOTHING, MovementSignal, beyond_noise
from parsers.stiffness import origin
from streams.model import Floats, Run
from streams.vocabulary import END, REST

LATEST_SECONDS = 5.5  # from a cue to the middle of its movement's way out, if the cue itself is shorter
EARLY_SECONDS = 0.6  # those who keep a beat start this long before the cue
CHANGE_SECONDS = 0.5  # with no rest between two cues, the first movement is still ending this long into the second
OVERRUN_SECONDS = 1.5  # a late movement may still be growing this long into the next cue
BRIEF = 10.0  # noise and drift over a second are under this many times their quietest quarters
STRAY = 0.25  # a trial under this share of the others of its cue is a twitch or drift
LOOSEN_SECONDS = 8.0  # a joint that has stuck takes at least this long to creep back
STUCK = 0.85  # of a movement: a joint that has come back this far and stays has let go
AGREE = 0.9  # the cosine between two trials of one movement


@dataclass(frozen=True, eq=False)
class Trial:
    """One cue, shown from `asked` to `until`, and the movement that answered it.

    The body left rest at `onset`, was beyond half of the movement from `start` to `stop`, and had let go at `settled`.
    `change` is the movement less rest, in the signal's numbers. If none `came`, the times are the cue's.
    """

    cue: str
    asked: float
    until: float
    came: bool
    onset: float
    start: float
    stop: float
    settled: float
    change: Floats
    ways: tuple[Floats, Floats] | None = None  # of a posture: its peak less the rest before, and less the rest after


def find_trials(run: Run, signal: MovementSignal | None = None) -> list[Trial]:
    """A trial for each cue other than `rest`, in order."""
    signal = signal or MovementSignal(run.track.spec)
    spans, smoothed = list(run.spans()), _smoothed(run, signal)
    trials = _searched(spans, _TrialSearch(*smoothed, signal.posture))
    if not signal.posture or len(trials) < 2 or _agreeing(trials) == len(trials):
        return trials
    # A hand that is a whole cue behind seems to answer each cue at once, with the movement of the cue before.
    lag = float(np.median(np.diff([trial.asked for trial in trials]))) / 2
    if trials[0].came and trials[0].onset < trials[0].asked + lag:
        return trials  # a later search would take each release for a movement
    later = [(start + lag, stop + lag, cue) for start, stop, cue in spans]
    behind = _searched(later, _TrialSearch(*smoothed, signal.posture))
    return behind if _agreeing(behind) == len(behind) else trials


def _agreeing(trials: Sequence[Trial]) -> int:
    """How many trials came, and went the same way as another of their cue."""
    ways = [(trial, trial.change / np.linalg.norm(trial.change)) for trial in trials if trial.came]
    return sum(
        any(other is not trial and other.cue == trial.cue and way @ its > AGREE for other, its in ways)
        for trial, way in ways
    )


def _searched(spans: Sequence[tuple[float, float, str]], search: "_TrialSearch") -> list[Trial]:
    asked = [index for index, span in enumerate(spans) if span[2] != REST]
    trials = []
    for index, following in zip(asked, [*asked[1:], None], strict=False):
        rested = index == 0 or spans[index - 1][2] == REST
        trials.append(search.next(*spans[index], math.inf if following is None else spans[following][0], rested))
    return [_missed(trial) if _stray(trial, trials) else trial for trial in trials]


def aligned(run: Run, trials: Sequence[Trial], without: Sequence[Trial] = ()) -> Run:
    """The run with each cue moved to where its movement is beyond half its size.

    The ways out and back, trials that never came and those in `without` lie under `end` cues, which `spans` skips.
    """
    cues = [(run.cues[0][0], REST)] if run.cues else []
    for trial in trials:
        used = trial.came and trial not in without
        cues += [(trial.onset, END), (trial.start, trial.cue if used else END), (trial.stop, END)]
        cues.append((trial.settled, REST))
    if run.cues and run.cues[-1][1] == END:
        cues.append((max(run.cues[-1][0], cues[-1][0]), END))
    # Where two trials overlap, the later one's times stand.
    times = np.minimum.accumulate([time for time, _ in reversed(cues)])[::-1].tolist()
    return Run(run.track, [(time, cue) for time, (_, cue) in zip(times, cues, strict=True)])


def _missed(trial: Trial) -> Trial:
    asked, until = trial.asked, trial.until
    return replace(trial, came=False, onset=asked, start=asked, stop=until, settled=until, change=trial.change * 0)


def _stray(trial: Trial, trials: Sequence[Trial]) -> bool:
    sizes = [np.linalg.norm(other.change) for other in trials if other.came and other.cue == trial.cue]
    return trial.came and bool(np.linalg.norm(trial.change) < STRAY * np.median(sizes))


def _smoothed(run: Run, signal: MovementSignal) -> tuple[Floats, Floats, Floats]:
    """Even times, the signal there with its gaps bridged and no delay, and the least change that is a movement."""
    from scipy.ndimage import convolve1d

    rows = signal.of(run.track.times, np.asarray(run.track.values, dtype=np.float64))
    # Only near the cues: one stray time stamp must not make the grid endless.
    first, last = (run.cues[0][0] - 2, run.cues[-1][0] + 60) if run.cues else (0.0, 0.0)
    near = (run.track.times >= first) & (run.track.times <= last) & np.isfinite(rows).any(axis=1)
    if not near.any():
        return np.zeros(1), np.zeros((1, rows.shape[1])), np.ones(rows.shape[1])
    times, rows = run.track.times[near], rows[near]
    blocks = ((times - times.min()) / BLOCK_SECONDS).astype(int)
    grid = np.arange(blocks.max() + 1)
    means = np.zeros((len(grid), rows.shape[1]))
    for column, values in enumerate(rows.T):
        if (known := np.isfinite(values)).any():
            counts, sums = np.bincount(blocks[known]), np.bincount(blocks[known], values[known])
            means[:, column] = np.interp(grid, np.flatnonzero(counts), sums[counts > 0] / counts[counts > 0])
    smooth = convolve1d(means, SMOOTHING, axis=0, mode="reflect")
    # Somebody brisk never rests for a whole second, and their movement must not be taken for noise.
    noise = np.minimum(_spread(smooth, blocks, SECOND, 0.2), BRIEF * _spread(smooth, blocks, SECOND // 4, 0.1))
    least = np.maximum(1.5 * CLEAR * noise, signal.smallest(rows))
    return times.min() + (grid + 0.5) * BLOCK_SECONDS, smooth, least


def _spread(smooth: Floats, blocks: np.ndarray, length: int, share: float) -> Floats:
    """Each channel's spread in the quietest share of the windows of this many blocks."""
    starts = [block for block in range(0, len(smooth), length // 2) if block in blocks]
    return np.asarray(np.quantile([smooth[block : block + length].std(axis=0) for block in starts], share, axis=0))


class _TrialSearch:
    """Goes through the cues in order, and measures each movement from where the one before it came to rest."""

    def __init__(self, times: Floats, postures: Floats, least: Floats, sticks: bool) -> None:
        self.times, self.postures, self.least, self.sticks = times, postures, least, sticks
        self.home: Floats | None = None  # the first rest, if joints may stick on their way back to it
        self.free = 0  # the block at which the last movement was over
        self.rest: Floats | None = None

    def next(self, asked: float, until: float, cue: str, following: float, rested: bool) -> Trial:
        """The trial of this cue; the next movement is asked for at `following`."""
        missed = Trial(cue, asked, until, False, asked, asked, until, until, np.zeros(len(self.least)))
        changed = min(asked + CHANGE_SECONDS, (asked + until) / 2)
        first = max(self._at(asked - EARLY_SECONDS), self.free) if rested else self._at(changed)
        if rested or self.rest is None:
            self.rest = np.median(self.postures[max(self.free, first - SECOND // 2) : first + 1], axis=0)
        if self.sticks and self.home is None:
            self.home = self.rest
        deadline = min(max(until + 1, asked + LATEST_SECONDS), following + 0.2)
        last = self._at(until if following <= until else deadline + OVERRUN_SECONDS)
        changes = self.postures[first : last + 1] - self.rest
        doubtful = self._at(min(until, following - EARLY_SECONDS))
        found = self._largest(self._without_loosening(changes), self._at(deadline) - first, doubtful - first)
        if found is None:
            return missed
        # A movement that runs into the next one must not take that one's shape.
        held = changes[found : found + round((until - asked + 1) * SECOND)]
        distances = beyond_noise(held, self.least)
        fallen = np.flatnonzero(distances < 0.3 * np.maximum.accumulate(distances))
        held, distances = (part[: fallen[0]] if len(fallen) else part for part in (held, distances))
        change = np.median(held[distances >= 0.8 * distances.max()], axis=0)
        if not (np.abs(change) >= self.least).any():
            return missed
        edges = self._edges(change, first, first + found + int(np.argmax(distances)), until, following)
        onset, start, stop, settled = self.times[edges].tolist()
        if self.home is None or following <= until:
            return Trial(cue, asked, until, True, onset, start, stop, settled, change)
        peak, after = self.rest + change, self.postures[self.free]
        change = peak - origin(self.home, self.rest, after)
        if not (np.abs(change) >= self.least).any():
            return missed
        return Trial(cue, asked, until, True, onset, start, stop, settled, change, (peak - self.rest, peak - after))

    def _at(self, time: float) -> int:
        return min(int(np.searchsorted(self.times, time)), len(self.times) - 1)

    def _without_loosening(self, changes: Floats) -> Floats:
        """A stiff hand that creeps back toward its first rest makes no movement."""
        assert self.rest is not None
        if self.home is None or not (way := self.home - self.rest).any():
            return changes
        most = np.minimum(np.arange(len(changes)) * BLOCK_SECONDS / LOOSEN_SECONDS, 1)
        return changes - np.outer(np.clip(changes @ way / (way @ way), 0, most), way)

    def _shares(self, change: Floats, top: int) -> list[float]:
        """How far each block is along this movement. A stiff hand may come back toward its first rest instead."""
        assert self.rest is not None
        shares = (self.postures - self.rest) @ change / (change @ change)
        if self.home is not None:
            way = self.rest + change - self.home
            if np.linalg.norm(way) > STRAY * np.linalg.norm(change):
                shares[top:] = np.minimum(shares[top:], (self.postures[top:] - self.home) @ way / (way @ way))
        listed: list[float] = shares.tolist()
        return listed

    def _largest(self, changes: Floats, deadline: int, doubtful: int) -> int | None:
        """Where the largest movement that began in time passes half its size.

        One after `doubtful` counts less: it may be the jerk of letting go, or the next movement begun early.
        """
        from scipy.signal import find_peaks

        distances = np.r_[0, beyond_noise(changes, self.least), 0]
        peaks, shape = find_peaks(distances, prominence=0)
        found = []
        for peak, prominence in zip(peaks.tolist(), shape["prominences"].tolist(), strict=True):
            rise = int(np.flatnonzero(distances[:peak] < distances[peak] / 2)[-1])
            if rise <= deadline and prominence >= 0.3 * distances[peak]:
                clear = bool((np.abs(changes[peak - 1]) >= self.least).any())
                found.append((clear, prominence * (1 if rise <= doubtful else STRAY), rise))
        return max(found)[2] if found else None

    def _edges(self, change: Floats, first: int, top: int, until: float, following: float) -> list[int]:
        """The blocks of onset, start, stop and settling, by how far the signal is along this movement."""
        shares = self._shares(change, top)
        end = self._at(until if following <= until else following + LATEST_SECONDS)
        start = stop = top
        while start > first and shares[start - 1] >= 0.5:
            start -= 1
        onset = start
        while onset > first and shares[onset] > BACK / 4:
            if shares[onset] <= BACK and shares[onset - 1] >= shares[onset]:
                break
            onset -= 1
        while stop < end and shares[stop] >= 0.5:
            let_go = self.times[stop] > until and shares[stop] < PARTLY_BACK * shares[top]
            if let_go and not self._falling(shares, stop):
                break  # a stiff hand comes no further back
            stop += 1
        if stop == end and following > until:  # it never came half way back: it ends where it came back furthest
            stop = top + int(np.argmin(shares[top : max(top, self._at(following)) + 1]))
        if self.sticks and until < following < self.times[stop]:
            stop = self._stuck_before(shares, top, self._at(following)) or stop
        settled = stop
        while settled < end and shares[settled] > 0.02 and self._falling(shares, settled):
            settled += 1
        self.free = settled
        return [onset, start, stop, settled]

    def _stuck_before(self, shares: list[float], top: int, following: int) -> int | None:
        """Half way through a short release that was over by the next cue. The longer fall is the next movement."""
        if following <= top or shares[following] > STUCK * shares[top] or self._falling(shares, following):
            return None
        middle = (shares[top] + shares[following]) / 2
        return next(block for block in range(top, following + 1) if shares[block] <= middle)

    @staticmethod
    def _falling(shares: list[float], block: int) -> bool:
        return shares[min(block + SECOND // 4, len(shares) - 1)] < shares[block] - 0.01
