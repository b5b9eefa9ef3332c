"""The two qualities of a mouth joystick or mouse: its buttons and its motion."""

import math
from collections import deque

from parsers.fusion.evidence import Reversals
from parsers.fusion.gauge import Faults, Gauge, Moment
from parsers.fusion.settings import FusionSettings
from streams.vocabulary import Action, Command, Move, Press, RightClick


class Wobble:
    """Follows a pointer's actions in order, and tells which clicks came while it moved."""

    def __init__(self, settings: FusionSettings) -> None:
        self._settings = settings.sip_puff
        self._moves: deque[Move] = deque()

    def spoils(self, action: Action) -> bool:
        """Take the next action; True for a click on the move."""
        while self._moves and self._moves[0].time < action.time - self._settings.moving_seconds:
            self._moves.popleft()
        if isinstance(action, Move):
            self._moves.append(action)
        path = (math.hypot(move.dx, move.dy) for move in self._moves)
        return is_button(action) and sum(path) > self._settings.moving_pixels


def is_button(action: Action) -> bool:
    """Whether a pointer's action comes from sip or puff, not from the stick."""
    return isinstance(action, RightClick) or (isinstance(action, Press) and action.command == Command.SHOOT)


class ButtonGauge(Gauge):
    """Sip and puff."""

    def __init__(self, settings: FusionSettings) -> None:
        super().__init__(settings, settings.sip_puff)
        self._wobble = Wobble(settings)
        self._rights = 0

    def is_click(self, action: Action) -> bool:
        return is_button(action)

    def faults(self, moment: Moment, actions: list[Action], in_use: bool) -> Faults:
        settings, moving, rights = self.settings.sip_puff, 0, 0
        for action in actions:
            moving += self._wobble.spoils(action) and moment.pointing
            if is_button(action):
                self._rights = self._rights + 1 if isinstance(action, RightClick) else 0
                rights += self._rights > settings.right_clicks
        return super().faults(moment, actions, in_use) | {
            "click while moving": moving * settings.moving_cost,
            "right clicks running": rights * settings.right_cost,
        }


class MotionGauge(Gauge):
    """The stick. It follows a pointer of its own on a screen of the set size, as a recording has no real one."""

    def __init__(self, settings: FusionSettings) -> None:
        super().__init__(settings, settings.sip_puff)
        motion = settings.motion
        self._place = [side / 2 for side in motion.screen]
        self._travel = [0.0, 0.0]
        self._reversals = [Reversals(motion.reversal_seconds, motion.reversal_pixels) for _ in "xy"]
        self._paths: deque[float] = deque(maxlen=max(1, round(motion.still_seconds / settings.step_seconds)))
        self._stuck = 0.0

    def is_click(self, action: Action) -> bool:
        return False

    def faults(self, moment: Moment, actions: list[Action], in_use: bool) -> Faults:
        motion, path, pushing = self.settings.motion, 0.0, False
        for move in (action for action in actions if isinstance(action, Move)):
            path += math.hypot(move.dx, move.dy)
            for axis, step in enumerate((move.dx, move.dy)):
                self._travel[axis] += step
                self._reversals[axis].follow(move.time, self._travel[axis])
                wanted = self._place[axis] + step
                self._place[axis] = min(max(wanted, 0), motion.screen[axis])
                pushing |= wanted != self._place[axis]
        self._stuck = self._stuck + moment.seconds if pushing else 0.0
        if moment.due and in_use and not moment.answered:
            self._paths.append(path)
        else:
            self._paths.clear()
        still = len(self._paths) == self._paths.maxlen and sum(self._paths) < motion.still_share * motion.screen[0]
        shaking = max(axis.count(moment.stop) for axis in self._reversals) > motion.reversals
        return {
            "no motion": still * motion.still_rate * moment.seconds,
            "too many reversals": shaking * motion.fault_rate * moment.seconds,
            "stuck at an edge": (self._stuck >= motion.edge_seconds) * motion.fault_rate * moment.seconds,
        }
