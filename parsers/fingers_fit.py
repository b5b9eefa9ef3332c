"""Learning from cued movements how each finger shows in a hand's channels, with whatever it drags along."""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from parsers.base import Calibration
from parsers.posture import PostureSignal, weights_for
from parsers.scoring import good_enough
from parsers.trials import Trial, find_trials
from streams.errors import WingbeatError
from streams.fingers import FINGERS, finger_cued
from streams.model import Floats, Run, StreamSpec, plain_label
from streams.vocabulary import Command

THRESHOLD = 0.5
ALIKE = 0.97  # the cosine between two fingers' movements, beyond which they move as one
_FINGER = re.compile(r"\b(thumb|index|middle|ring|little|pinky)\b")
_HAND = re.compile(r"(left |right )?")

Changes = Mapping[str, Sequence[Floats]]  # by finger, how each of its trials changed the channels


def finger_labels(spec: StreamSpec) -> list[str]:
    """The channels that show a finger. The wrist and the hand's place must not play a note."""
    return [label for label in spec.labels if _FINGER.search(plain_label(label))]


def owner(label: str) -> str:
    """The finger whose bend a channel shows; empty for the spread between two. "Index Middle" is the index's."""
    found = _FINGER.search(plain_label(label))
    return "" if not found or "/" in label else found[1].replace("pinky", "little")


def finger_trials(run: Run, labels: Sequence[str]) -> list[tuple[str, Trial]]:
    """Each trial that asks for a single finger."""
    trials = find_trials(run, PostureSignal(run.track.spec, labels))
    return [(finger, trial) for trial in trials if (finger := finger_cued(trial.cue))]


def learn_fingers(runs: Sequence[Run]) -> Calibration:
    """Weights that give 1 for a finger's own movement and little for any other's, for the fingers that hold up."""
    labels = _with_signal(runs)
    trials = [one for run in runs for one in finger_trials(run, labels)]
    if not trials:
        raise WingbeatError(
            "The recording has no cue for a single finger, so there is nothing to learn. It needs `other:thumb`, "
            "`other:index-down`, `other:middle`, `other:ring` or `other:little` in a WingbeatCues stream."
        )
    columns = _moving_hand(labels, [trial.change for _, trial in trials])
    labels = [labels[column] for column in columns]
    asked = [finger for finger in FINGERS if any(finger == name for name, _ in trials)]
    came = {one: [t.change[columns] for name, t in trials if name == one and t.came] for one in asked}
    kept, left_out = _sifted(came)
    hits = sum(_hits(kept).values())
    tried = sum(map(len, kept.values())) or len(trials)
    usable = bool(kept) and good_enough(tried, hits, 0)
    values = runs[0].track.pick(labels).values.astype(float)
    model = {
        "fingers": list(kept),
        "centre": _resting(runs[0], values).tolist(),
        "weights": _weights(kept).tolist(),
        "gains": [1.0] * len(kept),
    }
    return Calibration.of(
        runs[0].track.spec, channels=tuple(labels), commands=(Command.SHOOT,), model=model, usable=usable,
        summary=_summary(hits, tried, list(kept), left_out),
        figures={"trials": tried, "hits": hits, "fingers": list(kept), "fingers_left_out": left_out},
    )  # fmt: skip


def _with_signal(runs: Sequence[Run]) -> list[str]:
    """The fingers' channels, less those that a glove does not send or that belong to a hand out of view."""
    spec = runs[0].track.spec
    labels = finger_labels(spec)
    if not labels:
        raise WingbeatError(f"{spec.name} has no channel of a finger. Use a camera's hand, a Leap Motion or a glove.")
    counts = sum(np.isfinite(run.track.pick(labels).values.astype(float)).sum(axis=0) for run in runs)
    if not np.max(counts):
        raise WingbeatError(f"{spec.name} holds no signal. Keep the hand in view and calibrate again.")
    return [label for label, count in zip(labels, np.asarray(counts), strict=True) if count >= np.max(counts) / 2]


def _moving_hand(labels: Sequence[str], changes: Sequence[Floats]) -> list[int]:
    """The columns of one hand: in a stream of two, the one that answered the cues."""
    hands = [match[0] if (match := _HAND.match(plain_label(label))) else "" for label in labels]
    hand = hands[int(np.argmax(np.abs(changes).sum(axis=0)))]
    return [column for column, own in enumerate(hands) if own == hand]


def _resting(run: Run, values: Floats) -> Floats:
    """The posture before the first movement, or the usual one if that was not seen."""
    first = next(start for start, _, cue in run.spans() if finger_cued(cue))
    whole = np.isfinite(values).all(axis=1)
    before = values[whole & (run.track.times < first)]
    rows = before if len(before) else values[whole]
    return np.median(rows, axis=0) if len(rows) else np.zeros(values.shape[1])


def _weights(changes: Changes) -> Floats:
    typical = {finger: np.median(own, axis=0) for finger, own in changes.items()}
    # What varies from trial to trial of any finger is noise to all of them.
    wander = np.mean([np.var(own, axis=0) for own in changes.values()], axis=0) if changes else np.zeros(0)
    return np.array([weights_for(finger, list(own), typical, wander) for finger, own in changes.items()])


def _hits(changes: Changes) -> dict[str, int]:
    """How many of each finger's trials play that finger, by weights that were fitted without the trial."""
    hits = dict.fromkeys(changes, 0)
    for row, (finger, own) in enumerate(changes.items()):
        for left in range(len(own)):
            efforts = _weights({**changes, finger: [*own[:left], *own[left + 1 :]]}) @ own[left]
            hits[finger] += bool(efforts[row] >= THRESHOLD and np.argmax(efforts) == row)
    return hits


def _sifted(came: Changes) -> tuple[dict[str, Sequence[Floats]], dict[str, str]]:
    """The fingers that can be played, and why each other one cannot."""
    kept = {finger: own for finger, own in came.items() if len(own) >= 2}
    left_out = {finger: "did not come twice" for finger in came if finger not in kept}
    for first, second in combinations(list(kept), 2):
        if first in kept and second in kept and _likeness(kept[first], kept[second]) > ALIKE:
            left_out[second] = f"moves as one with {first}"
            del kept[second]
    while kept:
        shares = {finger: hits / len(kept[finger]) for finger, hits in _hits(kept).items()}
        worst = min(reversed(shares), key=shares.__getitem__)
        if shares[worst] > 0.5:
            break
        left_out[worst] = "differed too much between tries"
        del kept[worst]
    return kept, left_out


def _likeness(some: Sequence[Floats], others: Sequence[Floats]) -> float:
    one, other = np.median(some, axis=0), np.median(others, axis=0)
    return float(one @ other / (np.linalg.norm(one) * np.linalg.norm(other) + 1e-12))


def _summary(hits: int, trials: int, learned: Sequence[str], left_out: Mapping[str, str]) -> str:
    words = [f"{hits} of {trials} movements were recognised."]
    if learned:
        words.append(f"Learned: {', '.join(learned)}.")
    if left_out:
        words.append(f"Not learned: {'; '.join(f'{finger} {why}' for finger, why in left_out.items())}.")
    if not learned:
        words.append("Check the sensor, rest between movements, and calibrate again.")
    return " ".join(words)
