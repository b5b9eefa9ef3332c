"""A gauge holds one source's quality. Faults lower it and time restores it."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from parsers.base import Parser
from parsers.fusion.evidence import Recent, Samples
from parsers.fusion.settings import Clicks, FusionSettings
from streams.model import Floats, StreamSpec
from streams.vocabulary import Action, Press

Faults = dict[str, float]  # what went wrong in one step -> the points that it costs
KEEP_SECONDS = 10.0  # the longest window that a setting allows


@dataclass(frozen=True)
class Moment:
    """One step of the grid, and what the person was doing in it."""

    start: float
    stop: float
    due: bool | None  # None where no game says so
    answered: bool = False  # a source in use gave a command
    tried: bool = False  # any source did
    pointing: bool = False  # the pointer moves by the joystick, not by radar
    scanning: bool = False  # the other way round; with no joystick, neither

    @property
    def seconds(self) -> float:
        return self.stop - self.start


class Gauge:
    """Knows a lost or empty stream, bursts of commands and silence. Subclasses add their signal's own faults."""

    def __init__(self, settings: FusionSettings, clicks: Clicks) -> None:
        self.settings, self.clicks = settings, clicks
        self.quality, self.dead, self.fault = 100.0, False, ""
        self.arrived = False  # its first sample lies in the step just judged
        self.troubled = False  # it had a fault a moment ago, whether or not that cost it anything
        self._faulted = -np.inf
        self.samples = Samples()
        self.spec: StreamSpec | None = None
        self.parser: Parser | None = None
        self.columns: list[int] = []
        self._actions: deque[Action] = deque()
        self._burst = Recent(clicks.burst_seconds)
        self._silence = 0.0
        self._seen = self._missed = False

    def connect(self, spec: StreamSpec, parser: Parser) -> None:
        """The stream has appeared or restarted. The quality stays."""
        if self.spec and self.spec.labels != spec.labels:
            self.samples.clear()  # the new columns mean nothing in the old rows
        self.spec, self.parser, self.columns = spec, parser, spec.columns(parser.calibration.channels)

    def observe(self, times: Floats, values: Floats, actions: list[Action]) -> None:
        """Keep a chunk, with all its stream's channels, and what the parser made of it."""
        self.samples.add(times, values)
        self._actions.extend(actions)

    def take_actions(self, stop: float) -> list[Action]:
        """The actions before `stop` that have not been judged."""
        taken = []
        while self._actions and self._actions[0].time < stop:
            taken.append(self._actions.popleft())
        return taken

    def is_click(self, action: Action) -> bool:
        """Whether this action shows that the source still answers."""
        return isinstance(action, Press)

    def judge(self, moment: Moment, actions: list[Action], in_use: bool) -> None:
        """Advance the quality by one step."""
        self.arrived = not self._seen and self.samples.first < moment.stop
        if self.arrived:
            self._seen, self.quality = True, 100.0
        death = self.death(moment)
        faults = self.faults(moment, actions, in_use)  # also while dead or unused, so that its memory stays current
        self._faulted = moment.stop if any(faults.values()) else self._faulted
        self.troubled = moment.stop - self._faulted < self.settings.hold_seconds
        if death or not in_use:
            faults = {death: self.settings.dead_rate * moment.seconds} if death else {}
        cost = sum(faults.values())
        change = -cost if cost else self.settings.recovery_rate * moment.seconds
        self.quality, self.dead = min(100.0, max(0.0, self.quality + change)), bool(death)
        if cost or self.quality == 100:
            self.fault = max(faults, key=faults.__getitem__) if cost else ""
        self.samples.forget(moment.stop - KEEP_SECONDS)

    def window(self, moment: Moment, seconds: float) -> Floats:
        """The calibrated channels over the last seconds."""
        values = self.samples.between(moment.stop - seconds, moment.stop)[1]
        return values[:, self.columns] if len(values) else values

    def death(self, moment: Moment) -> str:
        """Why the signal is of no use at all, if it is not."""
        if self.parser and self.parser.sparse:
            return ""
        if not self._seen:
            return "not connected"
        if not len(self.window(moment, self.settings.dead_seconds)):
            return "no signal"
        absence = self.absence(moment)
        # A hand may leave the sensor in a rest. It is missed once an action is due or another source is tried.
        self._missed = bool(absence) and (self._missed or moment.due is not False or moment.tried)
        return absence if self._missed else ""

    def absence(self, moment: Moment) -> str:
        """Why samples that do arrive show nobody."""
        return "" if np.isfinite(self.window(moment, self.settings.dead_seconds)).any() else "out of view"

    def flat(self, moment: Moment, seconds: float) -> bool:
        """Whether no calibrated channel has changed for this long."""
        values = self.window(moment, seconds)
        return self.samples.first <= moment.stop - seconds and len(values) > 1 and not self.varies(values)

    @staticmethod
    def varies(values: Floats) -> bool:
        """Whether any column holds two different numbers."""
        return bool((np.fmax.reduce(values) > np.fmin.reduce(values)).any())

    def faults(self, moment: Moment, actions: list[Action], in_use: bool) -> Faults:
        """What went wrong in this step."""
        clicks = [action for action in actions if self.is_click(action)]
        excess = sum(self._burst.add(click.time) > self.clicks.burst_count for click in clicks)
        # The game does not say which command is due, so an answer from any source in use ends the silence.
        if clicks or moment.answered or not in_use or (self.parser and self.parser.continuous):
            self._silence = 0.0
        elif moment.due:
            self._silence += moment.seconds
        allowed = self.clicks.silence_seconds + moment.scanning * self.settings.radar_seconds
        silent = bool(moment.due) and self._silence > allowed
        return {
            "too many commands": excess * self.clicks.burst_cost,
            "no command": silent * self.clicks.silence_rate * moment.seconds,
        }
