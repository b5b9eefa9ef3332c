"""Recorded trials of single fingers play `song` through the real parser, each when its finger is asked for."""

from collections import Counter
from types import SimpleNamespace

import numpy as np

from game.app.means import finger_exertion
from game.rules.base import RATE
from game.rules.difficulty import Difficulty
from game.rules.level import load_level
from game.song.rules import SongRound
from streams.fingers import CUES
from streams.model import Run, Track
from tests.recordings import GLOVE

# NinaPro's movements that bend one finger.
STIMULI = {"thumb": 11, "index": 1, "middle": 3, "ring": 5, "little": 7}
LEAD = 100  # samples before each cue


def glove_trials(data, person, taught):
    """Runs of each finger's first `taught` trials, and the samples of each later trial, by finger."""
    arrays = np.load(data / "glove" / f"cyberglove_ninapro_db1_S{person}_E1.npz")
    labels, values = arrays["stimulus"].astype(int), arrays["glove"].astype(float)
    onsets = np.flatnonzero(np.diff(labels) > 0) + 1
    runs, later = [], {}
    for finger, stimulus in STIMULI.items():
        first = int(np.argmax(labels[onsets] == stimulus))
        edges = onsets[first : first + 11] - LEAD
        begin, end = max(edges[0] - LEAD, 0), edges[taught]
        changes = begin + 1 + np.flatnonzero(np.diff(labels[begin:end]))
        cues = [(at / 100, CUES[finger] if labels[at] else "rest") for at in changes]
        track = Track(GLOVE, np.arange(begin, end) / 100, values[begin:end])
        runs.append(Run(track, [(begin / 100, "rest"), *cues, (end / 100, "end")]))
        later[finger] = [values[edges[number] : edges[number + 1]] for number in range(taught, 10)]
    return runs, later


def play_trials(mapping, spec, trials, rate):
    """The round, and how many trials sang their note at once ("right"), after a stray one, or not at all.

    The trials were recorded finger by finger, so each is shifted to begin in the posture where the last one ended.
    """
    parser, columns = mapping.build(), spec.columns(mapping.calibration.channels)
    round = SongRound(load_level("dawn-chorus"), 1, ["shoot"], difficulty=Difficulty(movement_seconds=6), seconds=0)
    left = {finger: list(trials[finger]) for finger in mapping.calibration.model["fingers"]}
    counts, sent, posture = Counter(), 0, next(iter(left.values()))[0][0]

    def feed(rows):
        nonlocal sent
        for part in np.array_split(rows[:, columns], len(rows) * RATE // (2 * rate)):
            parser.step((sent + np.arange(len(part))) / rate, part)
            sent += len(part)
            source = SimpleNamespace(fingers=parser.fingers, thresholds=parser.thresholds)
            round.exert(*finger_exertion(source, round.held))
            round.advance(len(part) / rate)

    feed(np.tile(posture, (rate, 1)))
    while any(left.values()):
        note = round.note
        if not note or not left[note.voice] or note.gives_up - round.tick < 8 * RATE:
            round.step()
            continue
        trial, strays = left[note.voice].pop(0), round.strays
        feed(rows := trial - trial[0] + posture)
        posture = rows[-1]
        counts["unsung" if note.struck is None else "right" if round.strays == strays else "with a stray"] += 1
    round.finish()
    return round, counts
