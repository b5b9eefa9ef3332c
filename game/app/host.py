"""What the screens need from the rest of Wingbeat. `wingbeat/playing/host.py` provides it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Protocol

from game.app.stored import Preferences, Progress
from game.pointer.overlay import MenuPointer
from game.rules.definition import GameLevel
from game.rules.difficulty import Result
from streams.model import Track
from streams.prescription import Prescription
from streams.traits import Traits
from streams.vocabulary import Action, Command, Marker, Prompt


class SourceView(Protocol):
    """One parser at this moment."""

    @property
    def key(self) -> str: ...
    @property
    def parser(self) -> str: ...
    @property
    def kind(self) -> str: ...
    @property
    def stream(self) -> str: ...
    @property
    def state(self) -> str: ...
    @property
    def message(self) -> str: ...
    @property
    def active(self) -> bool: ...
    @property
    def efforts(self) -> Mapping[Command, float]: ...
    @property
    def thresholds(self) -> Mapping[Command, float]: ...
    @property
    def fingers(self) -> Mapping[str, float]: ...
    @property
    def place(self) -> tuple[float, float] | None: ...
    @property
    def rest_shifts(self) -> int: ...
    @property
    def rest_in_doubt(self) -> bool: ...


@dataclass(frozen=True)
class SeenMotion:
    """A movement as the sensor sees it, without a calibration."""

    level: float = 0.0  # 0 at rest, 1 as far as this movement has gone
    moving: bool = False  # begun, and not yet released
    held: bool = False  # it has stopped growing
    present: bool = True  # the signal is there


@dataclass(frozen=True)
class Abilities:
    """What the patient's mappings can give."""

    commands: tuple[Command, ...] = ()
    steer: bool = False
    cue_paced: bool = False
    eeg: bool = False


@dataclass(frozen=True)
class Offer:
    """A device with a parser that suits it. `detail` is the host's own."""

    label: str
    parser: str
    detail: Any = field(default=None, repr=False)
    one_of_several: bool = False  # the device is offered with other parsers too
    traits: Traits = field(default_factory=Traits, repr=False, compare=False)  # the parser's


@dataclass(frozen=True)
class Outcome:
    """How a calibration or a check went."""

    ok: bool
    hits: int = 0
    trials: int = 0
    detail: str = ""
    set_aside: bool = False  # it was no better than chance, and the calibration before it stays in use
    learned: tuple[Command, ...] = ()
    unlearned: tuple[Command, ...] = ()
    alike: tuple[tuple[str, str], ...] = ()  # pairs of cues that could not be told apart
    finding: str = ""  # of a check: "same", "weaker", "moved", "nothing", "wrong" or "unclear"


@dataclass(frozen=True)
class EarlierCalibration:
    """A usable calibration that is not in use. `made` is in local time, and `label` names its sensor."""

    id: str
    made: datetime
    label: str
    hits: int = 0
    trials: int = 0


class Lesson(Protocol):
    """One guided calibration or quick check."""

    offer: Offer
    kind: str
    traits: Traits
    stream: str
    commands: tuple[Command, ...]

    def signal(self, seconds: float) -> Track | None: ...
    def problem(self) -> str: ...
    def electrodes(self) -> Sequence[Any]: ...
    def prompts(self, commands: Sequence[Command]) -> list[Prompt]: ...
    def begin(self) -> None: ...
    def cue(self, cue: str) -> None: ...
    def finish(self, progress: Callable[[float], None]) -> Outcome: ...
    def close(self) -> None: ...
    def break_off(self) -> None:
        """End the recording without learning from it."""

    def motion(self) -> SeenMotion | None:
        """The movement that was last cued. None if the prompts keep their own timing."""

    def stirring(self) -> SeenMotion | None:
        """Any movement, once the prompts are over. None if the sensor cannot tell."""

    def stopping(self) -> float:
        """From 0 to 1: how much of the sign to stop a patient has given who is asked to keep still anyway."""


class Host(Protocol):
    """Calls that may take seconds say so; screens make those from a thread."""

    playing: bool  # while True, each command is marked the moment that its parser gives it
    preferences: Preferences
    progress: Progress
    prescription: Prescription
    abilities: Abilities
    name: str  # empty until there is a profile

    def now(self) -> float: ...
    def drain(self) -> list[Action]: ...
    def wait(self, seconds: float) -> None:
        """Sleep, but wake as soon as a parser gives a command, so that the next frame shows it."""

    def sources(self) -> Sequence[SourceView]: ...
    def notices(self) -> list[dict[str, Any]]: ...
    def pointer(self, size: tuple[int, int]) -> MenuPointer | None: ...
    def frame(self, paused: bool, due: bool) -> None: ...
    def mark(self, marker: Marker) -> None: ...
    def event(self, name: str, /, **fields: Any) -> None: ...
    def cue(self, cue: str) -> None: ...
    def problem(self) -> str: ...
    def save(self) -> None: ...
    def levels(self) -> list[GameLevel]: ...
    def players(self) -> list[str]: ...
    def choose_player(self, index: int) -> None: ...
    def new_player(self, name: str) -> None: ...
    def adapt(self, results: Sequence[Result]) -> None: ...
    def lesson(self, offer: Offer) -> Lesson: ...
    def checks(self) -> list[Lesson]: ...
    def stirring(self) -> SeenMotion | None:
        """Any movement at the sensors in use, whatever their calibration makes of it. None if they cannot tell."""

    def check_again(self) -> None:
        """The next session begins with a quick check, also if there has been one."""

    def detect(self) -> list[Offer]:
        """Slow."""

    def earlier_calibrations(self) -> list[EarlierCalibration]:
        """Slow. Newest first."""

    def restore_calibration(self, earlier: EarlierCalibration) -> None:
        """Slow."""

    def begin_session(self, level: GameLevel, seed: int) -> None:
        """Slow."""

    def end_session(self, **fields: Any) -> None:
        """Slow."""

    def exchange(self) -> str:
        """Slow. Swap sessions and prescriptions with the therapist; returns what went wrong, if anything."""
