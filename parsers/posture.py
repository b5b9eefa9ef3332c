"""Learning from cued movements which channels move, which way and how far."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from parsers.activity import SMALLEST_DEGREES, SMALLEST_STEPS, MovementSignal
from parsers.base import Calibration, cued_commands
from parsers.compensation import trunk_travel
from parsers.stiffness import SUPPLE, origin
from streams.errors import WingbeatError
from streams.model import Floats, Run, StreamSpec, plain_label
from streams.vocabulary import REST

_TURNING = re.compile(r"((left|right) )?(hand )?(roll|pitch|yaw)")  # degrees that wrap at ±180
_RISING = re.compile(r".*palm velocity y")  # summed up, it is the hand's height
# A camera also sees how the trunk helps, and where the hand is in its picture, which leaning changes too.
_UNSUITED = re.compile(r".*palm velocity [xz]|gesture|trunk .*|shoulder lift|(hand|wrist) [xy]")
DEGREES_A_MILLIMETRE = 0.3  # puts a lift of the hand on the scale of a joint's movement
HEIGHT_MEMORY_SECONDS = 30.0
BY_TRUNK = 0.6  # an arm's angle changes as the trunk tilts, so a trial with this share of trunk is none of the arm
REST_SECONDS = 1.0
REACTION_SECONDS = 0.3
_ByCue = dict[str, list[Floats]]


class Postures:
    """Samples as distances from `centre`, with turning angles unwrapped and upward speed summed to height."""

    def __init__(self, labels: Sequence[str], centre: Sequence[float]) -> None:
        plain = [plain_label(label) for label in labels]
        self._turning = [column for column, label in enumerate(plain) if _TURNING.fullmatch(label)]
        self._heights = {column: 0.0 for column, label in enumerate(plain) if _RISING.fullmatch(label)}
        self._centre = np.array(centre, dtype=float)
        self._centre[list(self._heights)] = 0.0
        self._last = -np.inf

    def of(self, times: Floats, values: Floats) -> Floats:
        """`values` (n, channels) as postures; causal."""
        postures = np.where(np.isfinite(values), values, np.nan) - self._centre
        if self._turning:
            postures[:, self._turning] = (postures[:, self._turning] + 180) % 360 - 180
        if self._heights and len(times):
            steps = np.clip(np.diff(times, prepend=self._last), 0, 0.05)
            self._last = times[-1]
            for column, height in self._heights.items():
                for row, step in enumerate(steps):
                    if not np.isnan(speed := postures[row, column]):
                        height += step * (speed * DEGREES_A_MILLIMETRE - height / HEIGHT_MEMORY_SECONDS)
                        postures[row, column] = height
                self._heights[column] = height
        return postures


class PostureSignal(MovementSignal):
    """The chosen channels, or all that can show a posture, with angles unwrapped and upward speed summed."""

    posture = True

    def __init__(self, spec: StreamSpec, chosen: Sequence[str] = ()) -> None:
        super().__init__(spec)
        self.labels = list(chosen or _suited(spec))
        self._columns = spec.columns(self.labels)
        self._postures: Postures | None = None
        self._centre = np.zeros(len(self.labels))

    def of(self, times: Floats, values: Floats) -> Floats:
        values = values[:, self._columns]
        if self._postures is None:
            if not (seen := np.isfinite(values).any(axis=1)).any():
                return np.full(values.shape, np.nan)
            self._centre = np.nan_to_num(values[np.argmax(seen)], posinf=0, neginf=0)
            self._postures = Postures(self.labels, self._centre.tolist())
        return self._postures.of(times, values)

    def smallest(self, seen: Floats) -> Floats:
        units = tuple(_unit(self.spec, label) for label in self.labels)
        smallest = MovementSignal(replace(self.spec, units=units)).smallest(seen + self._centre)
        smallest[[bool(_RISING.fullmatch(plain_label(label))) for label in self.labels]] = 2 * SMALLEST_DEGREES
        unknown = SMALLEST_STEPS if self.spec.type.casefold() == "glove" else SMALLEST_DEGREES
        return np.where((smallest < 1) & (np.abs(self._centre) > 10), unknown, smallest)


def learn(runs: Sequence[Run], chosen: Sequence[str]) -> Calibration:
    """Weights that give 1 for a command's own full movement and at most 0 for every other cued one."""
    commands = cued_commands(runs)
    spec = runs[0].track.spec
    labels, centre = _candidates(runs[0], chosen or _suited(spec))
    moves, ways_back, wander = _trials(runs, labels, centre)
    if missing := [command for command in commands if command not in moves]:
        raise WingbeatError(
            f"{spec.name} has no signal during the {missing[0]} cues or the rest before them. "
            "Keep the hand in view of the sensor and calibrate again."
        )
    typical = {cue: np.median(trials, axis=0) for cue, trials in moves.items()}
    weights = np.array([weights_for(command, moves[command], typical, wander) for command in commands])
    used = np.flatnonzero(weights.any(axis=0)) if weights.any() else np.array([0])
    main = [int(np.argmax(row * typical[command])) for row, command in zip(weights, commands, strict=True)]
    ranges = {
        str(command): {
            "channel": labels[column],
            "range": round(float(typical[command][column]), 2),
            "unit": "" if _RISING.fullmatch(plain_label(labels[column])) else _unit(spec, labels[column]),
        }
        for command, column in zip(commands, main, strict=True)
    }
    shapes = {"channels": labels, **{str(command): typical[command].round(4).tolist() for command in commands}}
    undone = {
        str(command): round(float(row @ np.median(ways_back[command], axis=0)), 3)
        for row, command in zip(weights, commands, strict=True)
    }
    model = {"centre": centre[used].tolist(), "weights": weights[:, used].tolist(), "shapes": shapes, "undone": undone}
    return Calibration.of(
        spec,
        channels=tuple(labels[column] for column in used),
        commands=commands,
        model=model,
        figures={"ranges": ranges},
    )


def _unit(spec: StreamSpec, label: str) -> str:
    return spec.units[spec.columns([label])[0]] if spec.units else ""


def _suited(spec: StreamSpec) -> list[str]:
    quaternion = ("x", "y", "z", "w") if spec.has(("w", "roll")) else ()
    return [
        label
        for label in spec.labels
        if not _UNSUITED.fullmatch(plain_label(label)) and plain_label(label) not in quaternion
    ]


def _candidates(run: Run, labels: Sequence[str]) -> tuple[list[str], Floats]:
    """The channels that carry a signal, and where each rests."""
    track = run.track.pick(labels)
    resting = [track.between((start + stop) / 2, stop).values for start, stop, cue in run.spans() if cue == REST]
    values = np.concatenate([*resting, track.values[:1]]).astype(float)
    counts = np.isfinite(values).sum(axis=0)
    columns = np.flatnonzero((counts > 0) & (counts >= counts.max(initial=0) / 2))
    if not len(columns):
        raise WingbeatError(f"{track.spec.name} holds no signal. Keep the hand in view and calibrate again.")
    # The first rest, since a stiff hand never comes back there, but will start there tomorrow.
    first = next((rest for rest in resting if np.isfinite(rest[:, columns].astype(float)).any(axis=0).all()), values)
    # A value that was really seen: the mean of two could fall on the wrong side of an angle's wrap.
    centre = [np.quantile(column[np.isfinite(column)], 0.5, method="lower") for column in first[:, columns].T]
    return [track.spec.labels[column] for column in columns], np.array(centre, dtype=float)


def _trials(runs: Sequence[Run], labels: list[str], centre: Floats) -> tuple[_ByCue, _ByCue, Floats]:
    """Each movement's peak less the rest around it, the same less the rest after it, and the variances at rest."""
    moves: _ByCue = defaultdict(list)
    ways_back: _ByCue = defaultdict(list)
    variances = []
    for run in runs:
        track = run.track.pick(labels)
        postures = Postures(labels, centre.tolist()).of(track.times, track.values.astype(float))
        whole = np.isfinite(postures).all(axis=1)
        times, postures = track.times[whole], postures[whole]
        rests: list[Floats] = []
        peaks = []  # each trial's cue and peak, and the number of rests before it
        rest: Floats | None = None
        resting, rested = postures[:0], (0.0, 0.0)
        for start, stop, cue in run.spans():
            if cue == REST:
                begun = max(start, stop - REST_SECONDS)
                resting = postures[(times >= begun) & (times <= stop)]
                if len(resting):
                    rested = (begun, stop)
                    rests.append(np.median(resting, axis=0))
                continue
            if len(resting):
                earlier, rest = rest, rests[-1]
                variances.append(resting.var(axis=0) + (0 if earlier is None else (rest - earlier) ** 2 / 2))
                resting = resting[:0]
            moving = postures[(times >= start + min(REACTION_SECONDS, (stop - start) / 4)) & (times < stop)]
            if rest is not None and len(moving):
                distance = np.linalg.norm(moving - rest, axis=1)
                peak = np.median(moving[distance >= np.quantile(distance, 0.7)], axis=0)
                by_trunk = trunk_travel(run.track, rested, (start, stop)) > BY_TRUNK * np.abs(peak - rest).max()
                peaks.append((cue, None if by_trunk else peak, len(rests)))
        for cue, top, count in peaks:
            move, way_back = _out_and_back(top, rests, count)
            moves[cue].append(move)
            ways_back[cue].append(way_back)
    return moves, ways_back, np.mean(variances, axis=0) if variances else np.zeros(len(labels))


def _out_and_back(peak: Floats | None, rests: list[Floats], count: int) -> tuple[Floats, Floats]:
    """The two ways of a movement that followed the first `count` rests. Without a peak, both are 0."""
    if peak is None:
        return np.zeros_like(rests[0]), np.zeros_like(rests[0])
    after = rests[min(count, len(rests) - 1)]
    move, way_back = peak - origin(rests[0], rests[count - 1], after), peak - after
    # Where a movement sticks, the way out is bent by the one before. The way back is short, but has the true shape.
    undone = float(way_back @ move / (move @ move + 1e-12))
    stays = np.linalg.norm(after - rests[count - 1]) > (1 - SUPPLE) * np.linalg.norm(move)
    if stays and 1 - SUPPLE < undone < SUPPLE:
        move = way_back / undone
    return move, way_back


def weights_for(cue: str, trials: list[Floats], typical: dict[str, Floats], wander: Floats) -> Floats:
    """The least noisy weighting of the channels that answers this movement alone."""
    own = typical[cue]
    if not (size := np.abs(own).max()):
        return np.zeros_like(own)
    # A few trials say little about noise, so no channel is trusted beyond a share of the largest movement.
    noise = wander + np.var(trials, axis=0) + (0.15 * size) ** 2
    moved = np.abs(own) >= 0.25 * size
    rivals = {name: move for name, move in typical.items() if name != cue}
    targets = [own]
    while True:
        rows = np.array(targets) * moved
        gram = (rows / noise) @ rows.T
        gram += np.diag(np.diag(gram) * 0.02) + np.eye(len(rows)) * 1e-12  # two alike must not blow the weights up
        weights: Floats = np.linalg.solve(gram, np.eye(len(rows))[0]) @ rows / noise
        weights /= weights @ own
        worst = max(rivals, key=lambda name: float(weights @ rivals[name]), default=None)
        if worst is None or weights @ rivals[worst] < 0.1:
            return weights
        targets.append(rival := rivals.pop(worst))
        moved |= np.abs(rival) >= 0.25 * np.abs(rival).max()
