"""The rules of `glide`: the bird's height is the size of the movement."""

import random
from collections.abc import Sequence
from statistics import StatisticsError, correlation, fmean
from typing import Any

from game.glide.course import Coin, Hill, hill, move_seconds
from game.glide.level import GlideLevel
from game.rules.base import RATE, Effect, Rules
from game.rules.difficulty import Result
from game.rules.stars import stars_for
from streams.vocabulary import REST, Command

BIRD_X = 0.3
TOP, BOTTOM = 0.2, 0.86  # the heights of the whole range
MOVE_WIDTH = 0.24  # of the screen, for the way from rest to a crest
FASTEST = 0.14  # screen widths a second; any faster, and the passing ribbon and coins would flicker
LEAD_SECONDS = 2.5  # before the first hill
EARLY, LATE = 6, 12  # steps for which a coin is within the bird's length; this also covers a parser's delay
MET, FOLLOWED = 0.7, 0.5  # shares of a hill's coins: for its success, and for a repetition
AT_REST = 0.2
TRIED = 0.1
SHORTEST_REACH, REACH_STEP = 0.45, 0.03
IN_STEP = 0.6  # the correlation of bird and ribbon below which the coins were luck
STEER_MARGIN = 0.15  # a steered height rests this far above the bottom, and ends as far under the top
POINTER_RANGE = 0.33  # of the screen's height
TRACE_STEPS = 4  # the recording holds the mean size of each so many


class GlideRound(Rules[GlideLevel]):
    """One round of `glide`. `size` is where the bird is: 0 at rest, and negative for `down`."""

    strides = 2

    def on_begin(self) -> None:
        self.movements = self._movements()
        self.size = 0.0
        self.hills: list[Hill] = []  # in sight, those just passed included
        self.speed = self._scrolling  # screen widths a second
        self._chance = random.Random(self.seed)
        self._reach = min(max(0.3 + 0.7 * self.now.pace, SHORTEST_REACH), 1.0)  # the highest crest
        self._next, self._laid = round(LEAD_SECONDS * RATE), 0
        self._keyed = self._steered = 0.0
        self._sizes: list[float] = []  # since the present hill began
        self._pairs: list[tuple[float, float]] = []  # (ribbon, bird) through the round
        self._hills_tried = 0
        self._back = self._counted_hill = False
        self._lay_out()

    @property
    def hill(self) -> Hill | None:
        """The hill that the bird is on, or resting after."""
        return next((one for one in self.hills if one.start <= self.tick <= one.until), None)

    def ribbon(self, tick: float) -> float:
        """The size that is asked for at a step."""
        return next((one.size_at(tick) for one in self.hills if one.start <= tick < one.end), 0.0)

    def x_of(self, tick: float) -> float:
        """Where on the screen a step of the ribbon is."""
        return BIRD_X + (tick - self.tick) / RATE * self.speed

    def y_of(self, size: float) -> float:
        """The height of a size, from 0 (top of the screen) to 1."""
        low = -1 if Command.DOWN in self.movements else 0
        high = 0 if self.movements == (Command.DOWN,) else 1
        return BOTTOM - (BOTTOM - TOP) * (size - low) / (high - low)

    @property
    def stars(self) -> int:
        """By the hills met. A hill that was tried and fell short is left out, and waving about earns nothing."""
        if self._in_step() < IN_STEP:
            return 1
        return stars_for(sum(met for _, met in self.results), len(self.results) - self._hills_tried, self.whole)

    @property
    def threshold_results(self) -> Sequence[Result]:
        """None: a hill is met or missed whatever the threshold is."""
        return ()

    def on_steer(self, height: float) -> None:
        share = (height - STEER_MARGIN) / (1 - 2 * STEER_MARGIN)
        self._steered = 2 * share - 1 if len(self.movements) == 2 else share * self._sign(self.movements[0])

    def on_step(self) -> None:
        self.speed += (self._scrolling - self.speed) / (2 * RATE)
        self._move()
        if self.tick % TRACE_STEPS == 0:
            self._pairs.append((self.ribbon(self.tick), self.size))
        if current := self.hill:
            self._fly(current)
        if self.hills and self.x_of(self.hills[0].until) < -0.1:
            del self.hills[0]
        self._lay_out()

    def outcome(self) -> dict[str, Any]:
        return {"tries": self.tries}

    def _movements(self) -> tuple[Command, ...]:
        if {Command.UP, Command.DOWN} <= set(self.commands):
            return Command.UP, Command.DOWN
        return (*self.holds, *self.commands, Command.UP)[:1]

    @property
    def _seconds(self) -> float:
        return move_seconds(self.level, self.now, self.steered)

    @property
    def _scrolling(self) -> float:
        return min(MOVE_WIDTH / self._seconds, FASTEST)

    @staticmethod
    def _sign(movement: Command) -> int:
        return -1 if movement == Command.DOWN else 1

    def _move(self) -> None:
        """Sensors, pointers and steering give the size itself. A held key glides out, and back when let go."""
        key = sum(self._sign(movement) for movement in self.movements if movement in self.switched)
        most = 1 / (self._seconds * RATE)
        self._keyed += min(max(key - self._keyed, -most), most)
        sensed = sum(self._sign(movement) * self.efforts.get(movement, 0.0) for movement in self.movements)
        size = sensed + self._keyed + self._steered + (0.5 - self.place[1]) / POINTER_RANGE
        ends = [0, *map(self._sign, self.movements)]
        self.size = min(max(size, min(ends)), max(ends))

    def _lay_out(self) -> None:
        while self.x_of(self._next) < 1.1:
            movement = self.movements[self._laid % len(self.movements)]
            size = self._reach * min(self._chance.uniform(self.level.smallest, 1.15), 1)  # often the whole range
            made = hill(self.level, self.now, self._next, movement, size, self._seconds)
            if self.seconds and made.until > self.seconds * RATE:
                self._next = made.until + round(self.seconds * RATE)  # no hill is begun that cannot be finished
                return
            self.hills.append(made)
            self._next, self._laid = made.until + 1, self._laid + 1

    def _fly(self, current: Hill) -> None:
        if self.tick == current.start:
            self._sizes, self._back, self.wanted = [], False, current.movement
            self.cue(current.movement)
            self.event("target", command=current.movement)
            self._effect("gust")
        elif self.tick == current.end:
            self.wanted = None
            self.cue(REST)
        self._sizes.append(self.size)
        for coin in current.coins:
            if coin.taken is None and self.tick >= coin.tick - EARLY:
                self._meet(coin, current)
        if not self._back and current.coins[-1].taken is not None and abs(self.size) <= AT_REST:
            self._back = True
            self._counted_hill = current.share_taken >= FOLLOWED and not self._fell_short(current)
            if self._counted_hill:
                self.count(current.movement)
        if self.tick == current.until:
            self._end(current)

    def _meet(self, coin: Coin, current: Hill) -> None:
        taken = abs(self.size - coin.size) <= current.catch
        if taken or self.tick >= coin.tick + LATE:
            coin.taken = taken
            self.collect(taken, int(taken))
            self.event("coin", tick=self.tick, taken=taken, y=round(self.y_of(coin.size), 3))
            if taken:  # the higher the coin, the higher its note
                self._effect("chime", round(abs(coin.size) * 7))

    def _fell_short(self, current: Hill) -> bool:
        return max(size * self._sign(current.movement) for size in self._sizes) < abs(current.crest) - current.catch

    def _end(self, current: Hill) -> None:
        out = [size * self._sign(current.movement) for size in self._sizes]
        peak, short = max(out), self._fell_short(current)
        met = self._back and current.share_taken >= MET
        if not (self._back and self._counted_hill) and peak - max(out[0], 0) >= TRIED:
            self.tried(current.movement)
            self._hills_tried += short and not met
        if peak >= TRIED:
            self._effect("soar" if met else "cheer")
            arrived = next(step for step, size in enumerate(out) if size >= 0.8 * peak)
            self.now = self.now.timed(arrived / RATE * min(1, self._seconds * RATE / self._to_crest(current)))
        change = -3 * REACH_STEP if short else REACH_STEP * met
        self._reach = min(max(self._reach + change, SHORTEST_REACH), 1.0)
        self._record(current, met)
        self.judge(current.movement, met)

    @staticmethod
    def _to_crest(current: Hill) -> int:
        """The steps in which the ribbon itself gets there, which are more than one movement's on a terrace."""
        return next(tick for tick, size in current.corners if size == current.crest) - current.start

    def _record(self, current: Hill, met: bool) -> None:
        firsts = range(0, len(self._sizes) - TRACE_STEPS + 1, TRACE_STEPS)
        self.event(
            "hill", tick=self.tick, command=current.movement, crest=current.crest, met=met, rate=RATE / TRACE_STEPS,
            sizes=[round(fmean(self._sizes[first : first + TRACE_STEPS]), 3) for first in firsts],
            asked=[round(current.size_at(current.start + first + (TRACE_STEPS - 1) / 2), 3) for first in firsts],
            rest_y=round(self.y_of(0), 3), full_y=round(self.y_of(1), 3),
        )  # fmt: skip

    def _in_step(self) -> float:
        try:
            return correlation([asked for asked, _ in self._pairs], [size for _, size in self._pairs])
        except StatisticsError:  # nothing has moved
            return 0.0

    def _effect(self, kind: str, step: int = 0) -> None:
        self.show(Effect(kind, BIRD_X, self.y_of(self.size), step))
