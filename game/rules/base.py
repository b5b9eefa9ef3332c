"""One round of any game: seeded, in fixed steps, with no clock and no screen. The same inputs give the same round."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from game.rules.definition import LANDSCAPES, GameLevel
from game.rules.difficulty import Difficulty, Result
from streams.prescription import Limits
from streams.vocabulary import REST, Command, Marker, cued_command

RATE = 60  # steps a second
LONGEST_ADVANCE = 0.25  # a stalled computer slows the game down; it never skips the patient's turn
JOURNEY_SECONDS = 60  # in each landscape, at most
LARGEST_EFFORT = 2.0

L = TypeVar("L", bound=GameLevel, covariant=True)


@dataclass(frozen=True)
class Effect:
    """Something to show and sound, at a place given in shares of the screen. `step` raises the sound's pitch."""

    kind: str
    x: float
    y: float
    step: int = 0


@dataclass
class Happenings:
    """What happened since the last `drain`."""

    markers: list[Marker] = field(default_factory=list)
    events: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    cues: list[str] = field(default_factory=list)
    effects: list[Effect] = field(default_factory=list)


def _share(value: float, most: float = 1.0, digits: int = 2) -> float:
    """Rounded before the rules see it, so that the recording holds exactly what they saw."""
    return round(min(max(float(value), 0.0), most), digits)


class Rules(Generic[L]):
    """Keeps time, records each input and counts. A game fills in the `on_...` methods that it needs.

    The letters u, d and s are marked by whoever receives the command.
    """

    version = 1  # raise it with any change that makes the same inputs end differently
    strides = 1  # steps of difficulty a target; a game with few targets a minute needs more to keep up with tiring
    reads_holds = False  # this round needs `held`, although its game reads no efforts
    setting = ""  # a landscape to show in place of the level's; it changes no rule

    def __init__(
        self,
        level: L,
        seed: int,
        commands: Iterable[Command] = tuple(Command),
        *,
        steer: bool = False,
        cue_paced: bool = False,
        difficulty: Difficulty | None = None,
        limits: Limits | None = None,
        seconds: float | None = None,
        holds: Iterable[str] | None = None,
    ) -> None:
        given = set(commands) or (set() if steer else set(Command))  # with no device, the keyboard plays
        self.commands = tuple(command for command in Command if command in given)
        can_hold = set(self.commands if holds is None else holds)
        self.holds = tuple(command for command in self.commands if command in can_hold)  # the others only click
        self.level, self.seed, self.steered, self.cue_paced = level, seed, steer, cue_paced
        self.limits = limits or Limits.model_validate({})
        self.seconds = level.seconds if seconds is None else seconds
        self._brought = difficulty or Difficulty.model_validate({})
        own = self._brought if level.adapt else self._brought.model_copy(update={"pace": 1.0, "spacing": 1.0})
        self.now = own.within(self.limits)  # the difficulty of this moment
        self.results: list[Result] = []
        self.tick = self.score = self.coins = self.missed = self.repetitions = self.tries = 0
        self.reason = ""
        self.wanted: Command | None = None  # the movement that is due
        self.efforts: dict[str, float] = {}  # each movement's size, from 0 (rest) to 1 (its calibrated range)
        self.held: frozenset[str] = frozenset()  # the movements that are past their thresholds
        self.switched: frozenset[str] = frozenset()  # those of them that have no size: keys, buttons and poses
        self.place = (0.5, 0.5)  # where the patient points
        self._spare, self._height = 0.0, -1.0
        self._exerted: dict[str, tuple[dict[str, float], list[str]]] = {}  # efforts and holds, by source
        self._source = ""  # of the latest input
        self._press: tuple[Command, float | None] | None = None  # the one being handled, with its time
        self.press_repeats = False  # that press is a further tap of a held movement
        self._counted: set[tuple[str, Command]] = set()  # the pressed movements that have had their repetition
        self._asking = False  # the last cue asked for a movement
        self._out = Happenings()
        clicking = {} if self.holds == self.commands else {"holds": list(self.holds)}
        self.event(
            "round", game=level.game, rules=self.version, level=level.name, seed=seed, commands=list(self.commands),
            steer=steer, cue_paced=cue_paced, seconds=self.seconds, difficulty=self._brought.model_dump(),
            limits=self.limits.model_dump(), definition=level.model_dump(mode="json", exclude={"translations", "game"}),
            **clicking,
        )  # fmt: skip
        self.on_begin()

    # What a game fills in.

    def on_begin(self) -> None:
        """Set the round up. All chance must come from `seed`."""

    def on_step(self) -> None:
        """One step has passed; `efforts`, `held` and `place` are up to date."""
        raise NotImplementedError

    def on_press(self, command: Command) -> None:
        """A virtual key."""

    def on_try(self, command: Command) -> None:
        """A movement was too small to give its command. Call `tried` if it was asked for."""

    def on_steer(self, height: float) -> None:
        """A new wanted height, from 0 (bottom) to 1 (top)."""

    def outcome(self) -> dict[str, Any]:
        """The game's own keys of the `round_end` event."""
        return {}

    # What a game calls.

    def count(self, movement: str, late: bool = False) -> None:
        """A movement did what was asked. However many presses a held movement gives, it counts once."""
        if self.press_was_counted:
            return
        time = None
        if self._press:
            command, time = self._press
            self._counted.add((self._source, command))
        self.repetitions += 1
        self.event("repetition", tick=self.tick, command=movement, source=self._source, time=time, late=late)

    def tried(self, movement: str) -> None:
        """A movement was made when it was asked for, but fell short. It costs nothing."""
        self.tries += 1
        self.event("try", tick=self.tick, command=movement, source=self._source)

    @property
    def press_was_counted(self) -> bool:
        """Whether the press being handled is a further tap of a movement that has had its repetition."""
        return self._press is not None and (self._source, self._press[0]) in self._counted

    def collect(self, taken: bool, points: int) -> None:
        """A coin, or whatever the game offers, is taken or missed. This sends `c` or `m`."""
        self.score += points
        self.coins += taken
        self.missed += not taken
        self._out.markers.append(Marker.COIN if taken else Marker.MISS)

    def judge(self, asked: Command, met: bool) -> None:
        """A target that asked for a movement is over. The difficulty follows."""
        self.results.append((asked, met))
        if self.level.adapt:
            old = self.now
            for _ in range(self.strides):
                self.now = self.now.after(met, self.limits)
            if self.now != old:
                self.event("adapt", **self.now.model_dump())

    def event(self, name: str, /, **fields: Any) -> None:
        """Something for the recording."""
        self._out.events.append((name, fields))

    def show(self, effect: Effect) -> None:
        """Something for the view and the sound."""
        self._out.effects.append(effect)

    def cue(self, cue: str) -> None:
        """Tell the parsers what the patient is now asked to do. While that is a movement, none takes it for rest."""
        self._asking = cued_command(cue) is not None
        self._out.cues.append(cue)

    def lose(self, reason: str) -> None:
        """End the round early, and send `g`."""
        self._out.markers.append(Marker.GAME_OVER)
        self.finish(reason)

    # What the screens read.

    @property
    def over(self) -> bool:
        """Whether the round has ended; `reason` says why."""
        return bool(self.reason)

    @property
    def due(self) -> bool:
        """Whether the patient should act now."""
        return self.wanted is not None

    @property
    def time(self) -> float:
        """Seconds played."""
        return self.tick / RATE

    @property
    def time_is_up(self) -> bool:
        """Whether the round has had its length."""
        return bool(self.seconds) and self.time >= self.seconds

    @property
    def progress(self) -> float:
        """The share of the round that is played; 0 if it is endless."""
        return min(self.time / self.seconds, 1.0) if self.seconds else 0.0

    @property
    def success(self) -> float | None:
        """The share met of the targets that asked for a movement."""
        return sum(met for _, met in self.results) / len(self.results) if self.results else None

    @property
    def threshold_results(self) -> Sequence[Result]:
        """What thresholds adapt to: for each target, whether its movement reached the threshold."""
        return self.results

    @property
    def used(self) -> tuple[Command, ...]:
        """The commands that the round asks for. The others get no gauge."""
        return self.commands

    @property
    def whole(self) -> bool:
        """Whether enough was played for a third star: three quarters of the round, or a minute."""
        return self.progress >= 0.75 or self.time >= 60

    @property
    def stars(self) -> int:
        """One for taking part, and up to two for effort: repetitions for the targets offered, met or not."""
        effort = self.repetitions / max(len(self.results), 4)
        return 1 + (effort >= 0.3) + (effort >= 0.6 and self.whole)

    @property
    def difficulty(self) -> Difficulty:
        """What to start the next round with. A level that does not adapt leaves it as it was."""
        return self.now if self.level.adapt else self._brought

    @property
    def landscape(self) -> str:
        """Where the round is now. A journey passes through every landscape, however short it is."""
        if self.setting or self.level.landscape != "journey":
            return self.setting or self.level.landscape
        leg = min(JOURNEY_SECONDS, self.seconds / len(LANDSCAPES) + 1 / RATE) if self.seconds else JOURNEY_SECONDS
        return LANDSCAPES[int(self.time // leg) % len(LANDSCAPES)]

    @property
    def between(self) -> float:
        """Seconds given to `advance` that did not fill a step, for smooth drawing."""
        return self._spare / RATE

    # What the screens call.

    def press(self, command: Command, *, repeat: bool = False, source: str = "", time: float | None = None) -> None:
        """One command from the patient. `repeat` is true of the further taps that one held movement gives."""
        if self.over:
            return
        command = Command(command)
        self._input(source, command=command, repeat=repeat, time=time)
        if not repeat:
            self._counted.discard((source, command))
        self._press, self.press_repeats = (command, time), repeat
        self.on_press(command)
        self._press = None

    def fall_short(self, command: Command, source: str = "") -> None:
        """A movement that has ended without reaching its threshold."""
        if not self.over and command in self.commands:
            self._input(source, short=Command(command))
            self.on_try(Command(command))

    def steer(self, height: float, source: str = "") -> None:
        """Continuous control: the wanted height, from 0 (bottom) to 1 (top)."""
        if self.over or height != height or (height := _share(height)) == self._height:
            return
        self._height = height
        self._input(source, height=height)
        self.on_steer(height)

    def exert(self, efforts: Mapping[str, float], held: Iterable[str] = (), source: str = "") -> None:
        """The size of each movement that one source sees, and which of them are past their thresholds."""
        sizes = {str(name): _share(size, LARGEST_EFFORT) for name, size in efforts.items() if size == size}
        holds = sorted(map(str, held))
        if self.over or self._exerted.get(source, ({}, [])) == (sizes, holds):
            return
        self._exerted[source] = (sizes, holds)
        self._input(source, efforts=sizes, held=holds)
        self.efforts = {}
        for own, _ in self._exerted.values():
            self.efforts |= {name: max(size, self.efforts.get(name, 0.0)) for name, size in own.items()}
        self.held = frozenset(name for _, names in self._exerted.values() for name in names)
        self.switched = frozenset(name for own, names in self._exerted.values() for name in names if name not in own)

    def point(self, x: float, y: float, source: str = "") -> None:
        """A position, in shares of the screen from its top left."""
        if self.over or x != x or y != y or (place := (_share(x, digits=4), _share(y, digits=4))) == self.place:
            return
        self.place = place
        self._input(source, place=list(place))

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
        self.on_step()
        if self.time_is_up:
            self.finish("time")

    def finish(self, reason: str = "stopped") -> None:
        """End the round, if it has not ended."""
        if not self.over:
            self.reason, self.wanted = reason or "stopped", None
            if self._asking:
                self.cue(REST)
            self.event(
                "round_end", tick=self.tick, reason=self.reason, score=self.score, coins=self.coins, stars=self.stars,
                missed=self.missed, repetitions=self.repetitions, success=self.success, **self.outcome(),
            )  # fmt: skip

    def drain(self) -> Happenings:
        """Take what happened since the last call."""
        out, self._out = self._out, Happenings()
        return out

    def _input(self, source: str, **fields: Any) -> None:
        self._source = source
        self.event("input", tick=self.tick, **fields, source=source)


AnyRound = Rules[GameLevel]
