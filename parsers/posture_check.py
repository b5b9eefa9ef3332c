"""The quick check of `finger`: today's rest and today's size of each movement, against the first calibration."""

from dataclasses import dataclass

import numpy as np

from parsers.checking import FAINT, FULL, Build, help_for, proven, refused
from parsers.posture import Postures, PostureSignal, weights_for
from parsers.stiffness import SUPPLE, is_stiff
from parsers.stored import Calibration
from parsers.trials import Trial, find_trials
from parsers.verdict import Check, CheckFinding, MovementSize, gains_of
from streams.model import Floats, Run, plain_label
from streams.vocabulary import Command

SAME_SHAPE = 0.8  # the cosine between a movement today and in the calibration
OTHER_SHAPE = 0.5  # under this it is another movement, and between the two the sensor has moved
CROSSTALK = 0.4  # of a movement's own effort: more than this on another command needs new weights
SHIFTED = 0.3  # a rest this far from the calibrated one is taken over
SLIPPED = 0.6  # and this far, the sensor is said to have moved


@dataclass(frozen=True)
class _Seen:
    """A movement in the check: its change in the calibrated channels, and each effort that it gave at first."""

    change: Floats
    efforts: Floats
    share: float
    likeness: float

    @property
    def wrong(self) -> bool:
        return self.likeness < OTHER_SHAPE or self.efforts.max() > max(self.share, FAINT)

    @property
    def reshaped(self) -> bool:
        return self.likeness < SAME_SHAPE or int(np.count_nonzero(self.efforts > CROSSTALK * self.share)) > 1


def posture_check(build: Build, calibration: Calibration, run: Run) -> Check:
    """Everything is measured with the weights from before any check, so that one day's help never adds to another's."""
    model = calibration.model
    first = np.array(model.get("unchecked_weights", model["weights"]))
    signal = PostureSignal(run.track.spec, [*calibration.channels, *_other_channels(calibration, run)])
    trials = find_trials(run, signal)
    seen, changes = {}, dict[Trial, Floats]()
    for command, row in zip(calibration.commands, first, strict=True):
        came = [trial for trial in trials if trial.came and trial.cue == command]
        changes |= {trial: _repeatable(trial, row, model.get("undone", {}).get(command, 0.0)) for trial in came}
        if came:
            change = np.median([changes[trial] for trial in came], axis=0)
            seen[command] = _measure(calibration, command, first, signal, change)
    # Drift, in a trial that never came, has any shape at all.
    seen = {c: one for c, one in seen.items() if np.abs(one.efforts).max() >= FAINT}
    if not seen:
        return refused(CheckFinding.NOTHING, _sizes(calibration, {}, gains_of(calibration)))
    if any(one.wrong or one.share <= 0 for one in seen.values()):
        return refused(CheckFinding.WRONG)
    gains = gains_of(calibration) | {command: help_for(one.share) for command, one in seen.items()}
    weights = np.array(model["weights"])
    for row, command in enumerate(calibration.commands):
        if command in seen:
            weights[row] = gains[command] * _todays_weights(command, first[row], seen)
    offset = _rest_offset(calibration, run, changes)
    changed = {"weights": weights.tolist(), "unchecked_weights": first.tolist()}
    changed = changed if changed["weights"] != model["weights"] else {}
    if np.abs(weights @ offset).max() > SHIFTED:
        changed["centre"] = (model["centre"] + offset).tolist()
    new = calibration.model_copy(update={"model": model | changed})
    if any(one.reshaped for one in seen.values()):
        finding = CheckFinding.MOVED
    elif len(seen) < len(calibration.commands) or any(one.share < FULL for one in seen.values()):
        finding = CheckFinding.WEAKER
    else:
        finding = CheckFinding.MOVED if np.abs(first @ offset).max() > SLIPPED else CheckFinding.SAME
    return proven(build, run, trials, calibration, new, finding, _sizes(calibration, seen, gains))


def _repeatable(trial: Trial, weights: Floats, undone_then: float) -> Floats:
    """The movement at the size that the hand can repeat. `undone_then` is the calibration's way back, as an effort.

    A stiff hand's way out depends on where the movement before it stuck. It could hide a shrinking range, or look
    like a sensor that has moved. So its way back is measured, and never counts for more than the way out.
    """
    if trial.ways is None or undone_then <= 0:
        return trial.change
    size, out, back = (float(weights @ way[: len(weights)]) for way in (trial.change, *trial.ways))
    stiff = back < SUPPLE * size or undone_then < SUPPLE
    if not stiff or not 0 < FAINT * size < back:  # the recording may end before the hand lets go
        return trial.change
    return trial.ways[1] * min(1 / undone_then, max(size, out) / back)


def _other_channels(calibration: Calibration, run: Run) -> list[str]:
    """Those that no command uses. They tell a weak movement from another finger's, which drags this one along."""
    used = {plain_label(label) for label in calibration.channels}
    known = calibration.model.get("shapes", {}).get("channels") or PostureSignal(run.track.spec).labels
    return [label for label in known if plain_label(label) not in used and run.track.spec.has([label])]


def _measure(calibration: Calibration, command: Command, first: Floats, signal: PostureSignal, change: Floats) -> _Seen:
    own = change[: len(calibration.channels)]
    efforts = first @ own
    if shapes := calibration.model.get("shapes"):
        by_label = dict(zip(map(plain_label, shapes["channels"]), shapes[command], strict=True))
        shape = np.array([by_label[plain_label(label)] for label in signal.labels])
        likeness = float(shape @ change / (np.linalg.norm(shape) * np.linalg.norm(change) + 1e-12))
    else:  # the first release kept no shapes, so it only counts that the calibrated channels moved most
        likeness = float(np.abs(own).max() >= np.abs(change).max() / 2)
    return _Seen(own, efforts, float(efforts[calibration.commands.index(command)]), likeness)


def _todays_weights(command: Command, first: Floats, seen: dict[Command, _Seen]) -> Floats:
    """The first weights, unless a movement has changed its shape. New ones give this movement the same share."""
    if not any(one.reshaped for one in seen.values()) or len(seen) < 2:
        return first
    typical = {str(other): one.change for other, one in seen.items()}
    return seen[command].share * weights_for(command, [typical[command]], typical, np.zeros(len(first)))


def _rest_offset(calibration: Calibration, run: Run, changes: dict[Trial, Floats]) -> Floats:
    """Where the movements start from, less the calibration's centre. A stiff hand need never lie there."""
    track = run.track.pick(calibration.channels)
    postures = Postures(calibration.channels, calibration.model["centre"]).of(track.times, track.values.astype(float))
    whole, starts = np.isfinite(postures).all(axis=1), []
    for trial, change in changes.items():
        if len(before := postures[whole & (track.times >= trial.onset - 0.5) & (track.times <= trial.onset)]):
            stuck = change - trial.ways[0] if trial.ways and is_stiff(calibration.model) else change * 0
            starts.append(np.median(before, axis=0) - stuck[: len(calibration.channels)])
    return np.median(starts, axis=0) if starts else np.zeros(len(calibration.channels))


def _sizes(calibration: Calibration, seen: dict[Command, _Seen], gains: dict[Command, float]) -> list[MovementSize]:
    sizes = []
    for command in calibration.commands:
        named = calibration.figures.get("ranges", {}).get(command, {})
        original, size = 1.0, seen[command].share if command in seen else None
        if known := named.get("channel") in calibration.channels and bool(named.get("range")):
            original, column = abs(named["range"]), calibration.channels.index(named["channel"])
            size = abs(float(seen[command].change[column])) if command in seen else None
        unit = named.get("unit", "") if known else "effort"
        size = None if size is None else round(size, 3)
        sizes.append(MovementSize(command=command, size=size, original=original, unit=unit, gain=gains[command]))
    return sizes
