"""The rules of `reach`: the bird is where the hand is. It fetches each thing that appears, and brings it home."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

from game.reach.area import ASPECT, HOME, Area, Point, apart, extent_toward, point_at
from game.reach.level import ReachLevel
from game.rules.base import RATE, Effect, Rules
from game.rules.difficulty import Result
from game.rules.stars import stars_for
from streams.vocabulary import Command

IN_TIME, LATE = 5, 2  # points
CATCH, NEST = 0.075, 0.09  # radii in screen heights
PAUSE = 36  # steps at home before the next trip
ARC = 0.5  # radians between the things of a trail
SWAY_SECONDS = 7.0
STRIDE = 0.06  # a path is measured in steps of this length, so that a tremor does not lengthen it
DETOUR = 2.5  # a path of this many times the straight one was not aimed
TRY = 0.35  # of the way to a target
ONWARD = 0.6  # of the time for the first thing, for each further one


@dataclass
class Outing:
    """One reach, out and back. Times are in steps."""

    sector: int
    angle: float
    extent: float
    stops: list[Point]
    shown: int
    due_by: int
    gives_up: int
    straight: float  # the length of the shortest way out
    last: Point  # where the path was last measured
    path: float = 0.0
    furthest: float = 0.0  # toward the target, as a share of the field
    picked: int = 0
    stayed: int = 0
    arrived: int | None = None  # at the first thing
    met: bool | None = None  # None until it is judged

    @property
    def homeward(self) -> bool:
        """Whether all is picked."""
        return self.picked == len(self.stops)


class ReachRound(Rules[ReachLevel]):
    """A thing that is not picked in time is missed, but it stays a while: fetching it late is a repetition too."""

    def on_begin(self) -> None:
        self._chance = random.Random(self.seed)
        self.area = Area(self._chance, self.level.side)
        self.trip: Outing | None = None
        self.as_asked = 0
        self.gathered: list[Point] = []  # where things were picked
        self._next_at = RATE

    @property
    def due(self) -> bool:
        return self.trip is not None and not self.over

    @property
    def stars(self) -> int:
        """Only aimed reaches count: a hand that waves about finds things too."""
        return stars_for(self.as_asked, len(self.results), self.whole)

    @property
    def threshold_results(self) -> Sequence[Result]:
        """None: a reach has no threshold."""
        return ()

    @property
    def goal(self) -> Point:
        """Where the bird should go now."""
        return self.where(self.trip.picked) if self.trip and not self.trip.homeward else HOME

    def where(self, stop: int) -> Point:
        """Where a thing of this trip is now."""
        assert self.trip
        (x, y), phase = self.trip.stops[stop], math.tau * (self.tick - self.trip.shown) / RATE / SWAY_SECONDS
        along = self.level.drift * math.sin(phase)  # across the way out, so that it comes no nearer and no further
        return x + along * math.sin(self.trip.angle) / ASPECT, y + along * math.cos(self.trip.angle)

    def on_step(self) -> None:
        if self.trip is None:
            if self.tick >= self._next_at:
                self._set_out()
        elif self.trip.homeward:
            self._go_home(self.trip)
        else:
            self._go_out(self.trip)

    def _set_out(self) -> None:
        sector, angle = self.area.choose()
        extent, count = self.area.extent(sector, self.now.pace), self.level.trail
        turn = -ARC if math.sin(2 * angle) > 0 else ARC  # toward the level, so that a trail keeps to its side
        stops = [point_at(angle + turn * number, extent) for number in range(count)]
        for_one = self.now.movement_seconds * max(1.0, 0.35 + 1.3 * self.now.spacing)
        allowed = for_one * (1 + ONWARD * (count - 1)) + count * self.level.stay
        due_by = self.tick + round(allowed * RATE)
        straight = sum(map(apart, [self.place, *stops], stops))
        self.trip = Outing(
            sector, angle, extent, stops, self.tick, due_by, due_by + self._patience, straight, self.place
        )
        self.show(Effect("ripen", *stops[0]))

    @property
    def _patience(self) -> int:
        return round(max(4.0, 2.5 * self.now.movement_seconds) * RATE)

    def _go_out(self, trip: Outing) -> None:
        trip.furthest = max(trip.furthest, extent_toward(self.place, trip.angle))
        if (stride := apart(self.place, trip.last)) >= STRIDE:
            trip.path, trip.last = trip.path + stride, self.place
        if apart(self.place, self.goal) <= CATCH:
            trip.stayed += 1
            trip.arrived = trip.arrived or self.tick
        else:
            trip.stayed = max(trip.stayed - 1, 0)  # a tremor that slips off loses only that moment
        if trip.stayed >= self.level.stay * RATE:
            self._pick(trip)
        elif self.tick >= trip.gives_up:
            self._give_up(trip)
        elif self.tick > trip.due_by and trip.met is None:
            self.collect(False, 0)
            self._judge(trip, False)

    def _pick(self, trip: Outing) -> None:
        self.gathered.append(self.goal)
        self.show(Effect("pick", *self.goal, trip.picked))
        trip.picked, trip.stayed = trip.picked + 1, 0
        if trip.met is None:
            self.collect(True, IN_TIME)
        else:
            self.score += LATE
        if trip.homeward:
            if trip.met is None:
                self._judge(trip, True)
            struggles = not trip.met and self.now.spacing > 1
            for _ in range(3 if struggles else 1):  # a slow patient soon gets their own time
                self.now = self.now.timed(((trip.arrived or self.tick) - trip.shown) / RATE)
            self._record(trip)
            trip.gives_up = self.tick + 2 * self._patience

    def _go_home(self, trip: Outing) -> None:
        if apart(self.place, HOME) <= NEST:
            self.count("reach", late=not trip.met)
            self.as_asked += trip.path <= DETOUR * trip.straight
            self.show(Effect("home", *HOME, self.repetitions % 5))
            self._rest()
        elif self.tick >= trip.gives_up:
            self.tried("reach")
            self._rest()

    def _give_up(self, trip: Outing) -> None:
        if trip.furthest >= TRY * trip.extent:
            self.tried("reach")
            self.show(Effect("try", *self.place))
        self._record(trip)
        self._rest()

    def _judge(self, trip: Outing, met: bool) -> None:
        trip.met = met
        self.judge(Command.SHOOT, met)  # a reach is no command, so any will do

    def _record(self, trip: Outing) -> None:
        self.area.learn(trip.sector, bool(trip.met), trip.arrived is not None)
        (x, y), seconds = trip.stops[0], trip.arrived and round((trip.arrived - trip.shown) / RATE, 3)
        self.event(
            "trip", tick=self.tick, x=x, y=y, sector=trip.sector, taken=bool(trip.met), seconds=seconds,
            furthest=round(trip.furthest, 3),
        )  # fmt: skip

    def _rest(self) -> None:
        self.trip, self._next_at = None, self.tick + PAUSE
