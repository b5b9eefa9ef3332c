"""Shows a round of `song`: the bird sends each note to a fledgling, and a ring closes on it for the beat."""

import math
from collections.abc import Iterable, Iterator
from itertools import product

import pygame

from game.rules.base import RATE, Effect
from game.song import sprites
from game.song.rules import LOW_TO_HIGH, MIDDLE_X, PERCH_Y, AskedNote, SongRound
from game.song.scenery import PERCH, STAGES
from game.view import art
from game.view.base import toward, unit_of
from game.view.chicks import MOODS, STRETCHES, chick
from game.view.palette import GOLD, INK, PAPER
from game.view.sprays import Sprays
from game.view.stage import StagedView
from streams.fingers import FINGERS

BIRD, CHICK, NOTE, SMALL_NOTE, SIGN, BLOSSOM = 0.22, 0.245, 0.105, 0.06, 0.118, 0.046  # in screen heights
BIRD_AT, BEAK_AT = (0.12, 0.33), (0.2, 0.31)
FEET_Y, SIGN_Y, PHRASE_Y = (PERCH + 7) / 720, 0.75, 0.165
RING, WIDEST_RING = 0.118, 0.23  # radii
KINDS = dict(zip(FINGERS, range(5), strict=True)) | {"down": 0, "shoot": 1, "up": 3}
SINGING = {"sing": 0.6, "sing-long": 0.6, "encore": 0.26, "peep": 0.12}  # seconds with an open beak
RISE_SECONDS = 1.1
CALL_STEPS, LEAN = 20, 10  # how long and by how many degrees the bird lifts its head
PETALS = ("#ffffff", "#ffc9d8", "#ffe9a8")
MOST_BLOSSOMS = 36
SPRAYS = {"bloom": [("spark", 8, 0.5, 0.05, 0.2)], "try": [("puff", 3, 0.14, 0.04, -0.1)]}


class SongView(StagedView):
    """The view of `song`."""

    stages = STAGES

    def __init__(self, mirror: bool = False, reduced_motion: bool = False) -> None:
        super().__init__(mirror, reduced_motion)
        self._clock, self._beat, self._dance = 0.0, 0.2, 0.0
        self._stretch: dict[str, float] = {}
        self._singing: dict[str, float] = {}  # seconds left
        self._rising: list[tuple[str, float]] = []  # sung notes, each with its voice and age
        self._sprays = Sprays(SPRAYS)

    def emblem(self, px: int) -> pygame.Surface:
        return sprites.note(1, px)

    def pictures(self, surface: pygame.Surface) -> Iterator[object]:
        unit = unit_of(surface)
        yield from super().pictures(surface)
        for kind, mood, stretch in product(range(5), MOODS, range(STRETCHES)):
            yield chick(kind, int(unit * CHICK), mood, stretch)
        for tilt, frame in product(range(-LEAN, LEAN + 1, 5), range(art.FRAMES)):
            yield art.bird(unit * BIRD, frame / art.FRAMES, tilt, self.mirror)
        yield from (sprites.blossom(int(unit * BLOSSOM), colour) for colour in PETALS)
        for colour, size, long in product((None, *range(5)), (NOTE, SMALL_NOTE), (False, True)):
            yield sprites.note(colour, int(unit * size), long)
        for voice, due, left in product((*FINGERS, *map(str, LOW_TO_HIGH)), (False, True), (False, True)):
            yield sprites.sign(voice, int(unit * SIGN), due, left)
        yield from (art.bit(name, int(unit * size), angle) for name, size, angle in self._sprays.looks())

    def update(self, dt: float, round: SongRound | None = None, effects: Iterable[Effect] = ()) -> None:
        dt = min(max(dt, 0.0), 0.25)
        super().update(dt)
        self._clock += 0.0 if self.reduced_motion else dt
        if round is None:
            return
        if not self.reduced_motion:
            self._dance = toward(self._dance, float(round.in_encore), 4, dt)
            self._beat += dt * (1.2 + self._dance)
        self._sprays.update(dt)
        self._singing = {voice: left - dt for voice, left in self._singing.items() if left > dt}
        self._rising = [(voice, age + dt) for voice, age in self._rising if age + dt < RISE_SECONDS]
        for effect in effects:
            self._take(round, effect)
        for voice in round.voices:
            goal = 1.0 if voice in self._singing else min(round.efforts.get(voice, 0.0) * 1.6, 1.0)
            self._stretch[voice] = toward(self._stretch.get(voice, 0.0), goal, 22, dt)

    def draw(self, surface: pygame.Surface, round: SongRound) -> None:
        self.backdrop(surface, round.landscape)
        if (unit := unit_of(surface)) < 20:
            return
        self._blossoms(surface, round, unit)
        self._phrase(surface, round, unit)
        if round.note:
            self._ring(surface, round, round.note, unit)
        for voice in round.voices:
            self._singer(surface, round, voice, unit)
        self._bird(surface, round, unit)
        if round.note and round.note.struck is None:
            self._flying_note(surface, round, round.note, unit)
        for voice, age in self._rising:
            x, y = self._x(round, voice) + 0.035 + 0.012 * math.sin(age * 7), PERCH_Y - 0.1 - 0.17 * age
            self.put(surface, sprites.note(KINDS[voice], int(unit * SMALL_NOTE)), x, y)
        self.spray(surface, self._sprays)

    def _take(self, round: SongRound, effect: Effect) -> None:
        voice = min(round.voices, key=lambda one: abs(round.x_of(one) - effect.x))
        self._sprays.add(Effect(effect.kind, self._x(round, voice), effect.y), self.reduced_motion)
        if effect.kind in SINGING and not (self.reduced_motion and effect.kind == "encore"):
            self._singing[voice] = SINGING[effect.kind]
            if effect.kind != "peep" and not self.reduced_motion:
                self._rising.append((voice, 0.0))

    def _x(self, round: SongRound, voice: str) -> float:
        """On a mirrored screen the fingers still lie in the order of the patient's hand."""
        x = round.x_of(voice)
        return 2 * MIDDLE_X - x if self.mirror and round.by_finger else x

    def _bird(self, surface: pygame.Surface, round: SongRound, unit: float) -> None:
        """It lifts its head to call each note, and dances to the finished phrase."""
        calls = round.note is not None and round.tick - round.note.shown < CALL_STEPS
        tilt = -LEAN if calls else LEAN * math.sin(self._clock * 5) if self._dance > 0.5 else 0
        x = BIRD_AT[0] + 0.02 * self._dance * math.sin(self._clock * 2.5)
        y = BIRD_AT[1] + 0.008 * math.cos(math.tau * self._beat) - 0.04 * self._dance * abs(math.cos(self._clock * 2.5))
        self.put(surface, art.bird(unit * BIRD, self._beat, 0 if self.reduced_motion else tilt, self.mirror), x, y)

    def _singer(self, surface: pygame.Surface, round: SongRound, voice: str, unit: float) -> None:
        note, x = round.note, self._x(round, voice)
        due = note is not None and note.voice == voice
        stretch = int(self._stretch.get(voice, 0.0) * (STRETCHES - 1) + 0.5)
        if voice in self._singing or (note and due and note.struck is not None):
            mood = "sing"
        elif due:
            mood = "eager"
        else:
            blinks = (self._clock + 1.3 * KINDS[voice] + 1) % 4.7 < 0.14
            have_sung = [round.voice_of(written.degree) for written in round.phrase[: len(round.sung)]]
            woken = stretch or round.phrases_sung or voice in have_sung
            mood = "awake" if woken and not blinks else "doze"
        sprite = chick(KINDS[voice], int(unit * CHICK), mood, stretch)
        surface.blit(sprite, sprite.get_rect(midbottom=self.pixel(surface, x, FEET_Y)))
        self.put(surface, sprites.sign(voice, int(unit * SIGN), due, round.level.side == "left"), x, SIGN_Y)

    def _ring(self, surface: pygame.Surface, round: SongRound, note: AskedNote, unit: float) -> None:
        """It closes until the beat, and then waits. While a long note is held, the disc within it fills."""
        across, feet = self.pixel(surface, self._x(round, note.voice), FEET_Y)
        middle, edge = (int(across), int(feet - unit * CHICK * 0.42)), max(int(unit * 0.005), 1)
        disc = sprites.disc(int(2 * (unit * RING + edge)))
        surface.blit(disc, disc.get_rect(center=middle))
        if note.struck is not None:
            share = min((round.tick - note.struck) / max(note.hold, 1), 1.0)
            angles = [math.tau * share * step / 40 for step in range(41)]
            rim = [(across + unit * RING * math.sin(a), middle[1] - unit * RING * math.cos(a)) for a in angles]
            pygame.draw.polygon(surface, GOLD, [middle, *rim])
            return
        radius = int(unit * (RING + (WIDEST_RING - RING) * (1 - _flown(round, note)))) + edge
        # Smoothing a wide circle is slow, so only its two edges are smoothed.
        pygame.draw.circle(surface, INK, middle, radius + edge, 4 * edge)
        pygame.draw.circle(surface, GOLD, middle, radius, 2 * edge)
        for rim_radius in (radius + edge, radius - 3 * edge + 1):
            pygame.draw.aacircle(surface, INK, middle, rim_radius, 1)

    def _flying_note(self, surface: pygame.Surface, round: SongRound, note: AskedNote, unit: float) -> None:
        share, (x, y) = _flown(round, note), BEAK_AT
        goal_x, goal_y = self._x(round, note.voice), FEET_Y - (CHICK + 0.015) * unit / surface.get_height()

        def arc(share: float) -> tuple[float, float]:
            return x + (goal_x - x) * share, y + (goal_y - y) * share - 0.3 * share * (1 - share)

        count = max(int(abs(goal_x - x) * 30), 3)
        for step in range(int(share * count) + 1, count):
            spot = self.pixel(surface, *arc(step / count))
            pygame.draw.aacircle(surface, INK, spot, unit * 0.008)
            pygame.draw.aacircle(surface, PAPER, spot, unit * 0.004)
        self.put(surface, sprites.note(KINDS[note.voice], int(unit * NOTE), bool(note.hold)), *arc(share))

    def _phrase(self, surface: pygame.Surface, round: SongRound, unit: float) -> None:
        """The phrase as a row of notes, high and low as they sound. Those on the beat sparkle."""
        for number, written in enumerate(round.phrase):
            x = 0.5 + (number - (len(round.phrase) - 1) / 2) * 0.04
            y, sung = PHRASE_Y + 0.011 * (2 - written.degree), number < len(round.sung)
            kind = KINDS[round.voice_of(written.degree)] if sung else None
            self.put(surface, sprites.note(kind, int(unit * SMALL_NOTE)), x, y)
            if sung and round.sung[number]:
                self.put(surface, art.bit("spark", int(unit * 0.03)), x - 0.003, y + 0.016)

    def _blossoms(self, surface: pygame.Surface, round: SongRound, unit: float) -> None:
        """One opens along the perch for each note on the beat."""
        for number in range(min(round.coins, MOST_BLOSSOMS)):
            x, y = 0.22 + 0.72 * (number * 0.618 % 1), FEET_Y + 0.018 + 0.014 * math.sin(number * 2.3)
            self.put(surface, sprites.blossom(int(unit * BLOSSOM), PETALS[number % len(PETALS)]), x, y)


def _flown(round: SongRound, note: AskedNote) -> float:
    """The share of its way that a note has behind it."""
    return min((round.tick + round.between * RATE - note.shown) / (note.beat - note.shown), 1.0)
