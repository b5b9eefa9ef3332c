"""One round: seeded, in fixed steps, with no clock and no screen. The same inputs give the same round."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from game.rules.course import BIRD_X, DECISION, RATE, SIGHT, Course, Piece
from game.rules.difficulty import Difficulty, Result
from game.rules.level import LANDSCAPES, Level
from streams.prescription import Limits
from streams.vocabulary import GO, REST, Command, Marker

RULES_VERSION = 1  # raise it with any change that makes the same inputs end differently
COIN = 5
SHOT_SPEED = 1.8  # screen widths a second
LONGEST_ADVANCE = 0.25  # a stalled computer slows the game down; it never skips the patient's turn
JOURNEY_SECONDS = 60  # in each landscape
TOP, BOTTOM = 0.2, 0.8  # heights of the outer lanes


@dataclass(frozen=True)
class Effect:
    """Something to show and sound: up, down, shoot, flutter, coin, miss, hit, bump or go."""

    kind: str
    x: float
    y: float


@dataclass
class Happenings:
    """What happened since the last `drain`."""

    markers: list[Marker] = field(default_factory=list)
    events: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    cues: list[str] = field(default_factory=list)
    effects: list[Effect] = field(default_factory=list)


class Round:
    """The bird, the course and the score. The letters u, d and s are marked by whoever receives the command."""

    def __init__(
        self,
        level: Level,
        seed: int,
        commands: Iterable[Command] = tuple(Command),
        *,
        steer: bool = False,
        cue_paced: bool = False,
        difficulty: Difficulty | None = None,
        limits: Limits | None = None,
        seconds: float | None = None,
    ) -> None:
        given = set(commands) or (set() if steer else set(Command))  # with no device, the keyboard plays
        self.commands = tuple(command for command in Command if command in given)
        self.level, self.seed, self.steered = level, seed, steer
        self.limits = limits or Limits.model_validate({})
        self.seconds = level.seconds if seconds is None else seconds
        self._brought = difficulty or Difficulty.model_validate({})
        own = self._brought if level.adapt else self._brought.model_copy(update={"pace": 1.0, "spacing": 1.0})
        self._now = own.within(self.limits)
        self.course = Course(level, seed, self.commands, steer, cue_paced)
        self.lane: float = self.course.home
        self.items: list[Piece] = []
        self.results: list[Result] = []
        self.tick = self.score = self.coins = self.missed = self.collisions = self.repetitions = 0
        self.speed = self.course.speed(self._now)
        self.reason = ""
        self.target: Piece | None = None  # what is to be reached or shot now
        self.wanted: Command | None = None
        self._due_since = self._go_at = 0
        self._spare, self._full, self._height = 0.0, False, -1.0
        self._out = Happenings()
        self._event(
            "round", rules=RULES_VERSION, level=level.name, seed=seed, commands=list(self.commands), steer=steer,
            cue_paced=cue_paced, seconds=self.seconds, difficulty=self._brought.model_dump(),
            limits=self.limits.model_dump(), definition=level.model_dump(exclude={"translations"}),
        )  # fmt: skip
        self._event("bird", y=self.y_of(self.lane))
        self._lay_out()

    @property
    def over(self) -> bool:
        """Whether the round has ended; `reason` says why."""
        return bool(self.reason)

    @property
    def due(self) -> bool:
        """Whether the patient should act now."""
        return self.wanted is not None

    @property
    def wanted_height(self) -> float:
        """Where to steer, from 0 (bottom) to 1 (top)."""
        return 1 - (self.target.lane if self.target else self.lane) / (self.level.lanes - 1)

    @property
    def time(self) -> float:
        """Seconds played."""
        return self.tick / RATE

    @property
    def progress(self) -> float:
        """The share of the round that is played; 0 if it is endless."""
        return min(self.time / self.seconds, 1.0) if self.seconds else 0.0

    @property
    def success(self) -> float | None:
        """The share met of the targets that asked for a movement."""
        return sum(met for _, met in self.results) / len(self.results) if self.results else None

    @property
    def stars(self) -> int:
        """One for taking part, and up to two for effort: movements made for the targets offered, met or not."""
        effort = self.repetitions / max(len(self.results), 4)
        return 1 + (effort >= 0.3) + (effort >= 0.6 and (self.progress >= 0.75 or self.time >= 60))

    @property
    def difficulty(self) -> Difficulty:
        """What to start the next round with. A level that does not adapt leaves it as it was."""
        return self._now if self.level.adapt else self._brought

    @property
    def landscape(self) -> str:
        """Where the bird is flying now."""
        if self.level.landscape == "journey":
            return LANDSCAPES[int(self.time // JOURNEY_SECONDS) % len(LANDSCAPES)]
        return self.level.landscape

    def x_of(self, item: Piece) -> float:
        """An item's place in screen widths."""
        return BIRD_X + (item.arrives - self.tick) / RATE * self.speed

    def y_of(self, lane: float) -> float:
        """A lane's height, from 0 (top of the screen) to 1."""
        return round(TOP + (BOTTOM - TOP) * lane / (self.level.lanes - 1), 4)

    @property
    def between(self) -> float:
        """Seconds given to `advance` that did not fill a step, for smooth drawing."""
        return self._spare / RATE

    def drain(self) -> Happenings:
        """Take what happened since the last call."""
        out, self._out = self._out, Happenings()
        return out

    def press(self, command: Command) -> None:
        """One command from the patient."""
        if self.over:
            return
        command = Command(command)
        self._event("input", tick=self.tick, command=command)
        if command == self.wanted and self.level.mode == "free":
            self._now = self._now.timed((self.tick - self._due_since) / RATE)
        before = self.wanted
        if self.level.mode == "free":
            self.repetitions += 1
            self._act(command)
        else:
            self._answer(command)
        self._look(anew=command == before)

    def steer(self, height: float) -> None:
        """Continuous control: fly at this height, from 0 (bottom) to 1 (top)."""
        if self.over or height != height or (height := round(min(max(float(height), 0.0), 1.0), 2)) == self._height:
            return
        self._height = height
        self._event("input", tick=self.tick, height=height)
        self._fly((1 - height) * (self.level.lanes - 1))
        self._look()

    def advance(self, seconds: float) -> None:
        """Let real time pass, in whole steps."""
        self._spare += min(max(seconds, 0.0), LONGEST_ADVANCE) * RATE
        while self._spare >= 1 - 1e-9:
            self._spare -= 1
            self.step()

    def step(self) -> None:
        """One sixtieth of a second."""
        if self.over:
            return
        self.tick += 1
        self.speed += (self.course.speed(self._now) - self.speed) / 40
        now = [item for item in self.items if not item.passed and self.tick in (item.arrives, item.hit_at)]
        for item in reversed(now):  # an obstacle before its coin, which may send the bird home
            if item.hit_at is not None:
                self._strike(item)
            elif item.kind == "coin":
                self._meet_coin(item)
            else:
                self._meet_opponent(item)
        if self.items and self.x_of(self.items[0]) < -0.15:
            del self.items[0]
        if self.collisions and self.level.collision_ends:
            self._out.markers.append(Marker.GAME_OVER)
            self.finish("collision")
        elif self.seconds and self.time >= self.seconds:
            self.finish("time")
        else:
            self._lay_out()
            self._look()

    def finish(self, reason: str = "stopped") -> None:
        """End the round, if it has not ended."""
        if not self.over:
            self.reason, self.wanted, self.target = reason or "stopped", None, None
            self._event(
                "round_end", tick=self.tick, reason=self.reason, score=self.score, coins=self.coins, stars=self.stars,
                missed=self.missed, collisions=self.collisions, repetitions=self.repetitions, success=self.success,
            )  # fmt: skip

    def _lay_out(self) -> None:
        while not self._full and (self.course.end - self.tick) / RATE * self.speed < SIGHT + 0.1:
            items = self.course.extend(self._now)
            self._full = bool(self.seconds) and items[0].arrives > self.seconds * RATE
            if not self._full:
                self.items += [item for item in items if not self.seconds or item.arrives <= self.seconds * RATE]

    def _coming(self) -> Iterable[Piece]:
        for item in self.items:
            if not item.passed and item.hit_at is None and item.role in ("target", "trail"):
                yield item

    def _look(self, anew: bool = False) -> None:
        """Work out the target and the command that it wants; announce each movement that becomes due."""
        item, wanted, free = next(iter(self._coming()), None), None, self.level.mode == "free"
        if item and (self.x_of(item) > BIRD_X + SIGHT if free else self._left(item) > self.course.window(self._now)):
            item = None
        if item:
            if not item.aimed or (item.kind == "opponent" and not self.course.two_way):
                self._aim(item)
            wanted = self._need(item)
        if item and wanted:
            fresh = anew or wanted != self.wanted or item is not self.target
            if fresh:
                self._due_since = self.tick
                self._event("target", command=wanted)
            again = fresh or self.tick - self._go_at > DECISION * RATE
            if (item.asked is None and not free) or (free and self.course.cue_paced and again):
                self._go_at = self.tick
                self._effect("go", self.x_of(item), item.lane)
                if self.course.cue_paced or self.level.mode == "cued":
                    self._out.cues.append(GO)
            item.asked = item.asked or wanted
        self.target, self.wanted = item, wanted

    def _left(self, item: Piece) -> float:
        return (item.arrives - self.tick) / RATE

    def _aim(self, item: Piece) -> None:
        """After a miss the bird is not where the course expected it. Bring the target within reach."""
        item.aimed, here = True, round(self.lane)
        if item.kind == "opponent":
            item.lane = here
        elif item.role == "target" and self.level.assist and self.level.mode == "free" and not self.steered:
            steps = item.moves
            old, item.lane = item.lane, min(max(item.lane, here - steps), here + steps)
            for other in self.items[self.items.index(item) + 1 :]:
                if other.role == "target":
                    break
                if other.role == "trail":
                    other.lane = item.lane
                elif other.lane == item.lane:
                    other.lane = old

    def _near(self, item: Piece) -> bool:
        return abs(item.lane - self.lane) <= (self.level.catch if item.kind == "coin" else 0.5)

    def _need(self, item: Piece) -> Command | None:
        if item.answered:
            return None
        if item.kind == "opponent":
            return Command.SHOOT if self._near(item) else None
        if self._near(item):
            return None
        if self.level.mode == "switch" and not self.steered:
            return self.commands[0]
        if item.lane < self.lane:
            return Command.UP if self.course.up else None
        return Command.DOWN if self.course.down else None

    def _act(self, command: Command) -> None:
        self._effect(command.value, BIRD_X, self.lane)
        if command == Command.SHOOT:
            ahead = (item for item in self.items if item.kind == "opponent" and not item.passed and item.hit_at is None)
            if item := next((item for item in ahead if self._near(item) and self.x_of(item) < 1.02), None):
                flight = (self.x_of(item) - BIRD_X) / (SHOT_SPEED + self.speed)
                item.hit_at = min(self.tick + 1 + int(flight * RATE), item.arrives)
            return
        lane = self.lane + (-1 if command == Command.UP else 1)
        if not self.course.two_way and command in self.commands:  # there is no way back, so never overshoot
            goal = next((item.lane for item in self._coming() if item.kind == "coin"), self.lane)
            lane = max(lane, min(goal, self.lane)) if command == Command.UP else min(lane, max(goal, self.lane))
        self._fly(min(max(lane, 0), self.level.lanes - 1))

    def _answer(self, command: Command) -> None:
        """In the slow modes one command answers a target, and a command at any other time costs nothing."""
        item = self.target
        if item is None or not self.due:
            self._effect("flutter", BIRD_X, self.lane)
            return
        self.repetitions += 1
        item.answered = True
        if command == self.wanted or self.level.mode == "switch":
            if item.kind == "opponent":
                self._act(Command.SHOOT)
            else:
                self._effect("up" if item.lane < self.lane else "down", BIRD_X, self.lane)
                self._fly(item.lane)
        elif command == Command.SHOOT:
            self._effect("flutter", BIRD_X, self.lane)
        else:
            self._effect(command.value, BIRD_X, self.lane)
            self._fly(0 if command == Command.UP else self.level.lanes - 1)

    def _fly(self, lane: float) -> None:
        if lane != self.lane:
            self.lane = lane
            self._event("bird", y=self.y_of(lane))

    def _strike(self, item: Piece) -> None:
        self._effect("hit", self.x_of(item), item.lane)
        self._judge(item, True)
        if self.level.assist:  # the coin that it leaves flies to the bird
            item.kind, item.role, item.hit_at = "coin", "bonus", None
            item.arrives = max(item.arrives, self.tick + 1)
        else:
            self.items.remove(item)

    def _meet_coin(self, item: Piece) -> None:
        bonus = item.role == "bonus"
        taken, lane = bonus or self._near(item), self.lane if bonus else item.lane
        item.passed = True
        self.score += COIN if taken else -COIN
        self.coins += taken
        self.missed += not taken
        self._out.markers.append(Marker.COIN if taken else Marker.MISS)
        self._event("coin", tick=self.tick, taken=taken, y=self.y_of(lane), role=item.role)
        self._effect("coin" if taken else "miss", BIRD_X, lane)
        if taken:
            self.items.remove(item)
        if bonus:
            return
        self.repetitions += self.steered and taken and item.role == "target" and item.asked is not None
        self._judge(item, taken)
        if item.last and self.course.returns and not self.steered:
            self._fly(self.course.home)

    def _meet_opponent(self, item: Piece) -> None:
        item.passed = True
        if self._near(item):
            self.collisions += 1
            self.score -= 0 if self.level.collision_ends else self.level.collision_cost
            self._event("collision", tick=self.tick, y=self.y_of(item.lane))
            self._effect("bump", BIRD_X, item.lane)
            self._judge(item, False)
        if item.role == "target" and self.level.mode != "free" and not self.steered:
            self._fly(self.course.home)

    def _judge(self, item: Piece, met: bool) -> None:
        if item.role != "target" or item.asked is None:
            return
        self.results.append((item.asked, met))
        if self.level.mode == "cued":
            self._out.cues.append(REST)
        if self.level.adapt:
            old, self._now = self._now, self._now.after(met, self.limits)
            if self._now != old:
                self._event("adapt", **self._now.model_dump())

    def _event(self, name: str, /, **fields: Any) -> None:
        self._out.events.append((name, fields))

    def _effect(self, kind: str, x: float, lane: float) -> None:
        self._out.effects.append(Effect(kind, x, self.y_of(lane)))
