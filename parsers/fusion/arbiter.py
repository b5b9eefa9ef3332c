"""Lets through the actions of the sources in use.

Quality advances on a fixed grid of sample time, and a change takes effect `settle_seconds` after the step that
caused it. An action therefore depends only on evidence that is a second old, which every live stream has long
delivered: it passes at once, and gets the same verdict however the streams are cut up or interleaved.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from parsers.base import Parser
from parsers.fusion.body import BodyGauge
from parsers.fusion.brain import BrainGauge
from parsers.fusion.gauge import Gauge, Moment
from parsers.fusion.pointing import ButtonGauge, MotionGauge, Wobble, is_button
from parsers.fusion.roles import POINTER, RADAR, MovementRole, Role
from parsers.fusion.settings import FusionSettings
from parsers.mapping import Mapping
from streams.model import Floats, StreamSpec
from streams.traits import QualityRules
from streams.vocabulary import Action, Command, Move, Press, RightClick, Steer

MOVEMENT = "movement"
LONGEST_GAP_SECONDS = 120.0  # with no samples at all, nothing changes after this long; the rest is skipped
ANSWER_SECONDS = 1.5
Notice = tuple[float, dict[str, Any]]


def _gauge(rules: QualityRules, settings: FusionSettings) -> Gauge:
    if rules in ("motion", "muscle"):
        return BodyGauge(settings, muscle=rules == "muscle")
    if rules == "brain":
        return BrainGauge(settings)
    return ButtonGauge(settings) if rules == "buttons" else Gauge(settings, settings.body)


class Arbiter:
    """Sources are addressed by `Mapping.key`."""

    def __init__(self, mappings: Sequence[Mapping], settings: FusionSettings) -> None:
        self.settings = settings
        self.notices: list[Notice] = []
        declared = {mapping.key: mapping.declared() for mapping in mappings}
        self._gauges = {key: _gauge(traits.quality, settings) for key, traits in declared.items()}
        self._sticks = {key: MotionGauge(settings) for key, traits in declared.items() if traits.pointing}
        self._wobbles = {key: Wobble(settings) for key in self._sticks}
        self.gauges = self._gauges | {f"{key}:motion": stick for key, stick in self._sticks.items()}
        self._roles: dict[str, Role | MovementRole] = {}
        for command in Command:
            gauges = self._gauges if command == Command.SHOOT else self._gauges | self._sticks
            if sources := {mapping.key: gauges[mapping.key] for mapping in mappings if command in mapping.commands}:
                self._roles[command.value] = Role(sources, settings)
        self._mover = next(iter(self._sticks), None)
        if self._mover:
            self._roles[MOVEMENT] = MovementRole(self._sticks[self._mover], settings)
        self._steers = {m.key: m.commands[0].value for m in mappings if m.commands}
        self._contested = {name for name, r in self._roles.items() if isinstance(r, MovementRole) or len(r.sources) > 1}
        self._modes = [(-math.inf, self._holders())]
        self._dues: list[tuple[float, bool | None]] = [(-math.inf, None)]
        self._waiting: list[tuple[Action, bool]] = []  # each with whether it is a click on the move
        self._step: int | None = None  # the next one to judge
        self._pressed = -math.inf
        self._clock = -math.inf  # streams are taken to be complete up to here

    @property
    def needed(self) -> bool:
        """Whether any action could ever be held back."""
        return bool(self._contested)

    def connect(self, key: str, spec: StreamSpec, parser: Parser) -> None:
        """A source's stream has appeared or restarted."""
        for gauge in self._gauges_of(key):
            gauge.connect(spec, parser)

    def feed(self, key: str, times: Floats, values: Floats, actions: list[Action]) -> list[Action]:
        """Take a chunk and its actions. Returns those of any source that may now be carried out."""
        for gauge in self._gauges_of(key):
            gauge.observe(times, values, actions)
        wobble = self._wobbles.get(key)
        self._waiting += [(action, bool(wobble and wobble.spoils(action))) for action in actions]
        heard = min(gauge.samples.newest for gauge in self._gauges.values())
        self._advance(heard - self.settings.settle_seconds + self.settings.step_seconds)
        return self._release()

    def tick(self, now: float) -> list[Action]:
        """Stop waiting for samples that are overdue at `now`."""
        self._advance(now - self.settings.settle_seconds + self.settings.step_seconds)
        return self._release()

    def set_due(self, time: float, due: bool) -> None:
        """From this time on, the game does or does not await an action."""
        self._dues.insert(bisect_right(self._dues, time, key=lambda entry: entry[0]), (time, due))

    def take_dues(self, other: "Arbiter") -> None:
        """Know what the game awaits, as the arbiter that this one replaces did."""
        self._dues = list(other._dues)

    def active(self, key: str) -> bool:
        """Whether the source holds any role."""
        holders = self._modes[-1][1]
        held = (holder for role, holder in holders.items() if role != MOVEMENT)
        return key in held or (key == self._mover and holders[MOVEMENT] == POINTER)

    def mode(self) -> dict[str, Any]:
        """The present state, as the `mode` event gives it."""
        holders = dict(self._modes[-1][1])
        movement = holders.pop(MOVEMENT, None)
        sip_puff = isinstance(self._gauges.get(holders.get(Command.SHOOT, "")), ButtonGauge)
        number = 1 + sip_puff + 2 * (movement == RADAR) if movement else None
        return {"active": holders, "movement": movement, "number": number}

    def _gauges_of(self, key: str) -> list[Gauge]:
        return [self._gauges[key], *([self._sticks[key]] if key in self._sticks else [])]

    def _holders(self) -> dict[str, str]:
        return {name: role.holder for name, role in self._roles.items()}

    def _advance(self, until: float) -> None:
        size = self.settings.step_seconds
        self._clock = max(self._clock, until)
        if self._step is None:
            first = min((gauge.samples.first for gauge in self._gauges.values()), default=math.inf)
            if first > self._clock:
                return
            self._step = math.floor(first / size)
            self.notices.append((first, {"event": "mode", "changes": [], **self.mode()}))
        while (self._step + 1) * size <= self._clock:
            start = self._step * size
            self._judge(start, (self._step + 1) * size)
            self._step += 1
            if all(gauge.dead and gauge.quality == 0 for gauge in self._gauges.values()):
                ahead = [gauge.samples.between(start, math.inf)[0][:1] for gauge in self._gauges.values()]
                resume = min([self._clock, *(float(times[0]) for times in ahead if len(times))])
                if resume - start > LONGEST_GAP_SECONDS:
                    self._step = math.floor(resume / size)

    def _judge(self, start: float, stop: float) -> None:
        holders = self._holders()
        actions = {name: gauge.take_actions(stop) for name, gauge in self.gauges.items()}
        clicks = [a for key, gauge in self._gauges.items() for a in actions[key] if gauge.is_click(a)]
        at = bisect_right(self._dues, stop, key=lambda entry: entry[0]) - 1
        del self._dues[:at]
        due = self._dues[0][1]
        pressed = [a for key in self._gauges for a in actions[key] if isinstance(a, Press)]
        accepted = [press for press in pressed if holders.get(press.command) == press.parser]
        self._pressed = stop if accepted else self._pressed
        # A stroke of the stick is an answer only if it was what the game awaited; in a menu it is mere motion.
        satisfied = not due and stop - self._pressed <= ANSWER_SECONDS
        moment = Moment(
            start,
            stop,
            True if due is None and self.settings.always_due else due,
            answered=satisfied or any(holders.get(self._role_of(click)) == click.parser for click in clicks),
            tried=bool(clicks),
            pointing=holders.get(MOVEMENT) == POINTER,
            scanning=holders.get(MOVEMENT) == RADAR,
        )
        used = [role.sources[role.holder] for role in self._roles.values() if isinstance(role, Role)]
        for name, gauge in self.gauges.items():
            moves = self._mover is not None and gauge is self._sticks[self._mover]
            gauge.judge(moment, actions[name], moment.pointing if moves else gauge in used)
        changes = [
            {"role": name, "from": holders[name], "to": role.holder, "reason": reason}
            for name, role in self._roles.items()
            if (reason := role.decide(stop))
        ]
        if changes:
            time = stop + self.settings.settle_seconds
            self._modes.append((time, self._holders()))
            self.notices.append((time, {"event": "mode", "changes": changes, **self.mode()}))
        if changes or math.floor(stop) > math.floor(start):
            qualities = {name: round(gauge.quality, 1) for name, gauge in self.gauges.items()}
            faults = {name: gauge.fault for name, gauge in self.gauges.items() if gauge.fault}
            self.notices.append((stop, {"event": "quality", "sources": qualities, "faults": faults, **self.mode()}))

    def _role_of(self, action: Action) -> str:
        match action:
            case Press():
                return action.command.value
            case Steer():
                return self._steers.get(action.parser, "")
            case RightClick():
                return Command.SHOOT.value
        return MOVEMENT

    def _release(self) -> list[Action]:
        size = self.settings.step_seconds
        judged = self._clock - size if self._step is None else self._step * size
        known = judged + size + self.settings.settle_seconds  # when the next step's change would take effect
        passed, waiting = [], []
        for action, wobbled in self._waiting:
            role = self._role_of(action)
            if role not in self._contested and not wobbled:
                passed.append(action)
            elif action.time >= known:
                waiting.append((action, wobbled))
            elif self._allows(action, role, wobbled):
                passed.append(action)
        self._waiting = waiting
        return sorted(passed, key=lambda action: action.time)

    def _allows(self, action: Action, role: str, wobbled: bool) -> bool:
        holders = self._modes[bisect_right(self._modes, action.time, key=lambda entry: entry[0]) - 1][1]
        pointing = holders.get(MOVEMENT) == POINTER
        if isinstance(action, Move):
            return pointing and action.parser == self._mover
        return holders.get(role) == action.parser and not (wobbled and pointing and is_button(action))
