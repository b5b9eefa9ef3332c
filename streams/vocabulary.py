"""Commands, markers and cues: the words that the parts of Wingbeat say to each other."""

from dataclasses import dataclass
from enum import StrEnum


class Command(StrEnum):
    """A virtual key."""

    UP = "up"
    DOWN = "down"
    SHOOT = "shoot"


class Marker(StrEnum):
    """A sample of the `WingbeatMarkers` stream."""

    UP = "u"
    DOWN = "d"
    SHOOT = "s"
    COIN = "c"
    MISS = "m"
    GAME_OVER = "g"


MARKER_OF = {Command.UP: Marker.UP, Command.DOWN: Marker.DOWN, Command.SHOOT: Marker.SHOOT}

# Samples of `WingbeatCues`, besides the command names. A cue holds until the next one.
REST = "rest"
GO = "go"
END = "end"
OTHER = "other:"  # followed by a name: a movement that must give no command

ATTEMPT = 0.2  # beyond this effort, as a share of the calibrated movement, a person is trying and not resting


def cued_command(cue: str) -> Command | None:
    """The command that a cue asks for, if it asks for one."""
    return Command(cue) if cue in MARKER_OF else None


@dataclass(frozen=True)
class Press:
    """One tap of a virtual key, down and up at once, so that no key can stay held.

    `time` is that of the newest sample used. `parser` is filled in by the pipeline. `repeat` is true of the
    further taps that one held movement gives.
    """

    time: float
    command: Command
    parser: str = ""
    repeat: bool = False


@dataclass(frozen=True)
class Steer:
    """Continuous control: the wanted height, from 0 (bottom) to 1 (top)."""

    time: float
    height: float
    parser: str = ""


@dataclass(frozen=True)
class Move:
    """Relative pointer motion in pixels, y downward. The left button is a `Press` of `shoot`."""

    time: float
    dx: float
    dy: float
    parser: str = ""


@dataclass(frozen=True)
class RightClick:
    """The pointer's second button."""

    time: float
    parser: str = ""


Action = Press | Steer | Move | RightClick


@dataclass(frozen=True)
class Prompt:
    """One step of a guided calibration or check."""

    cue: str  # sent on `WingbeatCues` when it differs from the step before
    seconds: float
    show: str = ""  # the movement to show, by name, where it is not the cue's own: "cross", "blank", "feet", ...
    beep: bool = False
