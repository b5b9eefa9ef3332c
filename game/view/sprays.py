"""Sparks, feathers and rising numbers. They are decoration: the rules never see them."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, product

from game.rules.base import Effect

LIMIT = 120
SIZES, ANGLES = 6, 8  # a sprite shrinks and turns in so few steps that all its looks can be kept
TURNING = ("feather", "down", "petal")

# A sprite of `art.BITS`, how many, their speed in screen heights a second, their size in screen heights, their fall.
Spray = tuple[str, int, float, float, float]


@dataclass
class Particle:
    """A sprite or a word. It starts at (x, y) of the screen and moves in screen heights."""

    name: str
    x: float
    y: float
    vx: float = 0.0
    vy: float = 0.0
    size: float = 0.05
    fall: float = 0.0
    life: float = 0.8
    word: bool = False
    age: float = 0.0

    def offset(self) -> tuple[float, float]:
        """How far it has gone: fast at first, then slowed by the air."""
        eased = (1 - math.exp(-3.5 * self.age)) / 3.5
        return self.vx * eased, self.vy * eased + self.fall * self.age**2 / 2

    def look(self) -> tuple[str, float, int]:
        """Its sprite now: name, size in screen heights, and angle."""
        step = math.ceil(SIZES * (1 - (self.age / self.life) ** 2))
        turn = int(self.vx * 40 + self.age * 8) % ANGLES if self.name in TURNING else 0
        return self.name, self.size * step / SIZES, turn * 360 // ANGLES


class Sprays:
    """All particles that are alive. `sprays` and `words` say what each kind of effect starts."""

    def __init__(self, sprays: Mapping[str, Sequence[Spray]], words: Mapping[str, str] | None = None) -> None:
        self._sprays, self._words = sprays, words or {}
        self.alive: list[Particle] = []
        self._chance = random.Random(0)

    def add(self, effect: Effect, calm: bool) -> None:
        """Start what belongs to this effect. When `calm`, only the number shows, and it stands still."""
        if effect.kind in self._words:
            self.alive = [old for old in self.alive if not (old.word and calm)]
            rise = 0.0 if calm else -0.12
            self.alive.append(
                Particle(self._words[effect.kind], effect.x - 0.13, effect.y - 0.03, vy=rise, life=0.9, word=True)
            )
        for name, count, speed, size, fall in () if calm else self._sprays.get(effect.kind, ()):
            for number in range(count):
                angle = 2 * math.pi * (number + self._chance.random()) / count
                push = speed * self._chance.uniform(0.7, 1.3)
                vx, vy = push * math.cos(angle) - 0.12, push * math.sin(angle)
                self.alive.append(
                    Particle(name, effect.x, effect.y, vx, vy, size, fall, self._chance.uniform(0.5, 0.9))
                )
        del self.alive[:-LIMIT]

    def update(self, seconds: float) -> None:
        """Let time pass."""
        for particle in self.alive:
            particle.age += seconds
        self.alive = [particle for particle in self.alive if particle.age < particle.life]

    def looks(self) -> Iterator[tuple[str, float, int]]:
        """Whatever `Particle.look` can give."""
        for name, _, _, size, _ in chain(*self._sprays.values()):
            for step, turn in product(range(1, SIZES + 1), range(ANGLES if name in TURNING else 1)):
                yield name, size * step / SIZES, turn * 360 // ANGLES
