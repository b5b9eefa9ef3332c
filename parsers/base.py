"""The parser contract: timestamped samples in, virtual keys out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

import numpy as np

from parsers.activity import ActivityMeter, MovementSignal
from parsers.checking import threshold_check
from parsers.scoring import once_only, settled, trials_for
from parsers.stored import Calibration as Calibration
from parsers.stored import Settings as Settings
from parsers.verdict import Check as Check
from streams.errors import WingbeatError
from streams.matching import Need
from streams.model import Floats, Run, StreamSpec
from streams.movements import Movement
from streams.plugins import blamed
from streams.traits import BODY, HAND, Traits, cue_movements, traits_of_kind
from streams.vocabulary import REST, Action, Command, Prompt

if TYPE_CHECKING:
    import typing_extensions

    # With a default, a plain `Parser` passes even a strict type check. `typing` has defaults from Python 3.13.
    S = typing_extensions.TypeVar("S", bound=Settings, default=Any)
else:
    S = TypeVar("S", bound=Settings)

Progress = Callable[[float], None]  # called with 0 to 1 while fitting


def no_progress(share: float) -> None:
    """Ignore progress."""


class Parser(ABC, Generic[S]):
    """Turns one stream into commands. Subclasses set `name` and `wants`, and write `step`.

    `step` is causal, reads no clock, and gives the same actions however the samples are cut into chunks. It bears
    empty chunks, NaN and gaps. It tells how hard the person is trying through `report`: effort is 0 at rest and 1
    for the calibrated full movement, and a command fires where effort passes `self.thresholds[command]`. The gauge,
    the count of attempts and the therapist's what-if all work from that.

    Write `class Mine(Parser[MySettings])` with `Settings = MySettings`, and `self.settings` has that type.
    """

    name: ClassVar[str]
    wants: ClassVar[Need]  # the streams that it can be calibrated on
    Settings: ClassVar[type[Settings]] = Settings
    commands: ClassVar[tuple[Command, ...]] = tuple(Command)  # those it can be taught
    movements: ClassVar[Mapping[Any, Movement | str]] = {}  # what each cue stands for; a name for Wingbeat's own
    traits: ClassVar[Traits] = BODY  # how screens, fusion and reports treat it
    kind: ClassVar[str] = "hand"  # in place of `traits`, a ready-made set: "hand", "emg", "pose", "eeg" or "pointer"
    cue_paced: ClassVar[bool] = False  # decides only after a `go` cue
    continuous: ClassVar[bool] = False  # gives `Steer`
    sparse: ClassVar[bool] = False  # its stream sends changes only, so silence is no fault
    fingers: Mapping[str, float] = {}  # with `traits.per_finger`: each finger's effort now (streams/fingers.py)
    place: tuple[float, float] | None = None  # with `traits.placing`: where the hand is, in shares of the screen
    rest_shifts: int = 0  # how often it has found that rest had shifted, and has taken the new one
    rest_in_doubt: bool = False  # it cannot tell a hold from a shifted rest: the screen asks the patient to relax

    def __init__(self, settings: S, calibration: Calibration, rate: float | None = None) -> None:
        """`rate` is the nominal rate of the stream in use, which may differ from the calibrated one."""
        self.settings = settings
        self.calibration = calibration
        self.rate = calibration.rate if rate is None else rate
        # A profile may hold a threshold that decides nothing. It must not move the gauge or the report either.
        chosen = {c: settings.thresholds[c] for c in self.declared(settings).adjustable(settings.thresholds)}
        self.thresholds: dict[Command, float] = {
            command: chosen.get(command, calibration.thresholds.get(command, 0.5)) for command in calibration.commands
        }
        self.efforts: dict[Command, float] = dict.fromkeys(calibration.commands, 0.0)
        self.history: list[tuple[float, ...]] | None = None  # a list here collects each report: time, efforts
        self.reset()

    def reset(self) -> None:
        """Set up the changing state. Called at the start and after a lost signal."""

    @abstractmethod
    def step(self, times: Floats, values: Floats) -> Sequence[Action]:
        """Take `times` (n,) in seconds and `values` (n, calibrated channels); return the actions in time order."""

    def cue(self, time: float, cue: str) -> None:
        """Hear a cue. It may come before the samples that precede it, so act on its time, not on its arrival."""

    def report(self, time: float, efforts: Sequence[float]) -> None:
        """Tell the effort toward each calibrated command, in their order; NaN while the signal is missing."""
        self.efforts = {
            command: 0.0 if effort != effort else float(effort)
            for command, effort in zip(self.calibration.commands, efforts, strict=True)
        }
        if self.history is not None:
            self.history.append((time, *efforts))

    @classmethod
    def declared(cls, settings: S | None = None) -> Traits:
        """`traits` with the movement of every command. Override it where they depend on the settings."""
        traits = _nearest_traits(cls)
        # A parser that was written before these members may use their names for something else.
        own = cls.movements if isinstance(cls.movements, Mapping) else {}
        own = {cue: one for cue, one in own.items() if isinstance(one, Movement | str)}
        traits = replace(traits, movements={**traits.movements, **cue_movements(own)})
        commands = {str(command): traits.movement(command) for command in cls.commands}
        unused = set(Command) - set(own)  # ready-made traits name all three commands, whichever this parser has
        others = {cue: one for cue, one in traits.movements.items() if cue not in unused}
        return replace(traits, movements=commands | others)

    @classmethod
    def need(cls, settings: S) -> Need:
        """The stream to calibrate on."""
        return Need((settings.stream,), (), cls.wants.channels, cls.wants.types) if settings.stream else cls.wants

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: S, progress: Progress = no_progress) -> Calibration:
        """Learn from cued recordings. The default learns nothing, which suits a parser with fixed rules."""
        spec = runs[0].track.spec
        return Calibration.of(
            spec, channels=cls.wants.channels or spec.labels, commands=cls.commands, summary="Ready to play."
        )

    @classmethod
    def prompts(cls, settings: S, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        """The guided calibration for these commands: by default each three times, with rests between."""
        steps = [Prompt(REST, 3.0)]
        for command in list(commands) * 3:
            steps += [Prompt(command.value, 2.5), Prompt(REST, 2.5)]
        return steps

    @classmethod
    def movement_signal(cls, spec: StreamSpec) -> MovementSignal:
        """How movement shows in this stream without a calibration. The default suits positions."""
        return MovementSignal(spec)

    @classmethod
    def activity_meter(cls, settings: S, spec: StreamSpec) -> ActivityMeter | None:
        """A fresh meter, with which prompts wait for the patient. None keeps the prompts' own timing."""
        if cls.declared(settings).imagined or cls.sparse or cls.cue_paced:
            return None
        return ActivityMeter(cls.movement_signal(spec))

    def check_prompts(self) -> list[Prompt]:
        """The quick check at a session's start: each command once. Empty for no check."""
        steps = [Prompt(REST, 3.0)]
        for command in self.calibration.commands:
            steps += [Prompt(command.value, 2.5), Prompt(REST, 2.0)]
        return steps

    def check(self, run: Run) -> Check:
        """Learn from a recording of `check_prompts`. The default lowers the thresholds of smaller movements."""
        run, traits = settled(run), self.declared(self.settings)
        graded = [command for command in self.calibration.commands if traits.graded and command not in traits.fixed]
        return threshold_check(self._rebuilder(run), self.calibration, run, trials_for(self, run), graded)

    def _rebuilder(self, run: Run) -> Callable[[Calibration], "Parser"]:
        """Makes fresh parsers for trying calibrations on this run."""
        return lambda calibration: type(self)(once_only(self.settings), calibration, run.track.spec.rate)

    def run(self, run: Run) -> list[Action]:
        """All actions for a recording."""
        for time, cue in run.cues:
            self.cue(time, cue)
        track = run.track.pick(self.calibration.channels)
        return list(self.step(track.times, np.asarray(track.values, dtype=np.float64)))


def _nearest_traits(parser: type[Parser]) -> Traits:
    """Those of the nearest class that gives `traits` or `kind`. With neither, a reader of hand streams is a hand's."""
    for parent in parser.__mro__:
        if parent is Parser:
            continue
        if isinstance(traits := vars(parent).get("traits"), Traits):
            return traits
        if "kind" in vars(parent):
            traits = traits_of_kind(parser.kind)
            if traits.imagined and parser.continuous:  # a height is steered with both hands
                return replace(traits, movements={**traits.movements, **cue_movements({"up": "both-hands"})})
            return traits
    wants = getattr(parser, "wants", Need())
    streams = [word.casefold() for word in (*wants.names, *wants.types)]
    reads_hands = any(word in stream for stream in streams for word in ("hand", "glove", "leap"))
    return HAND if reads_hands and not parser.movements else BODY


def parser_blamed(parser: Parser | type[Parser]) -> AbstractContextManager[None]:
    """Run a parser's code inside this: an exception becomes a `PluginError` that names it, the file and the line."""
    cls = parser if isinstance(parser, type) else type(parser)
    return blamed(f"The parser {getattr(cls, 'name', cls.__name__)}", cls.__module__)


def cued_commands(runs: Sequence[Run], allowed: Sequence[Command] = tuple(Command)) -> tuple[Command, ...]:
    """The commands that the runs ask for; an error if there is none."""
    cues = {cue for run in runs for _, _, cue in run.spans()}
    if found := tuple(command for command in allowed if command in cues):
        return found
    raise WingbeatError(
        f"The recording has no {' or '.join(allowed)} cue in a WingbeatCues stream, so there is nothing to learn. "
        "Use a recording of a guided calibration."
    )
