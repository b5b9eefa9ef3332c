"""A hand's position in a stream, and how far a patient reaches in each direction."""

import math
import re
from collections.abc import Sequence

import numpy as np

from parsers.activity import MovementSignal
from parsers.base import Calibration
from parsers.trials import find_trials
from streams.errors import WingbeatError
from streams.model import Floats, Run, StreamSpec, plain_label
from streams.vocabulary import OTHER, REST, Command

CUES = {"left": OTHER + "reach-left", "right": OTHER + "reach-right", "up": "up", "down": "down"}
SMALLEST_PERCENT, SMALLEST_MILLIMETRES = 2.0, 12.0  # of a reach, in a picture and over a Leap
MEMORY_SECONDS = 60.0  # of a sum of speeds, so that its drift fades
LONGEST_STEP = 0.1  # seconds for which one speed is believed
FORGET_SECONDS = 1.0  # out of view for this long, a hand comes back anywhere, and that is its new rest
LOPSIDED = 0.25  # a reach under this share of the opposite one is none
_POSITION = re.compile(r"((left|right) )?(hand|wrist|palm velocity) [xyz]")


class Position:
    """Channels as positions. The Leap sends only the palm's speed, which is summed up, within `edges` if given."""

    def __init__(self, labels: Sequence[str], edges: Floats | None = None) -> None:
        self.summed = "velocity" in plain_label(labels[0])
        self._edges = edges
        self._at, self._last = np.zeros(len(labels)), -math.inf

    def of(self, times: Floats, values: Floats) -> Floats:
        """`values` (n, channels) as positions; causal, with NaN where the hand is out of view."""
        positions = np.where(np.isfinite(values), values, np.nan)
        for row in np.flatnonzero(np.isfinite(positions).any(axis=1)) if self.summed else ():
            elapsed, self._last = times[row] - self._last, times[row]
            if elapsed > FORGET_SECONDS:
                self._at = np.zeros(len(self._at))
            else:
                speed = np.nan_to_num(positions[row]) - self._at / MEMORY_SECONDS
                self._at = self._at + min(max(elapsed, 0.0), LONGEST_STEP) * speed
            if self._edges is not None:
                self._at = np.clip(self._at, *self._edges)
            positions[row] = np.where(np.isnan(positions[row]), np.nan, self._at)
        return positions


class PositionSignal(MovementSignal):
    """Every channel of a stream that tells where a hand is."""

    def __init__(self, spec: StreamSpec) -> None:
        super().__init__(spec)
        self.labels = [label for label in spec.labels if _POSITION.fullmatch(plain_label(label))]
        if len(self.labels) < 2:
            raise WingbeatError(f"{spec.name} does not tell where the hand is. Use a camera or a Leap Motion.")
        self._columns, self.position = spec.columns(self.labels), Position(self.labels)

    def of(self, times: Floats, values: Floats) -> Floats:
        return self.position.of(times, values[:, self._columns])

    def smallest(self, seen: Floats) -> Floats:
        return np.full(len(self.labels), SMALLEST_MILLIMETRES if self.position.summed else SMALLEST_PERCENT)


def resting_place(run: Run, labels: Sequence[str]) -> Floats | None:
    """Where the hand is toward the end of the rests; None if it was not seen there."""
    track = run.track.pick(labels)
    parts = [track.between((start + stop) / 2, stop).values for start, stop, cue in run.spans() if cue == REST]
    rows = np.concatenate([*parts, track.values[:0]]).astype(float)
    rows = rows[np.isfinite(rows).all(axis=1)]
    return np.median(rows, axis=0) if len(rows) else None


def learn_reach(runs: Sequence[Run]) -> Calibration:
    """The reach to each side. A patient needs one direction across and one up or down."""
    spec, signal = runs[0].track.spec, PositionSignal(runs[0].track.spec)
    trials = [t for run in runs for t in find_trials(run, PositionSignal(run.track.spec)) if t.cue in CUES.values()]
    if not trials:
        raise WingbeatError(
            "The recording has no cue to reach, so there is nothing to learn. It needs "
            f"{', '.join(f'`{cue}`' for cue in CUES.values())} in a WingbeatCues stream."
        )
    none = [np.zeros(len(signal.labels))]
    moves = {way: [trial.change for trial in trials if trial.cue == cue and trial.came] for way, cue in CUES.items()}
    typical = {way: np.median(own or none, axis=0) for way, own in moves.items()}
    columns, signs = _axes(signal.labels, typical)
    least = float(signal.smallest(none[0])[0])
    directions = {"left": (0, -1), "right": (0, 1), "up": (1, 1), "down": (1, -1)}
    reach, hits = {}, 0
    for way, (axis, sign) in directions.items():
        sizes = [size for move in moves[way] if (size := float(sign * signs[axis] * move[columns[axis]])) >= least]
        reach[way], hits = round(float(np.median(sizes)), 2) if sizes else 0.0, hits + len(sizes)
    labels = tuple(signal.labels[column] for column in columns)
    rest = None if signal.position.summed else resting_place(runs[0], labels)
    across, upright = _extent(reach["left"], reach["right"], least), _extent(reach["down"], reach["up"], least)
    model = {"rest": [0.0, 0.0] if rest is None else rest.tolist(), "signs": signs}
    model |= {key: [across[at], upright[at]] for at, key in enumerate(("low", "middle", "high"))}
    commands = tuple(command for command, end in ((Command.UP, upright[2]), (Command.DOWN, upright[0])) if end)
    usable = bool((reach["left"] or reach["right"]) and (reach["up"] or reach["down"]))
    unit = "mm" if signal.position.summed else "% of the picture"
    return Calibration.of(
        spec, channels=labels, commands=commands, model=model, usable=usable, summary=_summary(reach, unit, usable),
        figures={"trials": len(trials), "hits": hits, "reach": reach, "reach_unit": unit},
    )  # fmt: skip


def _axes(labels: Sequence[str], typical: dict[str, Floats]) -> tuple[list[int], list[float]]:
    """The channels across and upward, and their signs. Over a Leap, "up" may be a slide away from the body."""
    ways = [typical["right"] - typical["left"], typical["up"] - typical["down"]]
    plain = [plain_label(label) for label in labels]
    sideways = [column for column, label in enumerate(plain) if label.endswith("x")]
    across = max(sideways or [0], key=lambda column: abs(ways[0][column]))
    others = [column for column, label in enumerate(plain) if column != across and label[:-1] == plain[across][:-1]]
    upward = max(others or [across], key=lambda column: abs(ways[1][column]))
    return [across, upward], [-1.0 if ways[0][across] < 0 else 1.0, -1.0 if ways[1][upward] < 0 else 1.0]


def _extent(back: float, forth: float, least: float) -> tuple[float, float, float]:
    """The ends and the middle of one axis, from rest. A hand that goes only one way has its middle half way there."""
    if not back and not forth:
        return -least, 0.0, least
    if back < LOPSIDED * forth:
        return 0.0, forth / 2, forth
    if forth < LOPSIDED * back:
        return -back, -back / 2, 0.0
    return -back, 0.0, forth


def _summary(reach: dict[str, float], unit: str, usable: bool) -> str:
    told = f"Reach in {unit}: {', '.join(f'{way} {size:.0f}' for way, size in reach.items())}."
    advice = " Reaching needs a movement to one side and one up or down. Keep the hand in view and calibrate again."
    return told + ("" if usable else advice)
