"""Lays out coins and opponents so that the patient can reach each with the commands and the pace they have."""

import random
from dataclasses import dataclass
from typing import Literal

from game.flight.level import Level
from game.rules.base import RATE
from game.rules.difficulty import Difficulty
from streams.vocabulary import Command

BIRD_X = 0.2  # in screen widths
SIGHT = 0.76  # from the bird to where a target is wholly in view
MARGIN = 0.1  # seconds to spare at the patient's own pace
TRAIL_GAP = 0.055  # screen widths
SHORTEST_HOLD = round(1.2 * RATE)  # steps; less is no hold, and a bird that is blown to and fro so fast would flash
DECISION = 4.5  # seconds that a cue-paced parser may take after `go`


@dataclass(eq=False)
class Piece:
    """A coin or an opponent. Its place follows from when it arrives, so a change of pace takes no time away."""

    kind: Literal["coin", "opponent"]
    lane: int  # 0 is the top
    arrives: int  # the step at which it meets the bird
    role: Literal["target", "trail", "obstacle", "bonus"] = "target"
    moves: int = 1  # the steps that it was laid out for
    last: bool = True  # no trail coin follows
    asked: Command | None = None  # the first movement that it called for
    aimed: bool = False
    answered: bool = False
    hit_at: int | None = None  # the step at which a shot reaches it
    passed: bool = False
    after: int = 0  # steps since the coin before it in its row
    tried: bool = False  # a movement for it fell short


class Course:
    """Makes targets one at a time, so each is spaced for the difficulty of its moment."""

    def __init__(self, level: Level, seed: int, commands: tuple[Command, ...], steer: bool, cue_paced: bool) -> None:
        self.level, self.cue_paced = level, cue_paced
        self._random = random.Random(seed).random  # the one method that Python keeps the same in every version
        self.up = steer or Command.UP in commands or level.mode == "switch"
        self.down = (steer or Command.DOWN in commands) and level.mode != "switch"
        self.shoot = Command.SHOOT in commands
        self.two_way = self.up and self.down
        self.returns = not self.two_way or level.recentre or level.hold or level.mode != "free"
        self.windy = level.hold and not steer  # to steer along a row is to hold already
        if self.up == self.down:
            self.home = level.lanes // 2
        else:  # the bird glides back by itself, from as far as the level reaches
            edge = (level.lanes - 1 - level.reach) // 2
            self.home = level.lanes - 1 - edge if self.up else edge
        self.end = 0  # when the newest item arrives
        self._lane, self._heading = self.home, -1
        self._owed = self._random() * 0.5  # opponents come evenly, not in clumps

    def movement_seconds(self, difficulty: Difficulty) -> float:
        """The time to allow for one command."""
        return max(difficulty.movement_seconds, DECISION if self.cue_paced else 0)

    def window(self, difficulty: Difficulty) -> float:
        """The longest time for which a target must be in view."""
        if self.level.mode == "free":
            steps = self.level.lanes - 1 if self.level.pattern == "targets" else self.level.reach
            return self._allow(steps, difficulty)
        return max(self.level.window, self.movement_seconds(difficulty) + MARGIN)

    def speed(self, difficulty: Difficulty) -> float:
        """Screen widths a second; slow enough that every target is seen in time."""
        return min(self.level.speed * difficulty.pace, SIGHT / (self.window(difficulty) + 0.5))

    def extend(self, difficulty: Difficulty) -> list[Piece]:
        """The next target, with whatever comes with it."""
        level, start = self.level, self.home if self.returns else self._lane
        self._owed += level.opponents * (0.75 + self._random() / 2 if level.opponents < 0.5 else 1)
        opponent = self._owed >= 1
        self._owed -= opponent
        if not (self.up or self.down) or (opponent and self.shoot):
            self.end += self._gap(1, difficulty)
            return [Piece("opponent", start, self.end)]
        self._lane = lane = self._next_lane(start)
        self.end += self._gap(abs(lane - start), difficulty)
        items = [Piece("coin", lane, self.end, moves=abs(lane - start), last=not level.trail)]
        if opponent:  # it cannot be shot, so it flies in the lane that the coin leads out of
            items.append(Piece("opponent", start, self.end, "obstacle"))
        for number in range(1, level.trail + 1):
            close = round(TRAIL_GAP / self.speed(difficulty) * RATE)
            held = max(self._gap(1, difficulty), SHORTEST_HOLD)  # who cannot hold has time to move again
            after = held if self.windy else close
            self.end += after
            items.append(Piece("coin", lane, self.end, "trail", after=after, last=number == level.trail))
        return items

    def _each(self, difficulty: Difficulty) -> float:
        return self.level.seconds_per_move * difficulty.spacing / difficulty.pace

    def _allow(self, moves: int, difficulty: Difficulty) -> float:
        return max(self._each(difficulty) * (0.25 + 0.75 * moves), moves * self.movement_seconds(difficulty) + MARGIN)

    def _gap(self, moves: int, difficulty: Difficulty) -> int:
        if self.level.mode == "free":
            seconds = self._allow(moves, difficulty)
        else:
            seconds = self._each(difficulty) + self.window(difficulty)  # a rest, then the time to answer
        return int((seconds + (0 if self.end else 1.5)) * RATE) + 2

    def _next_lane(self, start: int) -> int:
        level, bottom = self.level, self.level.lanes - 1
        ways = [way for way, able in ((-1, self.up and start > 0), (1, self.down and start < bottom)) if able]
        way = ways[int(self._random() * len(ways))]
        steps = 1 + int(self._random() * level.reach)
        if level.pattern == "targets":
            return 0 if way < 0 else bottom
        if level.pattern != "wander":
            way, steps = self._heading if self._heading in ways else ways[0], level.reach
            self._heading = -way if level.pattern == "alternate" else way
        return min(max(start + way * steps, 0), bottom)
