"""Shows a round of `glide`: the sky, the ribbon with its coins, the bird, and the swifts that join it."""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import groupby, product

import numpy as np
import pygame

from game.glide import sprites
from game.glide.rules import BIRD_X, GlideRound
from game.glide.skies import SKIES, sky_of
from game.rules.base import RATE, Effect
from game.view import art
from game.view.base import MENU_SPEED, GameView, toward, unit_of
from game.view.landscape import Place, landscape
from game.view.palette import INK, Colour
from game.view.sprays import Sprays
from streams.model import Floats

BIRD, COIN, SWIFT, HINT, CURL = 0.16, 0.068, 0.07, 0.075, 0.11  # sizes in screen heights
BREAST = 0.035  # from the bird's middle to where it meets the ribbon
TILT = 25
TILTS = range(-TILT, TILT + 1, 5)
GLIDING = 0.14  # the point of the wingbeat at which the wings are spread
POINTS = 80  # of the ribbon, across the screen
HILLS_A_SWIFT = 2
# The ribbon's two tones: ahead, and where the bird followed it. Under the coins it is nearly as dark as their edges,
# and the tones of each pair are close, so that what passes a spot is not a row of flashes.
AHEAD = ((58, 62, 160), (84, 84, 190))
FOLLOWED = ((255, 200, 70), (255, 212, 128))
FOLD = 0.27  # screen widths
SPRAYS = {
    "chime": [("spark", 4, 0.3, 0.04, 0.2)],
    "soar": [("spark", 12, 0.6, 0.06, 0.2), ("puff", 5, 0.25, 0.06, -0.05)],
    "cheer": [("puff", 3, 0.14, 0.045, -0.1)],
}


class GlideView(GameView):
    """The view of `glide`."""

    def __init__(self, mirror: bool = False, reduced_motion: bool = False) -> None:
        super().__init__(mirror, reduced_motion)
        self._round: GlideRound | None = None
        self._clock, self._beat = 0.0, GLIDING
        self._y = self._tilt = self._half = 0.0
        self._trail: deque[tuple[int, float, bool]] = deque()  # (step, the bird's height, whether on the ribbon)
        self._joined: list[float] = []  # when each swift came
        self._met = 0
        self._sizes: dict[float, float] = {}  # of the ribbon's points, by step
        self._sprays = Sprays(SPRAYS)

    def place(self, landscape: str) -> Place:
        return sky_of(landscape)

    def pictures(self, surface: pygame.Surface) -> Iterator[object]:
        unit, mirror = unit_of(surface), self.mirror
        px, phases = round(unit * BIRD), [frame / art.FRAMES for frame in range(art.FRAMES)]
        for name in SKIES:
            yield from landscape(self.place(name), surface.get_size(), mirror).pack(surface)
        for tilt in sorted(TILTS, key=abs):
            yield sprites.goggles(px, tilt, mirror)
            yield from (art.bird(px, phase, tilt, mirror) for phase in phases)
            yield from (sprites.scarf(px, frame, tilt, mirror) for frame in range(sprites.FRAMES))
        yield from (art.coin(unit * COIN, phase) for phase in phases)
        yield from (art.badge(way, int(unit * HINT)) for way in ("up", "down"))
        yield from (art.bit(name, int(unit * size), angle) for name, size, angle in self._sprays.looks())
        for kind, frame in product(range(len(sprites.SWIFTS)), range(sprites.FRAMES)):
            yield sprites.swift(int(unit * SWIFT), kind, frame, mirror)

    def update(self, dt: float, round: GlideRound | None = None, effects: Iterable[Effect] = ()) -> None:
        dt = min(max(dt, 0.0), 0.25)
        if not self.reduced_motion:
            self._clock += dt
            self.distance += dt * (round.speed if round else MENU_SPEED)
        if round is None:
            return
        self._follow(round)
        before, self._y = self._y, toward(self._y, round.y_of(round.size), 22, dt)
        if not self.reduced_motion:
            self._half = toward(self._half, _half_width(round), 1.5, dt)
        if dt:
            self._lean((self._y - before) / dt, dt)
        self._leave_trail(round)
        self._sprays.update(dt)
        for effect in effects:
            self._sprays.add(effect, self.reduced_motion)
            self._met += effect.kind == "soar"
        if len(self._joined) < min((self._met + 1) // HILLS_A_SWIFT, len(sprites.SWIFTS)):
            self._joined.append(self._clock)

    def draw(self, surface: pygame.Surface, round: GlideRound) -> None:
        if not min(surface.get_size()):  # a minimised window
            return
        self._follow(round)
        unit = unit_of(surface)
        self.backdrop(surface, round.landscape)
        if not self.reduced_motion:
            self._air(surface, round, unit)
        self._ribbon(surface, round, unit)
        self._coins(surface, round, unit)
        if not self.reduced_motion:
            self._swifts(surface, round, unit)
        self.spray(surface, self._sprays)
        self._bird(surface, unit)
        self._hint(surface, round, unit)

    def _follow(self, round: GlideRound) -> None:
        if round is not self._round:
            self._round, self._y, self._half = round, round.y_of(round.size), _half_width(round)
            self._trail, self._joined, self._met, self._sprays = deque(), [], 0, Sprays(SPRAYS)
            self._sizes = {}

    def _lean(self, sinking: float, dt: float) -> None:
        """The bird points where it goes. It beats its wings to climb, and else finishes the beat and glides."""
        self._tilt = toward(self._tilt, min(max(sinking * 75, -TILT), TILT), 8, dt)
        if self._tilt < -6 or (self._beat - GLIDING) % 1 > 0.07:
            self._beat += dt * 2

    def _leave_trail(self, round: GlideRound) -> None:
        catch = round.hill.catch if round.hill else round.level.catch
        if not self._trail or self._trail[-1][0] != round.tick:
            self._trail.append((round.tick, self._y, abs(round.size - round.ribbon(round.tick)) <= 1.3 * catch))
        while len(self._trail) > 1 and round.x_of(self._trail[1][0]) < -0.05:
            self._trail.popleft()

    def _x(self, round: GlideRound, tick: float) -> float:
        return round.x_of(tick - round.between * RATE)

    def _ribbon(self, surface: pygame.Surface, round: GlideRound, unit: float) -> None:
        width, height = surface.get_size()
        # The points are fixed to the ribbon and not to the screen, or its edge would shimmer.
        apart = 2 ** math.ceil(math.log2(RATE / round.speed / POINTS) - 0.5)
        first, last = (round.tick + (x - BIRD_X) / round.speed * RATE for x in (-0.03, 1.03))
        ticks = np.arange(first // apart, last // apart + 2) * apart
        # What is in sight is laid out for good, so a frame works out only the points that are new.
        known = self._sizes
        self._sizes = {tick: known[tick] if tick in known else round.ribbon(tick) for tick in ticks.tolist()}
        sizes = np.array(list(self._sizes.values()))
        xs = (BIRD_X + ((ticks - round.tick) / RATE - round.between) * round.speed) * width
        ys = (round.y_of(0) + (round.y_of(1) - round.y_of(0)) * sizes) * height
        steepness = np.hypot(1, np.gradient(ys, xs[1] - xs[0]))  # one spacing is much faster than a list of places
        half = self._half * height * (0.5 + 0.5 * np.tanh(4 * np.abs(sizes))) * np.sqrt(steepness)
        fold = 0.62 * np.sin(2 * math.pi * (xs / width + self.distance) / FOLD)  # light plays on it as on silk
        xs = width - xs if self.mirror else xs
        _band(surface, INK, xs, ys, half + unit / 260 * steepness)
        for followed, part in self._stretches(ticks, round.tick):
            shaded, lit = FOLLOWED if followed else AHEAD
            _band(surface, shaded, xs[part], ys[part], half[part])
            _band(surface, lit, xs[part], (ys - half * fold)[part], (half * (0.85 - np.abs(fold)))[part], smooth=False)

    def _stretches(self, ticks: Floats, now: int) -> Iterator[tuple[bool, slice]]:
        """The ribbon's points in runs, by whether the bird has followed them."""
        steps, on = [step for step, _, _ in self._trail] or [0], [on for _, _, on in self._trail] or [False]
        followed = (np.interp(ticks, steps, on, left=0) > 0.5) & (ticks < now)
        first = 0
        for value, run in groupby(followed[:-1].tolist()):
            last = first + len(list(run))
            yield value, slice(first, last + 1)
            first = last

    def _coins(self, surface: pygame.Surface, round: GlideRound, unit: float) -> None:
        for coin in (coin for hill in round.hills for coin in hill.coins if not coin.taken):
            if -0.05 < (x := self._x(round, coin.tick)) < 1.05:
                phase = 0.0 if self.reduced_motion else self._clock * 0.5 - coin.tick * round.speed / RATE
                self.put(surface, art.coin(unit * COIN, phase), x, round.y_of(coin.size))

    def _air(self, surface: pygame.Surface, round: GlideRound, unit: float) -> None:
        """Curls that rise under each hill, or sink over a valley."""
        for hill, number in product(round.hills, range(4)):
            tick = hill.start + (hill.end - hill.start) * (0.32 + 0.12 * number)
            if not -0.1 < (x := self._x(round, tick)) < 1.1:
                continue
            risen = (self._clock * 0.4 + number * 0.37) % 1
            sprite = sprites.curl(int(unit * CURL), int(abs(risen - 0.5) * 7.9), hill.crest > 0)
            self.put(surface, sprite, x, round.y_of(hill.size_at(tick) * (0.85 * risen - 0.1)))

    def _swifts(self, surface: pygame.Surface, round: GlideRound, unit: float) -> None:
        """Each flies in from behind, and then where the bird has flown."""
        for kind, since in enumerate(self._joined):
            x = BIRD_X - 0.135 - 0.04 * kind
            then = bisect_left(self._trail, (round.tick + (x - BIRD_X) / round.speed * RATE,))
            y = self._trail[min(then, len(self._trail) - 1)][1]
            y += (-0.075, 0.07)[kind % 2] + 0.008 * math.sin(self._clock * 2.5 + kind * 2)
            frame = int(self._clock * 14 + kind * 3) % sprites.FRAMES
            sprite = sprites.swift(int(unit * SWIFT), kind, frame, self.mirror)
            self.put(surface, sprite, x - 0.3 * math.exp(2 * (since - self._clock)), y)

    def _bird(self, surface: pygame.Surface, unit: float) -> None:
        px, x = round(unit * BIRD), BIRD_X - BREAST * unit / surface.get_width()
        tilt, phase = (0, GLIDING) if self.reduced_motion else (round(self._tilt / 5) * 5, self._beat)
        self.put(surface, sprites.scarf(px, int(self._clock * 12) % sprites.FRAMES, tilt, self.mirror), x, self._y)
        self.put(surface, art.bird(px, phase, tilt, self.mirror), x, self._y)
        self.put(surface, sprites.goggles(px, tilt, self.mirror), x, self._y)

    def _hint(self, surface: pygame.Surface, round: GlideRound, unit: float) -> None:
        """At the foot of each hill stands the movement that it asks for."""
        for hill in round.hills:
            if hill.corners[1][0] > round.tick:
                x, y = self._x(round, hill.start), round.y_of(0) - math.copysign(0.125, hill.crest)
                self.put(surface, art.badge("up" if hill.crest > 0 else "down", int(unit * HINT)), x, y)


def _half_width(round: GlideRound) -> float:
    """In screen heights. A bird that touches a ribbon so wide takes its coins."""
    catch = round.hill.catch if round.hill else round.level.catch
    return min(max(0.55 * catch * abs(round.y_of(1) - round.y_of(0)), 0.024), 0.042)


def _band(surface: pygame.Surface, colour: Colour, xs: Floats, ys: Floats, half: Floats, smooth: bool = True) -> None:
    across = xs.tolist()
    upper, lower = (list(zip(across, edge.tolist(), strict=True)) for edge in (ys - half, ys + half))
    pygame.draw.polygon(surface, colour, upper + lower[::-1])
    for edge in (upper, lower) if smooth else ():
        pygame.draw.aalines(surface, colour, False, edge)
