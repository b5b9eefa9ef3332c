"""What a calibration learned and what a quick check found, as data that screens put into their own words.

Both are kept in `Calibration.figures`, which every Wingbeat passes on as it is.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from parsers.stored import Calibration
from streams.vocabulary import Command

VERDICT = "verdict"
CHECK = "check"


class _Figures(BaseModel):
    """Unknown keys are passed over, so that a later Wingbeat can add some."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)
    version: int = 1


class Why(StrEnum):
    """Why a movement was not learned."""

    NEVER_CAME = "never-came"
    TOO_SMALL = "too-small"  # it could not be told from rest
    ALIKE = "alike"
    UNSTEADY = "unsteady"  # it differed too much from one trial to the next


class Unlearned(_Figures):
    """`like` is the cue of the movement that it looks like."""

    command: Command
    why: Why
    like: str = ""


class CalibrationVerdict(_Figures):
    """The count is of the `learned` movements. If there is none, it is of all that were asked for."""

    learned: tuple[Command, ...]
    unlearned: tuple[Unlearned, ...] = ()
    trials: int = 0
    hits: int = 0
    unasked: int = 0
    unseen: bool = False  # whether each trial was judged by a fit that had not seen it


class CheckFinding(StrEnum):
    """What a quick check found. After the last three, it has learned nothing."""

    SAME = "same"
    WEAKER = "weaker"  # the same movements, but smaller: the patient is tired, and the sensor is not to blame
    MOVED = "moved"  # the sensor sits differently
    NOTHING = "nothing"  # no movement came
    WRONG = "wrong"  # other movements came than those asked for
    UNCLEAR = "unclear"


class MovementSize(_Figures):
    """One movement in a check, against the calibration before any check. An empty `unit` is the sensor's own count.

    Efforts are now `gain` times what that calibration gave, so dividing by it gives shares of the original range.
    """

    command: Command
    size: float | None  # None if it did not come
    original: float
    unit: str = ""
    gain: float = 1.0

    @property
    def share(self) -> float | None:
        """1 for a movement as large as in the calibration."""
        return None if self.size is None or not self.original else self.size / self.original


@dataclass(frozen=True)
class Check:
    """The result of the quick check at a session's start. `calibration` is a mended one, if the parser could."""

    ok: bool
    message: str
    calibration: Calibration | None = None
    finding: CheckFinding | None = None
    sizes: tuple[MovementSize, ...] = ()  # each movement against the calibration as it was before any check

    @property
    def found(self) -> CheckFinding:
        """`finding`, or the nearest one where a parser gives none."""
        if not self.ok:
            return self.finding or CheckFinding.UNCLEAR
        return self.finding or (CheckFinding.MOVED if self.calibration else CheckFinding.SAME)


class CheckRecord(_Figures):
    """The last quick check of a calibration. `adjusted` is whether checks have changed how it plays."""

    finding: CheckFinding
    sizes: tuple[MovementSize, ...] = ()
    adjusted: bool = False
    day: str = ""  # such as 2026-03-01

    def told(self) -> dict[str, Any]:
        """As plain data for reports, with each size's share."""
        sizes = [size.model_dump(mode="json", exclude={"version"}) | {"share": size.share} for size in self.sizes]
        return {"day": self.day[:10], "finding": self.finding.value, "sizes": sizes}


def verdict_of(calibration: Calibration) -> CalibrationVerdict:
    """The verdict of any calibration. One that holds none has learned all its commands or none."""
    figures = calibration.figures
    try:
        return CalibrationVerdict.model_validate(figures.get(VERDICT))
    except ValidationError:
        names = {"trials": "trials", "hits": "hits", "unasked": "false"}
        counts = {name: figures[key] for name, key in names.items() if isinstance(figures.get(key), int)}
        return CalibrationVerdict(learned=calibration.commands if calibration.usable else (), **counts)


def check_of(calibration: Calibration) -> CheckRecord | None:
    """What the last quick check found, if there was one."""
    try:
        return CheckRecord.model_validate(calibration.figures.get(CHECK))
    except ValidationError:
        return None


def gains_of(calibration: Calibration) -> dict[Command, float]:
    """By how much quick checks have scaled each command's effort up."""
    record = check_of(calibration)
    gains = {size.command: size.gain for size in record.sizes if size.gain > 0} if record else {}
    return {command: gains.get(command, 1.0) for command in calibration.commands}
