"""The rules of `flight`: the bird, its course and the score."""

from collections.abc import Iterable
from typing import Any

from game.flight.course import BIRD_X, DECISION, SIGHT, Course, Piece
from game.flight.credit import Credit
from game.flight.level import Level
from game.flight.timing import Stopwatch
from game.rules.base import RATE, Effect, Rules
from game.rules.difficulty import SLOWEST
from streams.vocabulary import GO, REST, Command

RULES_VERSION = 2
COIN = 5
SHOT_SPEED = 1.8  # screen widths a second
TOP, BOTTOM = 0.2, 0.8  # heights of the outer lanes
GRACE = 1.5  # the fewest seconds for which a movement may come late


class Round(Rules[Level]):
    """One round of `flight`."""

    version = RULES_VERSION

    def on_begin(self) -> None:
        self.course = Course(self.level, self.seed, self.commands, self.steered, self.cue_paced)
        self.lane: float = self.course.home
        self.items: list[Piece] = []
        self.collisions = 0
        self.speed = self.course.speed(self.now)
        self.target: Piece | None = None  # what is to be reached or shot now
        self._due_since = self._go_at = 0
        self._late: dict[Command, int] = {}  # what missed targets still wanted, and until which step it counts
        self._pressed_for: Piece | None = None
        self._full = False
        self._credit, self._stopwatch = Credit(), Stopwatch()
        self.reads_holds = self.course.windy
        self.event("bird", y=self.y_of(self.lane))
        self._lay_out()

    @property
    def wanted_height(self) -> float:
        """Where to steer, from 0 (bottom) to 1 (top)."""
        return 1 - (self.target.lane if self.target else self.lane) / (self.level.lanes - 1)

    @property
    def stars(self) -> int:
        """One for taking part, and up to two for doing what was asked more often than luck would."""
        return self._credit.stars(self.repetitions + self.tries, len(self.results), self.whole)

    @property
    def to_hold(self) -> Command | None:
        """The movement that keeps the bird in its row against the wind."""
        if not (self.course.windy and self.target and self.target.kind == "coin") or self.lane == self.course.home:
            return None
        return Command.UP if self.lane < self.course.home else Command.DOWN

    def x_of(self, item: Piece) -> float:
        """An item's place in screen widths."""
        return BIRD_X + (item.arrives - self.tick) / RATE * self.speed

    def y_of(self, lane: float) -> float:
        """A lane's height, from 0 (top of the screen) to 1."""
        return round(TOP + (BOTTOM - TOP) * lane / (self.level.lanes - 1), 4)

    def on_press(self, command: Command) -> None:
        asked_for = self._is_asked_for(command)
        if not self.press_repeats:
            self._credit.presses.add(asked_for, self._chance())
            self._credit.presses_and_tries.add(asked_for, self._chance())
        self._count_press(command)
        self._time_press(command, asked_for)
        before = self.wanted
        if self.level.mode == "free":
            self._act(command)
        else:
            self._answer(command)
        self._look(anew=command == before)

    def on_try(self, command: Command) -> None:
        asked_for = self._is_asked_for(command)
        self._credit.presses_and_tries.add(asked_for, self._chance())
        if not asked_for:
            return
        self.tried(command)
        self._effect("try", BIRD_X, self.lane)
        if self.target and self._answers(command, self.wanted):
            self.target.tried = True

    def on_steer(self, height: float) -> None:
        self._fly((1 - height) * (self.level.lanes - 1))
        self._look()

    def on_step(self) -> None:
        self._credit.step(self._chance())
        self.speed += (self.course.speed(self.now) - self.speed) / 40
        now = [item for item in self.items if not item.passed and self.tick in (item.arrives, item.hit_at)]
        for item in reversed(now):  # an obstacle before its coin, which may send the bird home
            if item.hit_at is not None:
                self._strike(item)
            elif item.kind == "coin":
                self._meet_coin(item)
            else:
                self._meet_opponent(item)
        if self.target and self.target.passed and self.wanted:
            self._late[self.wanted] = self.tick + int(self._grace() * RATE)
        if self.items and self.x_of(self.items[0]) < -0.15:
            del self.items[0]
        if self.collisions and self.level.collision_ends:
            self.lose("collision")
        elif not self.time_is_up:
            self._lay_out()
            self._look()

    def outcome(self) -> dict[str, Any]:
        return {"collisions": self.collisions, "tries": self.tries}

    def finish(self, reason: str = "stopped") -> None:
        self.target = None
        super().finish(reason)

    def _grace(self) -> float:
        """Seconds for which the movement for a missed target still counts.

        A slow hand needs far longer than the game has yet learned. The slow modes already give that time before the
        miss, and their controls also fire by chance.
        """
        if self.level.mode == "free" and not self.cue_paced:
            return SLOWEST
        return max(GRACE, self.now.movement_seconds)

    def _owed(self) -> list[Command]:
        """What missed targets asked for that would still count."""
        return [asked for asked, until in self._late.items() if self.tick <= until]

    def _is_asked_for(self, command: Command) -> bool:
        return any(self._answers(command, asked) for asked in (self.wanted, *self._owed()))

    def _chance(self) -> float:
        """The share of the patient's commands that would be right at this moment."""
        right = {*self._owed(), self.wanted}.intersection(self.commands)
        if not right:
            return 0.0
        return 1.0 if self.level.mode == "switch" else len(right) / len(self.commands)

    def _time_press(self, command: Command, asked_for: bool) -> None:
        """The taps of a held movement come at the parser's pace, and say nothing of the hand's."""
        if asked_for and self.level.mode == "free" and not self.press_repeats:
            self.now = self._stopwatch.learn(self.tick, self.now)
        if asked_for or not self.press_repeats:
            self._stopwatch.clear()

    def _count_press(self, command: Command) -> None:
        """The movement that is due counts. So does the first after a miss, if a missed target asked for it."""
        late = self._owed()
        if not self.press_was_counted:  # the further taps of a held movement are not that first one
            self._late.clear()
        if self._answers(command, self.wanted):
            self._pressed_for = self.target
            self.count(command)
        elif any(self._answers(command, asked) for asked in late):
            self.count(command, late=True)

    def _answers(self, command: Command, asked: Command | None) -> bool:
        return asked is not None and (command == asked or self.level.mode == "switch")

    def _count_steering(self, asked: Command, pressed_for: bool) -> None:
        """Steering to a coin is one movement, unless keys took the bird there and have been counted."""
        if not pressed_for:
            self.count(asked)

    def _lay_out(self) -> None:
        while not self._full and (self.course.end - self.tick) / RATE * self.speed < SIGHT + 0.1:
            items = self.course.extend(self.now)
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
        if item and (self.x_of(item) > BIRD_X + SIGHT if free else self._left(item) > self.course.window(self.now)):
            item = None
        if item:
            if not item.aimed or (item.kind == "opponent" and not self.course.two_way):
                self._aim(item)
            wanted = self._need(item)
        if not wanted and not self._owed():
            self._stopwatch.clear()
        if item and wanted:
            self._stopwatch.start(self.tick)
            fresh = anew or wanted != self.wanted or item is not self.target
            if fresh:
                self._due_since = self.tick
                self.event("target", command=wanted)
            again = fresh or self.tick - self._go_at > DECISION * RATE
            if (item.asked is None and not free) or (free and self.course.cue_paced and again):
                self._go_at = self.tick
                self._effect("go", self.x_of(item), item.lane)
                if self.course.cue_paced or self.level.mode == "cued":
                    self.cue(GO)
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
            self.event("bird", y=self.y_of(lane))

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
        self.collect(taken, COIN if taken else -self.level.miss_cost)
        self.event("coin", tick=self.tick, taken=taken, y=self.y_of(lane), role=item.role)
        if taken or (self.level.miss_cost and not item.tried):  # no loss is shown beside the praise for a try
            self._effect("coin" if taken else "miss", BIRD_X, lane)
        if taken:
            self.items.remove(item)
        if bonus:
            return
        if self.steered and item.role == "target":
            self._credit.steering.add(taken, self._caught_by_luck(item))
        if self.steered and taken and item.role == "target" and item.asked is not None:
            self._count_steering(item.asked, item is self._pressed_for)
        self._judge(item, taken)
        if item.last and self.course.returns and not self.steered:
            self._fly(self.course.home)
        elif (command := self.to_hold) and command not in self.held:
            self._effect("flutter", BIRD_X, self.lane)
            self._fly(self.lane + (1 if command == Command.UP else -1))

    def _caught_by_luck(self, item: Piece) -> float:
        """The share of all heights at which a steered bird takes this coin."""
        bottom, catch = self.level.lanes - 1, self.level.catch
        return (min(item.lane + catch, bottom) - max(item.lane - catch, 0)) / bottom

    def _meet_opponent(self, item: Piece) -> None:
        item.passed = True
        if self._near(item):
            self.collisions += 1
            self.score -= 0 if self.level.collision_ends or item.tried else self.level.collision_cost
            self.event("collision", tick=self.tick, y=self.y_of(item.lane))
            self._effect("bump", BIRD_X, item.lane)
            self._judge(item, False)
        if item.role == "target" and self.level.mode != "free" and not self.steered:
            self._fly(self.course.home)

    def _judge(self, item: Piece, met: bool) -> None:
        if item.role != "target" or item.asked is None:
            return
        self.judge(item.asked, met)
        if self.level.mode == "cued":
            self.cue(REST)

    def _effect(self, kind: str, x: float, lane: float) -> None:
        self.show(Effect(kind, x, self.y_of(lane)))
