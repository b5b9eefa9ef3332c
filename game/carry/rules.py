"""The rules of `carry`. One trip is: rest, pick up, hold on the way, and let go over the nest."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from statistics import fmean, pstdev
from typing import Any

from game.carry.level import CarryLevel
from game.rules.base import RATE, Effect, Rules
from game.rules.difficulty import Result
from game.rules.stars import stars_for
from streams.vocabulary import ATTEMPT, REST, Command

STUMP = (0.16, 0.71)  # where things lie, in shares of the screen
NESTS = {1: (0.74,), 2: (0.52, 0.76), 3: (0.44, 0.61, 0.78)}
NEST_Y = 0.64
HOVER_Y, GRIP_Y, OVER_Y, ARC = 0.44, 0.62, 0.34, 0.13  # of the bird
OVERSHOT = 0.11  # how far past the nest a bird waits that has not let go
POINTS = 5
SLIP_STEPS = 10  # a hold that fails for less than this is no release: muscles flicker, and switches bounce
SETTLE_STEPS = 36  # after picking up, the movement is still on its way out
STEADY_SECONDS, SPILL_SECONDS = 0.3, 0.5
PICK_SECONDS, CLICK_SECONDS = 3.0, 6.0  # allowed on top of the patient's own time
MORE_TRIES = 2  # each starts the time to pick up afresh


class TripPhase(StrEnum):
    """Where a trip is."""

    RESTING = "resting"
    OFFERED = "offered"
    CARRYING = "carrying"
    ARRIVED = "arrived"
    OVERSHOT = "overshot"  # the time to let go has passed, and the patient still holds


@dataclass
class Trip:
    """`hold` is the steps that the way takes. `sizes` are the efforts on the way, once they have settled."""

    nest: int
    hold: int
    held: int = 0
    tries: int = 0
    spilt: float = 0.0  # all is lost at 1
    sizes: list[float] = field(default_factory=list)


class CarryRound(Rules[CarryLevel]):
    """One round of `carry`. With `clicks`, nothing can be held: one click picks up, and a second lets go."""

    strides = 2

    def on_begin(self) -> None:
        self.clicks = not self.holds
        usable = self.holds or self.commands or (Command.UP,)
        self.movement = Command.SHOOT if Command.SHOOT in usable else usable[0]
        self.nests = NESTS[self.level.nests]
        self.delivered = [0] * len(self.nests)
        self.strays = 0  # grips and clicks while none was asked for
        self.wobble = 0.0  # how unsteady the hold is now; it spills above 1
        self._chance = random.Random(self.seed)
        self._excused = self._open_steps = 0
        self._pick_ups: list[Result] = []
        self._mean = 0.0
        self._was_holding = self._trying = False
        self._rest()

    @property
    def holding(self) -> bool:
        """Whether the movement is held. A single switch may send any key."""
        return self.movement in self.held or (len(self.commands) == 1 and bool(self.switched))

    @property
    def effort(self) -> float:
        """The size of the movement; 0 for a key or a switch."""
        return self.efforts.get(self.movement, 0.0)

    @property
    def share(self) -> float:
        """How much of this phase's time has passed."""
        return min((self.tick - self.since) / max(self.until - self.since, 1), 1.0)

    @property
    def bird(self) -> tuple[float, float]:
        """Where the bird is, or is flying to."""
        if self.phase == TripPhase.CARRYING:
            return self.on_the_way(self.share)
        nest = self.nests[self.trip.nest]
        if self.phase == TripPhase.ARRIVED:
            return nest, OVER_Y
        return (nest + OVERSHOT, OVER_Y) if self.phase == TripPhase.OVERSHOT else (STUMP[0], HOVER_Y)

    def on_the_way(self, share: float) -> tuple[float, float]:
        """The arc from the stump to over the nest."""
        x = STUMP[0] + (self.nests[self.trip.nest] - STUMP[0]) * share
        return x, OVER_Y + (GRIP_Y - OVER_Y) * (1 - share) ** 2 - ARC * math.sin(math.pi * share)

    @property
    def stars(self) -> int:
        """By what was delivered. Grips that nobody asked for count against it; tries too weak to pick up do not.

        The easiest trip suits any slow opening and closing, so a stray grip also outweighs one load. A stray click
        does not: such controls fire by chance.
        """
        done = self.coins if self.clicks else self.coins - self.strays
        return stars_for(done, len(self.results) - self._excused + self.strays, self.whole)

    @property
    def threshold_results(self) -> Sequence[Result]:
        """Picking up alone. After a late release, a lower threshold would make letting go harder still."""
        return self._pick_ups

    @property
    def used(self) -> tuple[Command, ...]:
        return (self.movement,)

    def on_press(self, command: Command) -> None:
        if not self.clicks or command != self.movement or self.press_was_counted:
            return
        if self.phase == TripPhase.OFFERED:
            self._pick_up()
        elif self.phase == TripPhase.ARRIVED:
            self._deliver()
        else:  # such a control also fires by chance, so nothing is dropped
            self.strays += 1

    def on_step(self) -> None:
        gripped, self._was_holding = self.holding and not self._was_holding, self.holding
        gripped &= not self.clicks and (self._open_steps >= SLIP_STEPS or self.phase == TripPhase.OFFERED)
        self._open_steps = 0 if self.holding else self._open_steps + 1
        match self.phase:
            case TripPhase.RESTING:
                self.strays += gripped
                if self.tick >= self.until:
                    self._offer()
            case TripPhase.OFFERED:
                self._await_grip(gripped)
            case TripPhase.CARRYING:
                self._carry()
            case TripPhase.ARRIVED:
                self._await_release()
            case TripPhase.OVERSHOT if not self.holding:
                self.count(self.movement, late=True)
                self._time_release()
                self._end("late", "float")

    def outcome(self) -> dict[str, Any]:
        return {"tries": self.tries, "strays": self.strays}

    def finish(self, reason: str = "stopped") -> None:
        if not self.over and self.phase == TripPhase.OVERSHOT:  # a hand that never opened must show in the measures
            self._record("late")
        super().finish(reason)

    def _enter(self, phase: TripPhase, seconds: float) -> None:
        self.phase, self.since, self.until = phase, self.tick, self.tick + round(seconds * RATE)
        idle = phase == TripPhase.RESTING or (phase == TripPhase.CARRYING and self.clicks)
        self.wanted = None if idle else self.movement

    def _rest(self) -> None:
        """Rests and holds vary in length, so that no rhythm can stand in for watching."""
        nest, stretch = self._chance.randrange(len(self.nests)), self._chance.uniform(0.65, 1.35)
        if len(self.nests) > 1:
            stretch = 0.5 + nest / (len(self.nests) - 1)
        pace = 1.0 if self.clicks else self.now.pace
        self.trip = Trip(nest, round(max(self.level.hold_seconds * pace * stretch, 0.5) * RATE))
        self.wobble = 0.0
        # One who struggles gets longer rests. They also show up a slow waver, who grips in them.
        rest = self.level.rest_seconds * (1.0 if self.clicks else max(self.now.spacing, 1.0) ** 0.7)
        self._enter(TripPhase.RESTING, rest * self._chance.uniform(0.7, 1.3))

    def _offer(self) -> None:
        self._trying = False
        self._enter(TripPhase.OFFERED, self._time_to_pick_up())
        self.event("target", command=self.movement)
        self.show(Effect("offer", *STUMP))
        if not self.clicks:
            self.cue(self.movement)

    def _time_to_pick_up(self) -> float:
        return 2 * self.now.movement_seconds + (CLICK_SECONDS if self.clicks else PICK_SECONDS) * self.now.spacing

    def _time_to_let_go(self) -> float:
        """The margin shrinks steeply, as a quick hand is tested by little else."""
        spacing = self.now.spacing
        margin = CLICK_SECONDS * spacing if self.clicks else self.level.release_seconds * min(spacing**3, spacing**1.5)
        return self.now.movement_seconds + margin

    def _await_grip(self, gripped: bool) -> None:
        if gripped:
            self._pick_up()
            return
        if self.effort > ATTEMPT and not self.holding:
            self._trying = True
        if self._trying and (self.effort < ATTEMPT / 2 or self.tick >= self.until):
            self._trying = False
            self.trip.tries += 1
            self.tried(self.movement)
            self.show(Effect("nudge", *STUMP))
            if self.trip.tries <= MORE_TRIES:
                self._enter(TripPhase.OFFERED, self._time_to_pick_up())
        if self.tick >= self.until:
            self._excused += self.trip.tries > 0
            self._pick_ups.append((self.movement, False))
            self._miss()
            self._end("left", "blown")

    def _pick_up(self) -> None:
        self._pick_ups.append((self.movement, not self.trip.tries))
        self._mean = self.effort
        self._enter(TripPhase.CARRYING, self.trip.hold / RATE)
        self.show(Effect("grip", *STUMP))

    def _carry(self) -> None:
        trip = self.trip
        trip.held += self.clicks or self.holding
        self._mind_steadiness()
        if trip.spilt >= 1 or (not self.clicks and self._open_steps >= SLIP_STEPS):
            self.tried(self.movement)
            self._miss()
            self._end("spilt" if trip.spilt >= 1 else "dropped", "float")
        elif self.tick >= self.until:
            self._enter(TripPhase.ARRIVED, self._time_to_let_go())
            self.show(Effect("call", self.nests[trip.nest], NEST_Y))
            if not self.clicks:
                self.cue(REST)
        elif (self.tick - self.since) % max(trip.hold // 5, RATE // 3) == 0:
            self.show(Effect("onward", *self.bird, min(int(self.share * 5), 4)))

    def _mind_steadiness(self) -> None:
        self._mean += (self.effort - self._mean) / (STEADY_SECONDS * RATE)
        if self.tick - self.since <= SETTLE_STEPS:
            self._mean = self.effort
        elif self.holding and self.effort:
            self.trip.sizes.append(self.effort)
            if self.level.wobble:
                self.wobble = abs(self.effort - self._mean) / (self.level.wobble * self.now.spacing)
                self.trip.spilt += (self.wobble > 1) / (SPILL_SECONDS * RATE)

    def _await_release(self) -> None:
        if not self.clicks and not self.holding:
            self._deliver()
        elif self.tick >= self.until:
            self._miss()
            if self.clicks:
                self._end("unanswered", "float")
            else:
                self.phase = TripPhase.OVERSHOT

    def _deliver(self) -> None:
        self.delivered[self.trip.nest] += 1
        self.count(self.movement)
        self.collect(True, POINTS)
        self._time_release()
        self.judge(self.movement, True)
        self._end("delivered", "deliver")

    def _time_release(self) -> None:
        self.now = self.now.timed((self.tick - self.since) / RATE)

    def _miss(self) -> None:
        self.collect(False, 0)
        self.judge(self.movement, False)

    def _end(self, result: str, effect: str) -> None:
        self._record(result)
        self.show(Effect(effect, *(STUMP if result == "left" else self.bird), self.coins % 5))
        if not self.clicks and self.phase in (TripPhase.OFFERED, TripPhase.CARRYING):
            self.cue(REST)
        self._rest()

    def _record(self, result: str) -> None:
        trip, (x, y) = self.trip, self.bird
        sizes = trip.sizes if result in ("delivered", "late") else trip.sizes[: -RATE // 2]  # without the letting go
        self.event(
            "trip", tick=self.tick, result=result, clicks=self.clicks, asked=round(trip.hold / RATE, 2),
            held=round(trip.held / RATE, 2), x=round(x, 3), y=round(y, 3), nest=self.nests[trip.nest],
            release=round((self.tick - self.since) / RATE, 2) if result in ("delivered", "late") else None,
            variation=round(pstdev(sizes) / fmean(sizes), 3) if len(sizes) >= RATE // 4 else None,
        )  # fmt: skip
