"""Shows a round of `carry`: the garden, the nests and who is in them, the bird and its load."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import get_args

import pygame

from game.carry import sprites
from game.carry.gardens import GARDENS, foreground, garden_of
from game.carry.rules import GRIP_Y, HOVER_Y, NEST_Y, NESTS, STUMP, CarryRound, TripPhase
from game.rules.base import RATE, Effect
from game.view import art
from game.view.base import GameView, toward, unit_of
from game.view.landscape import Place, landscape
from game.view.sprays import Sprays

BIRD, LOAD, HINT, RING, BEAD, HEART = 0.19, 0.155, 0.1, 0.22, 0.032, 0.055  # sizes in screen heights
NEST, CHICK = {1: 0.36, 2: 0.3, 3: 0.28}, 0.36  # a nest's width by their number; a chick's share of that
HANGS = 0.1  # the load under the bird's middle
SWINGS = range(-30, 31, 6)  # degrees
TILTS = (-10, -5, 0, 5, 10)
BEADS = 12
FALL_SECONDS, FLOAT_SECONDS, JOY_SECONDS, POP_SECONDS = 0.35, 1.6, 1.5, 0.25
HATCHES = (2, 5, 8)  # the twigs after which each egg hatches
CLOUD_SPEED = 0.1
SPRAYS = {
    "offer": [("spark", 6, 0.3, 0.04, 0.1)],
    "grip": [("puff", 4, 0.22, 0.05, 0.0)],
    "nudge": [("spark", 3, 0.18, 0.035, 0.0)],
    "landed": [("spark", 11, 0.55, 0.055, 0.4)],
}


@dataclass
class _Falling:
    """A load on its way into a nest, or floating off if `nest` is None."""

    x: float
    y: float
    nest: int | None
    age: float = 0.0


class CarryView(GameView):
    """The view of `carry`."""

    def __init__(self, mirror: bool = False, reduced_motion: bool = False) -> None:
        super().__init__(mirror, reduced_motion)
        self._round: CarryRound | None = None
        self._clock = self._beat = self._swing = 0.0
        self._x, self._y, self._homeward = STUMP[0], HOVER_Y, False
        self._falling: _Falling | None = None
        self._landed: list[int] = []  # in each nest
        self._glad, self._joy = 0, 0.0  # the nest that was last served, and the seconds for which it still rejoices
        self._cargo = "twig"
        self._sprays = Sprays(SPRAYS)

    def place(self, landscape: str) -> Place:
        return garden_of(landscape)

    def backdrop(self, surface: pygame.Surface, landscape: str = "meadow") -> None:
        super().backdrop(surface, landscape)
        if min(surface.get_size()):
            surface.blit(foreground(landscape, surface.get_size(), self.mirror), (0, 0))

    def emblem(self, px: int) -> pygame.Surface:
        return sprites.load(self._cargo, round(px * 1.3))

    def pictures(self, surface: pygame.Surface) -> Iterator[object]:
        unit, size = unit_of(surface), surface.get_size()
        for name in GARDENS:
            yield from landscape(self.place(name), size, self.mirror).pack(surface)
            yield foreground(name, size, self.mirror)
        for tilt, frame, turned in product(TILTS, range(art.FRAMES), (False, True)):
            yield art.bird(unit * BIRD, frame / art.FRAMES, tilt, turned)
        yield from (sprites.load(name, int(unit * LOAD), angle) for name in (*sprites.LOADS, "dew") for angle in SWINGS)
        yield from (art.ring(int(unit * RING), beads) for beads in range(13))
        yield from (sprites.sign(int(unit * HINT), grip) for grip in (True, False))
        yield from (art.bit(name, int(unit * share), angle) for name, share, angle in self._sprays.looks())
        for width in (int(unit * NEST[count]) for count in NESTS):
            yield from (sprites.nest(width, stage, True) for stage in range(sprites.STAGES + 1))
            for kind, mood in product(range(3), get_args(sprites.Mood)):
                yield sprites.chick(int(width * CHICK), kind, mood)

    def update(self, dt: float, round: CarryRound | None = None, effects: Iterable[Effect] = ()) -> None:
        dt = min(max(dt, 0.0), 0.25)
        if not self.reduced_motion:
            self._clock += dt
            self.distance += dt * CLOUD_SPEED
        if round is None:
            return
        self._follow(round)
        self._fly(round, dt)
        self._joy = max(self._joy - dt, 0.0)
        self._sprays.update(dt)
        self._fall(round, dt)
        for effect in effects:
            self._sprays.add(effect, self.reduced_motion)
            if effect.kind == "deliver":
                self._falling = _Falling(self._x, self._y + HANGS, round.nests.index(effect.x))
            elif effect.kind in ("float", "blown"):
                self._falling = _Falling(effect.x, effect.y + HANGS * (effect.kind == "float"), None)

    def draw(self, surface: pygame.Surface, round: CarryRound) -> None:
        if not min(surface.get_size()):  # a minimised window
            return
        self._follow(round)
        unit = unit_of(surface)
        self.backdrop(surface, round.landscape)
        self._way(surface, round, unit)
        self._ring(surface, round, unit)
        for number in range(len(round.nests)):
            self._nest(surface, round, number, unit)
        self._load(surface, round, unit)
        self._bird(surface, round, unit)
        self._hearts(surface, round, unit)
        self.spray(surface, self._sprays)
        self._hint(surface, round, unit)

    def _follow(self, round: CarryRound) -> None:
        if round is not self._round:
            self._round, self._cargo, (self._x, self._y) = round, round.level.cargo, round.bird
            self._landed, self._falling, self._joy = list(round.delivered), None, 0.0

    def _fly(self, round: CarryRound, dt: float) -> None:
        x, y = round.bird
        if round.phase == TripPhase.OFFERED:  # even the smallest effort shows: the bird stoops toward the load
            y += (GRIP_Y - HOVER_Y) * min(round.effort / 0.55, 1)
        resting = round.phase == TripPhase.RESTING
        lingering = resting and round.tick - round.since < FALL_SECONDS * RATE  # it watches its load fall
        if not lingering:
            rate = 3.5 if resting or round.phase == TripPhase.OVERSHOT else 14
            self._x, self._y = toward(self._x, x, rate, dt), toward(self._y, y, rate, dt)
        self._homeward = resting and not lingering and self._x - x > 0.03
        self._beat += dt * (2.3 if round.phase == TripPhase.CARRYING else 1.5)
        self._swing = toward(self._swing, min(round.wobble, 1.5), 6, dt)

    def _fall(self, round: CarryRound, dt: float) -> None:
        if not (falling := self._falling):
            return
        falling.age += dt
        if falling.nest is not None and falling.age >= FALL_SECONDS:
            self._landed, self._falling = list(round.delivered), None
            self._glad, self._joy = falling.nest, JOY_SECONDS
            self._sprays.add(Effect("landed", round.nests[falling.nest], NEST_Y - 0.05), self.reduced_motion)
        elif falling.age >= FLOAT_SECONDS:
            self._falling = None

    def _way(self, surface: pygame.Surface, round: CarryRound, unit: float) -> None:
        """Beads from the stump to the nest, which light up as the hold goes on."""
        if round.phase in (TripPhase.OFFERED, TripPhase.CARRYING):
            flown = round.share if round.phase == TripPhase.CARRYING else 0
            count = max(int(BEADS * (round.nests[round.trip.nest] - STUMP[0]) / 0.58), 2)
            for share in (number / count for number in range(1, count + 1)):
                x, y = round.on_the_way(share)
                self.put(surface, sprites.bead(int(unit * BEAD), share <= flown), x, y + HANGS)

    def _ring(self, surface: pygame.Surface, round: CarryRound, unit: float) -> None:
        """Around the load while something is due. Its beads go out as the time passes."""
        if round.phase in (TripPhase.OFFERED, TripPhase.ARRIVED):
            place = STUMP if round.phase == TripPhase.OFFERED else (self._x, self._y + HANGS)
            self.put(surface, art.ring(int(unit * RING), math.ceil(12 * (1 - round.share))), *place)

    def _mood(self, round: CarryRound, nest: int, kind: int) -> sprites.Mood:
        if round.level.cargo == "twig" and self._landed[nest] < HATCHES[kind]:
            return "cracked" if self._landed[nest] == HATCHES[kind] - 1 else "egg"
        if self._joy and nest == self._glad:
            return "happy"
        if round.phase == TripPhase.RESTING or nest != round.trip.nest:
            return "asleep" if len(round.nests) > 1 else "calm"
        near = round.phase != TripPhase.OFFERED and (
            round.phase != TripPhase.CARRYING or round.share > 0.5 + 0.15 * kind
        )
        return "eager" if near or len(round.nests) > 1 else "calm"

    def _nest(self, surface: pygame.Surface, round: CarryRound, number: int, unit: float) -> None:
        width, x = int(unit * NEST[len(round.nests)]), round.nests[number]
        across, down = width / surface.get_width(), width / surface.get_height()
        y = NEST_Y + 0.09 - 0.2 * down  # its bowl sits on the branch
        self.put(surface, sprites.nest(width, 0, False), x, y)
        for kind, side in ((1, -1), (2, 1), (0, 0)):
            mood = self._mood(round, number, kind)
            lively = {"eager": 0.03, "happy": 0.06, "cracked": 0.012}.get(mood, 0.004)
            hop = lively * abs(math.sin(self._clock * 6 + kind * 1.3)) + {"eager": 0.03, "asleep": -0.04}.get(mood, 0)
            sprite = sprites.chick(int(width * CHICK), kind, mood)
            self.put(surface, sprite, x + side * 0.23 * across, y - (0.15 + 0.02 * abs(side) + hop) * down)
        self.put(surface, sprites.nest(width, min(self._landed[number], sprites.STAGES), True), x, y)

    def _load(self, surface: pygame.Surface, round: CarryRound, unit: float) -> None:
        px, cargo = int(unit * LOAD), round.level.cargo
        if self._falling:
            self._falling_load(surface, self._falling, px)
        if round.phase == TripPhase.OFFERED:
            age = (round.tick - round.since) / RATE
            hop = 0 if self.reduced_motion else 0.04 * math.sin(math.pi * min(age / POP_SECONDS, 1))
            self.put(
                surface, sprites.load(cargo, px, self._angle(min(round.effort * 40, 18), 14)), STUMP[0], STUMP[1] - hop
            )
        elif round.phase != TripPhase.RESTING:
            angle, left = self._angle(7 + 16 * self._swing, 5), math.ceil(4 * (1 - round.trip.spilt))
            sprite = sprites.load(cargo, px, angle) if left == 4 else sprites.load(cargo, px, angle, left)
            self.put(surface, sprite, self._x, self._y + HANGS + self._bob())

    def _falling_load(self, surface: pygame.Surface, falling: _Falling, px: int) -> None:
        if falling.nest is not None:
            x, y = falling.x, falling.y + (NEST_Y - falling.y) * (falling.age / FALL_SECONDS) ** 2
        else:  # it sails down like a leaf: nothing breaks
            x = falling.x + (0 if self.reduced_motion else 0.025 * math.sin(falling.age * 5))
            y = falling.y + (1.1 - falling.y) * falling.age / FLOAT_SECONDS
        self.put(surface, sprites.load(self._cargo, px, self._angle(24, 5)), x, y)

    def _angle(self, most: float, speed: float) -> int:
        step = SWINGS.step
        return min(max(round(most * math.sin(self._clock * speed) / step) * step, SWINGS[0]), SWINGS[-1])

    def _bob(self) -> float:
        return 0.0 if self.reduced_motion else 0.006 * math.cos(2 * math.pi * self._beat)

    def _bird(self, surface: pygame.Surface, round: CarryRound, unit: float) -> None:
        tilt = {TripPhase.OFFERED: 10, TripPhase.CARRYING: -10 if round.share < 0.5 else -5, TripPhase.ARRIVED: 10}.get(
            round.phase, 0
        )
        phase = 0.2 if self.reduced_motion else self._beat
        sprite = art.bird(unit * BIRD, phase, 0 if self.reduced_motion else tilt, self.mirror != self._homeward)
        self.put(surface, sprite, self._x, self._y + self._bob())

    def _hearts(self, surface: pygame.Surface, round: CarryRound, unit: float) -> None:
        if self._joy:
            risen = 0.5 if self.reduced_motion else 1 - (self._joy / JOY_SECONDS) ** 2
            for side in (-1, 0, 1):
                x, y = (
                    round.nests[self._glad] + side * (0.03 + 0.04 * risen),
                    NEST_Y - 0.12 - (0.13 - 0.04 * abs(side)) * risen,
                )
                self.put(surface, sprites.heart(int(unit * HEART)), x, y)

    def _hint(self, surface: pygame.Surface, round: CarryRound, unit: float) -> None:
        """The sign to grip, or to let go: also to one who holds before there is anything to pick up."""
        if round.phase not in (TripPhase.RESTING, TripPhase.CARRYING):
            sign = sprites.sign(int(unit * HINT), grip=round.phase == TripPhase.OFFERED and not round.holding)
            y = self._y - 0.07 + 0.006 * math.sin(self._clock * 5)
            self.put(surface, sign, self._x - 0.16 * unit / surface.get_width(), y)
