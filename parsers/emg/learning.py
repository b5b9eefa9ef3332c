"""From cued recordings to a calibration."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from parsers.base import Calibration, cued_commands
from parsers.emg.effort import Reader
from parsers.emg.features import WINDOW_SECONDS, Envelope, Raw, Signal, is_envelope, sizes, without_hum
from parsers.emg.letting_go import CLEAR_MARGIN
from parsers.emg.model import GestureModel, examples_of
from parsers.emg.windows import MuscleSignal
from parsers.trials import Trial, aligned, find_trials
from streams.errors import WingbeatError
from streams.model import Floats, Run, Track
from streams.vocabulary import END, OTHER, REST, Command

RAW_HERTZ = 100
LEAST_RATIO = 1.5  # of an envelope in a gesture to its rest
ONSET_SECONDS = 0.6
RESTLESS = 0.4  # of the way from the quietest rest to a gesture: beyond it, the arm is still letting go
DISTINCT = 0.75  # the share of its examples in which a command must win against another gesture


def signal_for(runs: Sequence[Run]) -> Signal:
    """Whether the recordings are raw EMG or an envelope, and the floor that suits their units."""
    spec = runs[0].track.spec
    if not spec.rate:
        raise WingbeatError(f"{spec.name} states no sampling rate, which `emg` needs. Set one in the sending program.")
    tracks = [run.track.pick(spec.labels) for run in runs]
    kinds = {is_envelope(np.asarray(track.values, dtype=float), track.spec.rate or spec.rate) for track in tracks}
    if len(kinds) > 1:
        raise WingbeatError("Some of the recordings are raw EMG and some an envelope. Calibrate from one kind.")
    envelope = kinds.pop()
    if spec.rate < RAW_HERTZ and not envelope:
        raise WingbeatError(
            f"{spec.name} runs at {spec.rate:g} Hz, and no envelope of a gesture was seen in it. "
            f"`emg` needs an envelope, or raw EMG at {RAW_HERTZ} Hz or more."
        )
    windows = _windows(np.asarray(tracks[0].values, dtype=float), sizes(spec.rate)[0], sizes(spec.rate)[0])
    if not len(windows):
        raise WingbeatError("The recording has under a second of EMG for rest. Calibrate again.")
    if envelope:
        return _envelope(windows.mean(axis=2))
    powers = without_hum(windows, spec.rate)[0].var(axis=2).mean(axis=1)
    floor = max(0.1 * np.percentile(powers, 10), 1e-5 * np.percentile(powers, 95))
    return Raw(len(spec.labels), float(floor) or 1e-3)


def _envelope(levels: Floats) -> Envelope:
    low, high = float(np.percentile(levels, 2)), float(np.percentile(levels, 98, axis=0).max())
    # No muscle rises by so little of its level: most of that is the offset of the sensor's converter.
    zero = low - (high - low) / 4 if high < LEAST_RATIO * low else 0.0
    # An envelope may rest at zero, where the least flicker would be a large step in the logarithm.
    return Envelope(levels.shape[1], (0.02 * (high - zero)) ** 2 or 1e-12, zero)


def without_lookalikes(runs: Sequence[Run], signal: Signal) -> tuple[Sequence[Run], list[str]]:
    """The runs less the other gestures that look just like a command, and the cues of those.

    One or two electrodes cannot tell most gestures apart. To teach such a gesture would silence the command, and to
    count its commands as unasked would refuse a sensor that serves well as a switch.
    """
    if signal.channels > 2:
        return runs, []
    trials = [find_trials(run, MuscleSignal(run.track.spec, isinstance(signal, Envelope))) for run in runs]
    found = examples_by_cue(list(map(aligned, runs, trials)), runs[0].track.spec.labels, signal)
    own = [found[command] for command in Command if command in found and REST in found]
    others = [cue for cue in found if cue.startswith(OTHER)]
    alike = [cue for cue in others if not all(_distinct(signal, one, found[cue], found[REST]) for one in own)]
    return [_without(run, some, alike) for run, some in zip(runs, trials, strict=True)], alike


def _without(run: Run, trials: Sequence[Trial], cues: Sequence[str]) -> Run:
    times, values = run.track.times, np.array(run.track.values, dtype=float)
    for trial in trials:
        if trial.came and trial.cue in cues:
            values[(times >= trial.onset - WINDOW_SECONDS) & (times <= trial.settled)] = np.nan
    return Run(Track(run.track.spec, times, values), [(at, END if cue in cues else cue) for at, cue in run.cues])


def learned(runs: Sequence[Run], signal: Signal, alike: Sequence[str] = ()) -> Calibration:
    """A calibration from runs whose cues lie where the gestures are."""
    commands, spec = cued_commands(runs), runs[0].track.spec
    found = examples_by_cue(runs, spec.labels, signal)
    if missing := [cue for cue in (REST, *commands) if cue not in found]:
        raise WingbeatError(f"The recording has under a second of EMG for {missing[0]}. Calibrate again.")
    rest, own = found[REST], [found[command] for command in commands]
    others = [cue for cue in found if cue.startswith(OTHER)]
    model = GestureModel.of(signal, [*own, *(found[cue] for cue in others), rest])
    return Calibration.of(spec, commands=commands, model=model.stored(), summary=_advice(others, alike))


def examples_by_cue(runs: Sequence[Run], labels: Sequence[str], signal: Signal) -> dict[str, Floats]:
    """Example patterns of each cue that has any. Half of a gesture's are from its start, where commands are decided."""
    parts: dict[str, list[Floats]] = {}
    for run in runs:
        track, rate = run.track.pick(labels), run.track.spec.rate or runs[0].track.spec.rate
        size, hop = sizes(rate)
        for start, stop, cue in run.spans():
            # A gesture was found in windows stamped with their end. A window of rest must lie wholly within it.
            values = track.between(start - (cue != REST) * size / rate, stop).values
            step = size if cue == REST else 2 * hop
            if len(windows := _windows(np.asarray(values, dtype=float), size, step)):
                patterns = signal.describe(windows, rate)[0]
                onset = patterns[: max(1, round(ONSET_SECONDS * rate / step))]
                both = [examples_of(onset), examples_of(patterns)]
                parts.setdefault(cue, []).extend([patterns] if cue == REST else both)
    found = {cue: np.concatenate(patterns) for cue, patterns in parts.items()}
    if REST in found:
        found[REST] = _calm(found, signal)
    return {cue: examples_of(patterns) for cue, patterns in found.items()}


def _calm(found: dict[str, Floats], signal: Signal) -> Floats:
    levels = {cue: patterns[:, -signal.channels :].mean(axis=1) for cue, patterns in found.items()}
    low = np.percentile(levels[REST], 10)
    high = max(np.median(level) for level in levels.values())
    return found[REST][levels[REST] <= low + RESTLESS * max(high - low, 0)]


def _windows(values: Floats, size: int, step: int) -> Floats:
    if len(values) < size:
        return np.empty((0, values.shape[1], size))
    windows = sliding_window_view(values, size, axis=0)[::step]
    return windows[np.isfinite(windows).all(axis=(1, 2))]


def _distinct(signal: Signal, command: Floats, other: Floats, rest: Floats) -> bool:
    leads = Reader(GestureModel.of(signal, [command, other, rest])).read(command)[1]
    return bool((leads[:, 0] >= CLEAR_MARGIN).mean() >= DISTINCT)


def _advice(others: Sequence[str], alike: Sequence[str]) -> str:
    if alike:
        names = " or ".join(cue.removeprefix(OTHER) for cue in alike)
        return f"This sensor cannot tell {names} from a command, so that may give one too."
    return "" if others else "No other gestures were shown, so they may give commands."
