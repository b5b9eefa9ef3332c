"""Scripted signals for the fusion tests."""

import numpy as np

from parsers.base import Calibration, Parser
from parsers.mapping import Mapping
from streams import catalog
from streams.matching import Need
from streams.model import StreamSpec, Track
from streams.vocabulary import Command, Press

EEG = StreamSpec("Cap", "EEG", 128, ("C3", "Cz", "C4", "Effort"), ("microvolts",) * 4)
STICK = Mapping(parser="pointer", calibration=Calibration.of(catalog.MOUSE, commands=(Command.SHOOT,)))
BRAIN = Mapping(parser="scripted-eeg", name="brain", calibration=Calibration.of(EEG, commands=(Command.SHOOT,)))
HAND_SPEC = StreamSpec("Hand", "Hand", 50, ("Effort",))


def hand(name):
    return Mapping(parser="scripted", name=name, calibration=Calibration.of(HAND_SPEC, commands=(Command.SHOOT,)))


class Scripted(Parser):
    """The last channel is the effort itself, so that a test chooses the clicks."""

    name, wants = "scripted", Need()

    def reset(self):
        self._above = False

    def step(self, times, values):
        presses = []
        for time, effort in zip(times.tolist(), values[:, -1].tolist(), strict=True):
            self.report(time, [effort])
            if effort > 0.5 and not self._above:
                presses.append(Press(time, Command.SHOOT))
            self._above = effort > 0.5
        return presses


class ScriptedEeg(Scripted):
    kind = "eeg"


def pulses(times, starts, seconds=0.1):
    starts = np.r_[-np.inf, starts]
    return times - starts[np.searchsorted(starts, times, side="right") - 1] < seconds


def brain(seconds, clicks):
    times = np.arange(seconds * 128) / 128
    noise = np.random.default_rng(1).normal(4000, 15, (len(times), 3))
    return Track(EEG, times, np.column_stack([noise, pulses(times, clicks)]))


def stick(seconds, clicks, shaking=(0, 0), resting=None):
    """Crosses the screen for a second in every four, to and fro; good clicks fall between the crossings."""
    times = np.arange(seconds * 50) / 50
    values = np.zeros((len(times), 4))
    values[:, 0] = (times % 4 < 1) * np.where(times % 8 < 4, 6, -6)
    if resting:
        values[resting(times)] = 0
    inside = (times >= shaking[0]) & (times < shaking[1])
    values[inside, :2] = np.random.default_rng(2).normal(0, 15, (inside.sum(), 2))
    values[:, 2] = pulses(times, clicks)
    return Track(catalog.MOUSE, times, values)


def efforts(seconds, starts, size=1.0):
    times = np.arange(seconds * 50) / 50
    values = size * pulses(times, starts, 0.5) + np.random.default_rng(3).normal(0, 0.01, len(times))
    return Track(HAND_SPEC, times, values[:, None])


def changes(parsed):
    return [(time, change) for time, event in parsed.notices for change in event.get("changes", ())]


def numbers(parsed):
    return [event["number"] for _, event in parsed.notices if event["event"] == "mode"]
