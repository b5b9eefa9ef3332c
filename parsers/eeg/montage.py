"""Where electrodes sit, and which of a stream's channels a method should take."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from streams.errors import WingbeatError
from streams.foreign.roles import EEG, channels_for
from streams.foreign.sites import ROWS, SITE, site_of
from streams.model import Floats, Run, StreamSpec, plain_label

MOTOR = tuple(row + column for row in ("FC", "C", "CP") for column in "531z246")
ENOUGH = 8  # with fewer motor sites than this, the nearest others join in


def position(label: str) -> tuple[int, int] | None:
    """Steps of the 10-10 system from Cz, to the right and to the front; None for any other name."""
    if not (match := SITE.fullmatch(site_of(label))):
        return None
    number = 0 if match[2] == "z" else int(match[2])
    return (-(number + 1) // 2 if number % 2 else number // 2), ROWS[match[1]]


def first_placed(labels: Sequence[str]) -> list[str]:
    """The labels, with a blank for each that the first release could not place. Its models were learned that way."""
    plain = re.compile(r"(eeg[ ._-]*)?[a-z]+(z|\d+)(-(ref|le|avg|[am][12]))?")
    return [label if plain.fullmatch(plain_label(label)) or not position(label) else "" for label in labels]


def distance(label: str, *sites: str) -> float:
    """From an electrode to the nearest of these sites; far for an unknown name."""
    here = position(label)
    return min(math.dist(here, position(site) or here) for site in sites) if here else 99.0


def scalp(spec: StreamSpec) -> list[str]:
    """The EEG channels: those with 10-10 names or, if none has one, all that are not plainly something else."""
    # A stream that was named for an EEG parser is EEG, whatever its type.
    labels = channels_for(spec, EEG) or channels_for(replace(spec, type=EEG, kinds=()), EEG)
    return [label for label in labels if position(label)] or labels


def working(runs: Sequence[Run], chosen: Sequence[str] = ()) -> list[str]:
    """The EEG channels that carry a signal in every run."""
    labels = list(chosen or scalp(runs[0].track.spec))
    for run in runs:
        labels = [label for label in labels if chosen or run.track.spec.has([label])]
        labels = [label for label in labels if chosen or not _counts(run, label)]
        thinned = run.track.values[:: max(1, len(run.track.times) // 4000), run.track.spec.columns(labels)]
        moving = ((thinned[1:] != thinned[:-1]) & np.isfinite(thinned[1:])).sum(axis=0)
        labels = [label for label, count in zip(labels, moving, strict=True) if count > moving.max(initial=0) / 2]
    if not labels:
        raise WingbeatError(
            f"{runs[0].track.spec.name} has no EEG channel with a signal. Check the cap's plug and calibrate again."
        )
    return labels


def _counts(run: Run, label: str) -> bool:
    """Whether an unlabelled channel is a counter or a clock, which nearly always rises."""
    values = run.track.values[:4000, run.track.spec.columns([label])[0]].astype(float)
    return not position(label) and len(values) > 1 and bool(np.mean(np.diff(values) > 0) > 0.9)


def motor(labels: Sequence[str]) -> list[str]:
    """The channels over the motor strip, or the nearest that there are. Those above the eyes come last."""
    ranked = sorted(labels, key=lambda label: distance(label, *MOTOR))
    near = [label for label in ranked if distance(label, *MOTOR) == 0]
    if not any(map(position, labels)):
        return list(labels[: len(MOTOR)])
    behind_eyes = [label for label in ranked if (position(label) or (0, 0))[1] < 3] or ranked
    return near if len(near) >= ENOUGH else behind_eyes[:ENOUGH]


def nearest(labels: Sequence[str], site: str) -> int:
    """The index of the channel closest to a site."""
    return min(range(len(labels)), key=lambda index: distance(labels[index], site))


def laplacian(labels: Sequence[str], centre: int) -> Floats:
    """Weights for one channel less the mean of its nearest neighbour on each of its four sides, where there is one."""
    weights, (x, y) = np.zeros(len(labels)), position(labels[centre]) or (0, 0)
    sides: dict[tuple[bool, bool], int] = {}
    for index in sorted(range(len(labels)), key=lambda index: distance(labels[index], labels[centre])):
        if (place := position(labels[index])) and place != (x, y):
            right, front = place[0] - x, place[1] - y
            sides.setdefault((True, right > 0) if abs(right) >= abs(front) else (False, front > 0), index)
    weights[list(sides.values())] = -1 / max(len(sides), 1)
    weights[centre] = 1
    return weights


def lacking(labels: Sequence[str], sites: Sequence[str]) -> list[str]:
    """The sites with no working electrode."""
    return [site for site in sites if all(distance(label, site) for label in labels)]
