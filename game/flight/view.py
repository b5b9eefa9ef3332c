"""Shows a round: the landscape, the bird, what comes toward it, and what to do next."""

import math
from collections.abc import Iterable, Iterator

import pygame

from game.flight.course import BIRD_X, Piece
from game.flight.particles import WORDS, Particles, all_looks
from game.flight.rules import SHOT_SPEED, Round
from game.rules.base import RATE, Effect
from game.view import art
from game.view.base import MENU_SPEED, GameView
from game.view.landscape import landscape
from game.view.palette import GOLD, INK, PAPER
from game.view.scenery import SCENERY
from game.view.text import outlined
from streams.vocabulary import Command

BIRD, CROW, COIN, HINT = 0.175, 0.16, 0.095, 0.075  # sizes in screen heights
SMALL_COIN = COIN * 0.8
RINGS = {"coin": 0.165, "opponent": 0.23}
HANDS = {"up": "left-hand", "down": "right-hand"}  # what to imagine in a cued level
FASTEST_SCROLL = 0.2  # any faster, and rows of trees would flicker
FADE_SECONDS = 1.5
EDGE_STEPS = 16  # hundredths of the width
BEAK = 0.07  # from the middle of a bird to where it meets things, in screen heights
SHOT_GAP = 0.02
HOP = 0.04  # screen heights
TILT = 20  # degrees, in a climb or a dive


def _toward(value: float, goal: float, rate: float, seconds: float) -> float:
    return goal + (value - goal) * math.exp(-rate * seconds)


def _unit(size: tuple[int, int]) -> float:
    """The pixels of a screen height; fewer in a narrow window."""
    return min(size[1], size[0] * 0.7)


def _word(word: str, unit: float) -> pygame.Surface:
    return outlined(word, int(unit * 0.052), GOLD if word[0] == "+" else PAPER)


def _pictures(surface: pygame.Surface, mirror: bool) -> Iterator[object]:
    """Paints, one at a time, what a round will ask for in this window."""
    size = surface.get_size()
    unit, phases = _unit(size), [frame / art.FRAMES for frame in range(art.FRAMES)]
    for tilt in sorted(range(-TILT, TILT + 1, 5), key=abs):
        yield from (art.bird(unit * BIRD, phase, tilt, mirror) for phase in phases)
    yield from (art.opponent(unit * CROW, phase, mirror) for phase in phases)
    yield from (art.coin(unit * coin, phase) for coin in (COIN, SMALL_COIN) for phase in phases)
    yield from (art.ring(int(unit * ring), beads) for ring in RINGS.values() for beads in range(13))
    yield from (art.badge(command.value, int(unit * HINT)) for command in Command)
    yield from (art.bit(name, int(unit * share), angle) for name, share, angle in all_looks())
    yield from (_word(word, unit) for word in WORDS.values())
    for name in SCENERY:
        yield (ready := landscape(name, size, mirror))
        yield from ready.pack(surface)


class Scene(GameView):
    """The view of `flight`."""

    def __init__(self, mirror: bool = False, reduced_motion: bool = False) -> None:
        super().__init__(mirror, reduced_motion)
        self._round: Round | None = None
        self._clock = self._beat = 0.0
        self._y, self._flap, self._dazed, self._fade = 0.5, 0.0, 0.0, 0.0
        self._heights: dict[Piece, float] = {}
        self._shots: list[tuple[float, float]] = []
        self._particles = Particles()
        self._place = self._last_place = ""
        self._fading: pygame.Surface | None = None  # the last view of the landscape that is being left

    def pictures(self, surface: pygame.Surface) -> Iterator[object]:
        return _pictures(surface, self.mirror)

    def update(self, dt: float, round: Round | None = None, effects: Iterable[Effect] = ()) -> None:
        """Let `dt` seconds pass and take in the round's effects. Without a round only the landscape drifts."""
        dt = min(max(dt, 0.0), 0.25)
        if not self.reduced_motion:
            self._clock += dt
            self.distance += dt * (min(round.speed, FASTEST_SCROLL) if round else MENU_SPEED)
            self._beat += dt * (1.3 + 1.4 * self._flap)
        if round is None:
            return
        self._follow(round)
        self._y = _toward(self._y, round.y_of(round.lane), 14, dt)
        self._flap, self._dazed = _toward(self._flap, 0, 3, dt), max(self._dazed - dt, 0)
        self._fade = max(self._fade - dt / FADE_SECONDS, 0)
        self._heights = {item: self._ease(round, item, dt) for item in round.items}
        self._shots = [(x + SHOT_SPEED * dt, y) for x, y in self._shots if x < 1.05]
        self._particles.update(dt)
        for effect in effects:
            self._particles.add(effect, self.reduced_motion)
            if effect.kind == "try" and not self.reduced_motion:  # a hop the right way, short of the lane
                self._y += {Command.UP: -HOP, Command.DOWN: HOP}.get(round.wanted or Command.SHOOT, 0.0)
            if effect.kind in ("up", "down", "flutter", "try"):
                self._flap = 1.0
            elif effect.kind == "shoot":
                self._shots.append((effect.x + SHOT_GAP, effect.y))
            elif effect.kind == "hit":
                del self._shots[:1]
            elif effect.kind == "bump":
                self._dazed = 1.0

    def draw(self, surface: pygame.Surface, round: Round) -> None:
        """The whole world, at the surface's size."""
        if not min(surface.get_size()):  # a minimised window
            return
        self._follow(round)
        if not self._fade:
            self._fading = None
        elif not self._fading or self._fading.get_size() != surface.get_size():
            self._scenery(surface, self._last_place)
            self._fading = surface.copy()
        if not self._fading:
            self._scenery(surface, self._place)
        elif self.reduced_motion:
            self._scenery(surface, self._place)
            self._fading.set_alpha(int(255 * self._fade))
            surface.blit(self._fading, (0, 0))
        else:
            self._wipe(surface, self._fading)
        unit = _unit(surface.get_size())
        size = unit * min(1.0, 6 / round.level.lanes)
        if round.course.windy:
            self._rows(surface, round, size)
        self._ring(surface, round, size)
        for item in reversed(round.items):
            self._item(surface, round, item, size)
        for x, y in self._shots:
            self._put(surface, art.bit("shot", int(size * 0.09), 180 * self.mirror), x, y)
        self._sparkle(surface, unit, words=False)
        self._bird(surface, round, size)
        self._sparkle(surface, unit, words=True)
        self._hint(surface, round, unit)

    def _wipe(self, surface: pygame.Surface, old: pygame.Surface) -> None:
        """The new landscape comes toward the bird behind a soft edge."""
        width, height = surface.get_size()

        def columns(left: int, length: int) -> pygame.Rect:
            return pygame.Rect(width - left - length if self.mirror else left, 0, length, height).clip(old.get_rect())

        step = max(width // 100, 1)
        edge = int(self._fade * (width + EDGE_STEPS * step)) - EDGE_STEPS * step
        surface.set_clip(columns(edge, 2 * width))
        self._scenery(surface, self._place)
        surface.set_clip(None)
        parts = [(columns(edge - width, width), 1.0)]
        parts += [(columns(edge + n * step, step), 1 - (n + 0.5) / EDGE_STEPS) for n in range(EDGE_STEPS)]
        for area, share in parts:
            old.set_alpha(None if share == 1 else int(255 * share))
            surface.blit(old, area, area)

    def _follow(self, round: Round) -> None:
        if round is not self._round:
            self._round, self._y, self._place = round, round.y_of(round.lane), round.landscape
            self._shots, self._particles, self._dazed, self._fade = [], Particles(), 0.0, 0.0
        elif round.landscape != self._place:
            self._last_place, self._place, self._fade = self._place, round.landscape, 1.0
            self._fading = None

    def _ease(self, round: Round, item: Piece, dt: float) -> float:
        goal = round.y_of(round.lane if item.role == "bonus" else item.lane)
        return _toward(self._heights.get(item, goal), goal, 7, dt)

    def _put(self, surface: pygame.Surface, sprite: pygame.Surface, x: float, y: float) -> None:
        width, height = surface.get_size()
        surface.blit(sprite, sprite.get_rect(center=((1 - x if self.mirror else x) * width, y * height)))

    def _spot(self, surface: pygame.Surface, round: Round, item: Piece, unit: float) -> tuple[float, float]:
        x = round.x_of(item) - round.between * round.speed
        if item.kind == "opponent" or item.role == "bonus":
            x += BEAK * unit / surface.get_width()
        if item.kind == "opponent" and item.passed:  # it darts off, to clear the lane
            x -= (round.tick - item.arrives) / RATE * 0.6
        return x, self._heights.get(item, round.y_of(item.lane))

    def _rows(self, surface: pygame.Surface, round: Round, unit: float) -> None:
        """A cord leads to each coin of a row, for as long as the movement is to be held. Passing beads would flash."""
        for item in round.items:
            if item.role == "trail" and not item.passed:
                x, y = self._spot(surface, round, item, unit)
                start = min(max(x - item.after / RATE * round.speed, BIRD_X), x)
                ends = self.pixel(surface, start, y), self.pixel(surface, x, y)
                for colour, width in ((INK, 0.02), (GOLD, 0.01)):
                    pygame.draw.line(surface, colour, *ends, max(int(unit * width), 1))

    def _ring(self, surface: pygame.Surface, round: Round, unit: float) -> None:
        if (item := round.target) and round.due:
            left = (item.arrives - round.tick) / RATE / round.course.window(round.difficulty)
            beads = 12 if round.level.mode == "free" else min(math.ceil(12 * left), 12)
            ring = art.ring(int(unit * RINGS[item.kind]), beads)
            self._put(surface, ring, *self._spot(surface, round, item, unit))

    def _item(self, surface: pygame.Surface, round: Round, item: Piece, unit: float) -> None:
        x, y = self._spot(surface, round, item, unit)
        if x > 1.15:
            return
        offset = 0.0 if self.reduced_motion else item.arrives * 0.013
        if item.kind == "opponent":
            self._put(surface, art.opponent(unit * CROW, self._clock * 1.2 + offset, self.mirror), x, y)
        else:
            size = COIN if item.role == "target" else SMALL_COIN
            self._put(surface, art.coin(unit * size, self._clock * 0.6 + offset), x, y)

    def _bird(self, surface: pygame.Surface, round: Round, unit: float) -> None:
        tilt, y = 0.0, self._y
        if not self.reduced_motion:
            tilt = min(max((round.y_of(round.lane) - y) * 260, -TILT), TILT) + 14 * self._dazed * math.sin(
                self._dazed * 12
            )
            y += 0.005 * math.cos(2 * math.pi * self._beat)
        phase = 0.2 if self.reduced_motion else self._beat
        middle = BIRD_X - BEAK * unit / surface.get_width()
        self._put(surface, art.bird(unit * BIRD, phase, tilt, self.mirror), middle, y)
        for number in range(3 if self._dazed else 0):
            angle = self._clock * 5 + number * 2.1
            x = middle + (0.03 + 0.05 * math.cos(angle)) * unit / surface.get_width()
            self._put(surface, art.bit("down", int(unit * 0.04)), x, y - 0.08 + 0.012 * math.sin(angle))

    def _hint(self, surface: pygame.Surface, round: Round, unit: float) -> None:
        command = round.wanted or round.to_hold
        if command is None or round.target is None:
            return
        name, reach = command.value, 0.085 * unit / surface.get_width()
        if round.level.mode == "switch" and round.target.kind == "coin":
            name = Command.UP.value  # whichever command the switch gives, the bird will rise
        dy = {"up": -0.055, "down": 0.055}.get(name, 0.0) * (1 + 0.12 * math.sin(self._clock * 5))
        self._put(surface, art.badge(name, int(unit * HINT)), BIRD_X + reach, self._y + dy)
        if round.course.cue_paced and round.level.mode == "cued" and name in HANDS:
            side = -1 if (name == Command.UP) != self.mirror else 1  # the left hand shows on the left, mirror or not
            self._put(surface, art.badge(HANDS[name], int(unit * 0.2)), 0.5 + side * 0.09, 0.5)

    def _sparkle(self, surface: pygame.Surface, unit: float, words: bool) -> None:
        width, height = surface.get_size()
        for particle in self._particles.alive:
            if particle.word != words:
                continue
            dx, dy = particle.offset()
            if particle.word:
                sprite = _word(particle.name, unit)
            else:
                name, size, angle = particle.look()
                sprite = art.bit(name, int(unit * size), angle)
            self._put(surface, sprite, particle.x + dx * unit / max(width, 1), particle.y + dy * unit / max(height, 1))
