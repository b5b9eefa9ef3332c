"""Shows a round of `reach`: a trail of dots leads the eye from the bird to what it should fetch, and back home."""

import math
from collections.abc import Iterable, Iterator
from itertools import product

import pygame

from game.reach import sprites
from game.reach.area import HOME, Point, apart
from game.reach.rules import Outing, ReachRound
from game.reach.scenery import STAGES
from game.rules.base import RATE, Effect
from game.view import art
from game.view.base import toward, unit_of
from game.view.chicks import MOODS, chick
from game.view.palette import GOLD, INK, PAPER
from game.view.sprays import Sprays
from game.view.stage import StagedView

BIRD, THING, CARRIED, RING, NEST, CHICK, KEEPSAKE = 0.16, 0.125, 0.07, 0.2, 0.31, 0.125, 0.042  # in screen heights
SWELL = (0.35, 0.6, 0.85, 1.08, 1.15, 1.08, 1.0)  # the sizes of a thing as it appears, a twentieth of a second each
CHICKS = ((3, -0.088), (1, 0.088))  # each one's kind, and its place beside the nest's middle
DOT_GAP = 0.05
MOST_KEEPSAKES = 40
TILTS = (-15, 0, 15)
SPRAYS = {
    "pick": [("spark", 8, 0.45, 0.05, 0.3)],
    "home": [("spark", 6, 0.4, 0.04, -0.2), ("down", 3, 0.3, 0.035, 0.4)],
    "try": [("puff", 3, 0.14, 0.04, -0.1)],
}


class ReachView(StagedView):
    """The view of `reach`. Only the scenery is mirrored: the patient's left must stay the screen's left."""

    stages = STAGES

    def __init__(self, mirror: bool = False, reduced_motion: bool = False) -> None:
        super().__init__(mirror, reduced_motion)
        self._clock = self._beat = self._cheer = 0.0
        self._at, self._faces_left, self._tilt = HOME, False, 0
        self._sprays = Sprays(SPRAYS)

    def pixel(self, surface: pygame.Surface, x: float, y: float) -> tuple[float, float]:
        return x * surface.get_width(), y * surface.get_height()

    def emblem(self, px: int) -> pygame.Surface:
        return sprites.thing("meadow", 0, px)

    def pictures(self, surface: pygame.Surface) -> Iterator[object]:
        unit = unit_of(surface)
        yield from super().pictures(surface)
        for frame, tilt, left in product(range(art.FRAMES), TILTS, (False, True)):
            yield art.bird(unit * BIRD, frame / art.FRAMES, tilt, left)
        for name, variety in product(STAGES, range(sprites.VARIETIES)):
            yield from (sprites.thing(name, variety, int(unit * THING * size), False) for size in SWELL)
            yield from (sprites.thing(name, variety, int(unit * size), True) for size in (THING, CARRIED))
        yield from (sprites.keepsake(name, int(unit * KEEPSAKE)) for name in STAGES)
        yield sprites.nest(int(unit * NEST))
        yield from (art.ring(int(unit * RING), beads) for beads in range(13))
        yield from (chick(kind, int(unit * CHICK), mood, 0) for (kind, _), mood in product(CHICKS, MOODS))
        yield from (art.bit(name, int(unit * size), angle) for name, size, angle in self._sprays.looks())

    def update(self, dt: float, round: ReachRound | None = None, effects: Iterable[Effect] = ()) -> None:
        dt = min(max(dt, 0.0), 0.25)
        super().update(dt)
        if round is None:
            return
        (x, y), (goal_x, goal_y) = self._at, round.place
        self._at = (toward(x, goal_x, 30, dt), toward(y, goal_y, 30, dt))
        if abs(round.goal[0] - x) > 0.06:  # it looks to where it should go, which a tremor cannot make flicker
            self._faces_left = round.goal[0] < x
        if not self.reduced_motion:
            self._clock += dt
            self._beat += dt * (1.3 + min(apart((x, y), round.place) * 60, 1.3))
            self._tilt = 0 if abs(goal_y - y) < 0.006 else int(math.copysign(TILTS[-1], goal_y - y))
        self._cheer = max(self._cheer - dt, 0.0)
        self._sprays.update(dt)
        for effect in effects:
            self._sprays.add(effect, self.reduced_motion)
            self._cheer = 0.9 if effect.kind == "home" else self._cheer

    def draw(self, surface: pygame.Surface, round: ReachRound) -> None:
        self.backdrop(surface, round.landscape)
        if (unit := unit_of(surface)) < 20:
            return
        for spot in round.gathered[-MOST_KEEPSAKES:]:
            self.put(surface, sprites.keepsake(round.level.landscape, int(unit * KEEPSAKE)), *spot)
        if round.trip:
            self._way(surface, round.goal, unit)
        self._nest(surface, round, unit)
        if round.trip:
            self._things(surface, round, round.trip, unit)
        self._bird(surface, round, unit)
        self.spray(surface, self._sprays)

    def _beside(self, surface: pygame.Surface, place: Point, across: float, down: float) -> Point:
        """A place moved by so many screen heights."""
        unit = unit_of(surface)
        return place[0] + across * unit / surface.get_width(), place[1] + down * unit / surface.get_height()

    def _way(self, surface: pygame.Surface, goal: Point, unit: float) -> None:
        """The dots grow toward the goal. They begin at the bird, where a patient with neglect is looking."""
        (x, y), length = self._at, apart(self._at, goal)
        for step in range(2, int(length / DOT_GAP)):
            share = 1 - (step - self._clock * 1.2 % 1) * DOT_GAP / length
            spot = self.pixel(surface, x + (goal[0] - x) * share, y + (goal[1] - y) * share)
            radius = unit * (0.008 + 0.006 * share)
            pygame.draw.aacircle(surface, INK, spot, radius)
            pygame.draw.aacircle(surface, PAPER, spot, radius - unit * 0.004)

    def _nest(self, surface: pygame.Surface, round: ReachRound, unit: float) -> None:
        homeward = bool(round.trip and round.trip.homeward)
        if homeward:
            self._halo(surface, HOME, 1.0, unit)
        mood = "sing" if self._cheer else "eager" if homeward else "awake"
        for kind, across in CHICKS:
            hop = 0.014 * abs(math.sin(self._clock * 7 + kind)) if mood != "awake" and not self.reduced_motion else 0
            self.put(
                surface, chick(kind, int(unit * CHICK), mood, 0), *self._beside(surface, HOME, across, 0.012 - hop)
            )
        for number in range(min(round.repetitions, 5)):
            across, down = (0, -0.034, 0.034, -0.017, 0.017)[number], 0.052 - 0.024 * (number > 2)
            heaped = sprites.thing(round.level.landscape, number, int(unit * CARRIED))
            self.put(surface, heaped, *self._beside(surface, HOME, across, down))
        self.put(surface, sprites.nest(int(unit * NEST)), *self._beside(surface, HOME, 0, 0.105))

    def _things(self, surface: pygame.Surface, round: ReachRound, trip: Outing, unit: float) -> None:
        if trip.homeward:
            return
        left = max(trip.due_by - round.tick, 0) / (trip.due_by - trip.shown)
        self._halo(surface, round.goal, trip.stayed / (round.level.stay * RATE), unit)
        self.put(surface, art.ring(int(unit * RING), math.ceil(12 * left)), *round.goal)
        swell = SWELL[-1 if self.reduced_motion else min((round.tick - trip.shown) // 3, len(SWELL) - 1)]
        for stop in range(trip.picked, len(trip.stops)):
            ready = stop == trip.picked and trip.stayed > 0
            sprite = sprites.thing(round.level.landscape, self._variety(trip, stop), int(unit * THING * swell), ready)
            self.put(surface, sprite, *round.where(stop))

    def _halo(self, surface: pygame.Surface, place: Point, share: float, unit: float) -> None:
        """A disc that fills with gold while the bird stays."""
        middle, radius = self.pixel(surface, *place), unit * RING * 0.45
        pygame.draw.aacircle(surface, INK, middle, radius + unit * 0.004)
        pygame.draw.aacircle(surface, PAPER, middle, radius)
        if share:
            pygame.draw.aacircle(surface, GOLD, middle, radius * (0.5 + 0.5 * min(share, 1.0)))

    def _bird(self, surface: pygame.Surface, round: ReachRound, unit: float) -> None:
        """The place is at its feet, so that it does not hide what it picks."""
        trip, bob = round.trip, 0.005 * math.cos(math.tau * self._beat)
        for stop in range(trip.picked if trip else 0):
            assert trip
            carried = sprites.thing(round.level.landscape, self._variety(trip, stop), int(unit * CARRIED))
            self.put(surface, carried, *self._beside(surface, self._at, 0.04 * (stop - (trip.picked - 1) / 2), 0.02))
        sprite = art.bird(unit * BIRD, self._beat + 0.2, self._tilt, self._faces_left)
        self.put(surface, sprite, *self._beside(surface, self._at, 0, bob - 0.065))

    @staticmethod
    def _variety(trip: Outing, stop: int) -> int:
        return (trip.sector + stop) % sprites.VARIETIES
