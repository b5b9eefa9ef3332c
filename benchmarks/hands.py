"""`finger` with slow, weak and stiff hands: calibrate on cues that do not wait, then play with the same hand.

Usage: python -m benchmarks.hands [FOLDER of NinaPro glove recordings]
"""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from parsers.mapping import Mapping
from parsers.scoring import tally
from streams.model import Run, StreamSpec, Track
from tests.parsers.hands import HANDS, THREE
from tests.parsers.stiff_hand import StiffHand
from wingbeat.profiles.calibration import fit

SEEDS = range(5)
GLOVE = StreamSpec("CyberGlove0001", "Glove", 100, tuple(f"Sensor {number}" for number in range(22)))
TIMINGS = {"as recorded": (0.0, 1.0), "2 s later": (2.0, 1.0), "half speed, 1 s later": (1.0, 2.0)}


def played(mapping: Mapping, runs: Sequence[Run], grace: float) -> Counter[str]:
    """Counted by the cues alone, which the parser does not hear, so the search for trials has no say in it."""
    counts = Counter(learned=len(mapping.commands) * mapping.playable, usable=int(mapping.playable))
    for run in runs:
        result = tally(mapping.build().run(Run(run.track, [])), run, grace)
        counts.update(trials=result.trials, hits=result.hits, false=result.false)
    return counts


def simulated() -> None:
    """Each hand plays twelve movements, ten seconds apart."""
    for name, hand in HANDS.items():
        able, total = tuple(hand.shapes), Counter[str]()
        for seed in SEEDS:
            game = hand.follow(able * (12 // len(able)), seed + 100, period=10)
            total.update(played(fit("finger", [hand.follow(THREE * 3, seed)]), [game], grace=4))
        print(f"{name}: learned {total['learned']} of {len(able) * len(SEEDS)}, {_counts(total)}")


def sticking() -> None:
    """Hands that keep a share of each movement. Each plays twelve movements in a random order, six seconds apart."""
    for hand in (StiffHand(share, able=able) for share in (0.3, 0.45) for able in (THREE, THREE[1:], ("down",))):
        total = Counter[str]()
        for seed in SEEDS:
            game = hand.follow(np.random.default_rng(seed).choice(hand.able, 12).tolist(), seed + 100, period=6)
            total.update(played(fit("finger", [hand.follow(THREE * 3, seed)]), [game], grace=2))
        name = f"{hand.sticks:.0%} sticks, {len(hand.able)} movements"
        print(f"{name}: learned {total['learned']} of {len(hand.able) * len(SEEDS)}, {_counts(total)}")


def glove_pairs(file: Path, late: float, stretch: float) -> Iterator[tuple[list[Run], list[Run]]]:
    """For each of six pairs of movements, three trials of both to calibrate and seven to play."""
    arrays = np.load(file)
    labels, values = arrays["stimulus"].astype(int), arrays["glove"].astype(float)
    times = np.arange(len(labels)) / 100 * stretch
    onsets = np.r_[np.flatnonzero(np.diff(labels) > 0) + 1, len(labels) + 150]

    def cut(first: int, last: int, cue: str) -> Run:
        begin, end = max(0, onsets[first] - 150), onsets[last] - 150
        changes = begin + 1 + np.flatnonzero(np.diff(labels[begin:end]))
        cues = [(times[at] - late, cue if labels[at] else "rest") for at in changes]
        # Of a late hand, the recording holds the rest before its first cue too.
        lead = np.arange(times[begin] - late, times[begin] - 0.005, 0.01)
        samples = np.r_[np.repeat(values[begin : begin + 1], len(lead), axis=0), values[begin:end]]
        track = Track(GLOVE, np.r_[lead, times[begin:end]], samples)
        return Run(track, [(track.times[0], "rest"), *cues, (track.times[-1], "end")])

    for first in range(0, 120, 20):
        both = ((first, "down"), (first + 10, "up"))
        yield [cut(at, at + 3, cue) for at, cue in both], [cut(at + 3, at + 10, cue) for at, cue in both]


def real(folder: Path) -> None:
    """The index finger, then the other fingers and the thumb, split by the verdict."""
    for name, (late, stretch) in TIMINGS.items():
        totals: dict[str, Counter[str]] = {}
        for file in sorted(folder.glob("cyberglove*.npz")):
            for number, (train, test) in enumerate(glove_pairs(file, late, stretch)):
                counts = played(fit("finger", train), test, grace=stretch + late)
                group = "index" if number == 0 else f"others, {counts['learned']} learned"
                totals.setdefault(group, Counter()).update(counts + Counter(pairs=1))
        for group, total in sorted(totals.items()):
            print(f"{name}, {group}: {total['pairs']} pairs, {_counts(total)}")


def _counts(total: Counter[str]) -> str:
    return f"{total['hits']} of {total['trials']} hit, {total['false']} unasked"


if __name__ == "__main__":
    simulated()
    sticking()
    if len(sys.argv) > 1:
        real(Path(sys.argv[1]))
