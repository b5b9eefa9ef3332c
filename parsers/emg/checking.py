"""The quick check: what has changed since the calibration, and a model that allows for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from parsers.base import Calibration, Check
from parsers.checking import MESSAGES, refused
from parsers.emg.effort import Reader
from parsers.emg.features import Envelope, Signal
from parsers.emg.learning import examples_by_cue
from parsers.emg.model import GestureModel, added_by
from parsers.emg.windows import MuscleSignal
from parsers.scoring import SETTLED_SECONDS, Scorable, answers
from parsers.trials import Trial, find_trials
from parsers.verdict import CheckFinding, MovementSize
from streams.model import Floats, Run
from streams.vocabulary import END, REST, Command

REST_SECONDS = 2.0  # before a gesture, which it is measured against
RING = 4  # fewer channels than this are separate electrodes, and no band
CLEARLY_NEARER = 0.7  # a turn must leave at most this share of the difference
PLAIN = 1.0  # a gesture this far over rest in log amplitude shows its own pattern, and not that of rest
TODAY = 0.6  # the weight of a plain gesture of today against the calibrated one
LEAST_RISE = 0.35  # in log amplitude: the noise of a resting channel stays under this
LEAST_SHARE = 0.08
WEAKER = 0.7  # of the calibrated amplitude
SAME_GESTURE = 0.25  # of the calibrated distance between two gestures


@dataclass(frozen=True)
class _Made:
    """One gesture of the check: its examples, those of the rest before it, and the power that it added to that."""

    patterns: Floats
    rest: Floats
    added: Floats
    plainness: float  # 0 where it is lost in rest, to 1


Today = dict[int, _Made]  # by the number of the command


def checked(build: Callable[[Calibration], Scorable], calibration: Calibration, run: Run) -> Check:
    """Learn from one of each gesture, always starting from the calibration's own examples, so that no error adds up."""
    commands, current = calibration.commands, GestureModel.read(calibration.model, len(calibration.channels))
    original = GestureModel.of(current.signal, current.examples)
    own = Run(run.track.pick(calibration.channels), run.cues)
    trials = find_trials(own, MuscleSignal(own.track.spec, isinstance(original.signal, Envelope)))
    if not (today := _seen(own, trials, commands, calibration.channels, original)):
        return refused(CheckFinding.NOTHING, _sizes(commands, original, {}, original))
    channels = tuple(calibration.channels[n] for n in _best_order(original, today))
    today = _seen(own, trials, commands, channels, original)
    if mistaken := _mistaken(original, today):
        right = {n: made for n, made in today.items() if n not in mistaken}
        return refused(CheckFinding.WRONG, _sizes(commands, original, right, original))
    # Without rest to measure against, only a turn can be told.
    model = _adapted(original, today) if _rests(run) else original
    sizes = _sizes(commands, original, today, model)
    stored = calibration.model if model is original else model.stored()
    adapted = calibration.model_copy(update={"channels": channels, "model": stored})
    (hits, unasked), (hits_before, unasked_before) = (_count(build(c), run, trials) for c in (adapted, calibration))
    if not hits and not hits_before:
        return refused(CheckFinding.UNCLEAR, sizes)
    # One unasked command in so short a recording is chance, and no reason to play with a stale model.
    better = hits >= hits_before and hits - unasked >= hits_before - unasked_before - 1
    if better and channels != calibration.channels:
        finding = CheckFinding.MOVED
    elif np.median([size.share for size in sizes if size.share is not None]) < WEAKER:
        finding = CheckFinding.WEAKER
    else:
        finding = CheckFinding.MOVED if hits > hits_before else CheckFinding.SAME
    return Check(True, MESSAGES[finding], adapted if better and adapted != calibration else None, finding, sizes)


def _rests(run: Run) -> bool:
    return any(cue == REST for _, cue in run.cues)


def _count(parser: Scorable, run: Run, trials: Sequence[Trial]) -> tuple[int, int]:
    """Hits, and unasked commands. At first, the gesture that chose Play may still be ending."""
    first = trials[0].asked - SETTLED_SECONDS
    given = answers([action for action in parser.run(run) if action.time >= first], trials)
    return sum(answer.hit for answer in given), sum(len(answer.unasked) for answer in given)


def _seen(
    run: Run, trials: Sequence[Trial], commands: Sequence[Command], channels: Sequence[str], original: GestureModel
) -> Today:
    today, signal = {}, original.signal
    for trial in trials:
        if not trial.came or trial.cue not in commands:
            continue
        cues = [(trial.onset - REST_SECONDS, REST), (trial.onset, END), (trial.start, trial.cue), (trial.stop, END)]
        found = examples_by_cue([Run(run.track, cues)], channels, signal)
        if len(found) < 2:
            continue
        patterns, rest = found[trial.cue], found[REST] if _rests(run) else original.examples[-1]
        rises = (patterns.mean(axis=0) - rest.mean(axis=0))[-signal.channels :]
        noise = rest[:, -signal.channels :].std(axis=0)
        if (rises > np.minimum(3 * noise, LEAST_RISE)).any():
            plainness = float(np.clip(rises.mean() / PLAIN, 0, 1)) ** 2
            made = _Made(patterns, rest, added_by(signal, patterns, rest), plainness)
            today[commands.index(Command(trial.cue))] = made
    return today


def _strength(added: Floats, signal: Signal) -> float:
    """The amplitude that a gesture adds to rest, over all channels."""
    return float(np.sqrt(added[-signal.channels :].mean())) or 1e-12


def _shape(added: Floats, signal: Signal) -> Floats:
    """How a gesture is spread over the channels, whatever its strength."""
    return np.sqrt(np.sqrt(added[-signal.channels :]) / _strength(added, signal))


def _best_order(original: GestureModel, today: Today) -> np.ndarray:
    """The channels renumbered as if the band were turned, or also flipped, back to where it was."""
    signal, same = original.signal, np.arange(original.signal.channels)
    if signal.channels < RING:
        return same
    then = np.array([_shape(original.added[n], signal) for n in today])
    now = np.array([_shape(made.added, signal) for made in today.values()])
    orders = [np.roll(same, -turn) for turn in same]
    costs = [1.0] + [1 / CLEARLY_NEARER] * (len(orders) - 1)
    if len(today) > 1:  # one gesture fits some mirror image too easily
        orders, costs = orders + [order[::-1] for order in orders], costs + [CLEARLY_NEARER**-2] * len(orders)
    # A faint gesture is mostly the noise of rest, which fits any order.
    doubt = sum(1 - made.plainness for made in today.values()) / 4
    distances = [np.sqrt(((now[:, order] - then) ** 2).sum() + doubt) for order in orders]
    return orders[int(np.argmin(np.multiply(distances, costs)))]


def _mistaken(original: GestureModel, today: Today) -> list[int]:
    """The commands whose cue was answered with another gesture. To learn those would swap the keys.

    A band that has slipped can make a gesture resemble another as it was. It still differs from that one as it is now.
    """
    then = [_shape(added, original.signal) for added in original.added]
    now = {n: _shape(made.added, original.signal) for n, made in today.items() if made.plainness > 0.5}
    nearest = {n: int(np.argmin([np.linalg.norm(shape - one) for one in then])) for n, shape in now.items()}
    mistaken = []
    for n, other in nearest.items():
        apart = np.linalg.norm(then[n] - then[other])
        as_other = np.linalg.norm(now[n] - now.get(other, then[other])) < SAME_GESTURE * apart
        if other != n and (as_other or nearest.get(other) == n):
            mistaken.append(n)
    return mistaken


def _adapted(original: GestureModel, today: Today) -> GestureModel:
    """Each gesture between its calibrated pattern and today's, with today's strength as an effort of 1."""
    signal, added = original.signal, original.added.copy()
    shares = {n: _strength(made.added, signal) / _strength(added[n], signal) for n, made in today.items()}
    for n, made in today.items():
        weight = TODAY * made.plainness
        added[n] = (1 - weight) * added[n] + weight * made.added / min(shares[n], 1) ** 2
    # One try is a rough measure, so each gesture is also taken to have tired like the others.
    usual = float(np.median(list(shares.values())))
    tired = [np.sqrt(usual * shares.get(n, usual)) for n in range(len(added))]
    rest = np.median([made.rest.mean(axis=0) for made in today.values()], axis=0)
    recent = [examples[::2] for made in today.values() for examples in (made.patterns, made.rest)]
    return replace(original, added=added, shares=np.clip(tired, LEAST_SHARE, 1), rest=rest, recent=recent)


def _sizes(
    commands: Sequence[Command], original: GestureModel, today: Today, model: GestureModel
) -> tuple[MovementSize, ...]:
    gains = np.ones(len(commands))
    if model is not original:
        full = Reader(replace(model, shares=original.shares)).spans
        gains = np.sqrt(np.maximum(full, 1e-9) / np.maximum(Reader(model).spans, 1e-9))
    return tuple(
        MovementSize(
            command=command,
            size=_strength(today[n].added, model.signal) if n in today else None,
            original=_strength(original.added[n], model.signal),
            gain=float(gains[n]),
        )
        for n, command in enumerate(commands)
    )
