"""What the four EEG parsers share: windows in, a check of the electrodes, and the trials of a guided calibration."""

import math
import random
from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

import numpy as np
from pydantic import BeforeValidator, Field

from parsers.base import Calibration, Check, Parser, Settings
from parsers.eeg import maps, montage, recentring, start_check
from parsers.eeg.features import completed
from parsers.eeg.features import plain as plain
from parsers.eeg.frontend import PIECE_SECONDS, Cutter, Flags, Windows, check_rate, roughness, spoiled
from parsers.eeg.gate import Gate
from streams.errors import WingbeatError
from streams.files import listed
from streams.matching import Need
from streams.model import Floats, Run
from streams.traits import BRAIN
from streams.vocabulary import REST, Action, Command, Prompt

ALL_PLACED = "all_placed"  # a key of the model: labels such as EEG:C3 were known as electrodes
MIN_TRIALS = 4
SIGNIFICANCE = 0.05
WHAT_TO_TRY = (
    "That is no better than chance. Check the electrodes, imagine how the movement feels rather than how it looks, "
    "and add another run (calibrate --add). If it stays so, try another parser."
)
PROMISING = 0.15  # a p under this earns encouragement rather than a change of plan
TOO_FEW = (
    "That is promising, but with so few trials it may be no better than chance. Add another run (calibrate --add)."
)


class EegSettings(Settings):
    """Shared by the EEG parsers."""

    channels: Annotated[tuple[str, ...], BeforeValidator(listed)] = Field(
        (), description="Electrodes to calibrate on; empty takes what the cap offers"
    )
    artefact_limit: float = Field(3.5, ge=1.5, le=100, description="Ignore EEG this many times rougher than usual")
    trials: int = Field(40, ge=2 * MIN_TRIALS, le=200, description="Trials in a guided calibration")


if TYPE_CHECKING:
    import typing_extensions

    E = typing_extensions.TypeVar("E", bound=EegSettings, default=Any)
else:
    E = TypeVar("E", bound=EegSettings)


class EegParser(Parser[E]):
    """Subclasses judge windows of `seconds`, one every `hop`."""

    kind = "eeg"
    traits = BRAIN
    wants = Need(("EmotivEPOC", "eegoSports"), ("EEG",))
    seconds: ClassVar[float]
    sites: ClassVar[tuple[str, ...]] = ("C3", "Cz", "C4")  # those whose absence is worth telling

    @classmethod
    def hop(cls, settings: E) -> float:
        """Seconds from one window to the next."""
        return 0.25

    @abstractmethod
    def decide(self, windows: Windows) -> Sequence[Action]:
        """The actions for at least one new window."""

    @property
    def placed(self) -> Sequence[str]:
        """The calibrated channels' labels, for finding each one's place on the head as the calibration did."""
        channels = self.calibration.channels
        return channels if self.calibration.model.get(ALL_PLACED) else montage.first_placed(channels)

    def reset(self) -> None:
        self._cutter = Cutter(self.rate or self.calibration.rate, self.seconds, self.hop(self.settings))
        today = unpacked(self.calibration.model.get(start_check.TODAY, {}))
        self.usual = np.array(self.calibration.model["usual"]) * today.get("rise", 1.0)
        self._alignment: Floats | None = today.get("alignment")
        self._gate = Gate(self.placed, self.usual, self.settings.artefact_limit, self.needed())

    def step(self, times: Floats, values: Floats) -> list[Action]:
        actions: list[Action] = []
        size = round(PIECE_SECONDS * (self.rate or self.calibration.rate))
        for first in range(0, len(times), size):
            windows = self._cutter.step(times[first : first + size], values[first : first + size])
            if len(windows.times):
                actions += self.decide(self.gated(windows))
        if len(times) and not np.isfinite(values[-1]).all():
            self.report(float(times[-1]), [math.nan] * len(self.efforts))
        return actions

    def needed(self) -> Flags:
        """The channels for which no neighbour can stand in."""
        return np.zeros(len(self.calibration.channels), bool)

    def gated(self, windows: Windows) -> Windows:
        """The windows with failed electrodes bridged."""
        return self._gate.step(windows)

    def spoiled(self, windows: Windows) -> Flags:
        """The windows that hold an artefact."""
        usual = self.usual if windows.usual is None else windows.usual
        return spoiled(roughness(windows.values), windows.flat, usual, self.settings.artefact_limit)

    def recentred(self, values: Floats) -> Floats:
        """Samples (..., channels) as the cap would have given them at calibration, by the last check."""
        return values if self._alignment is None else values @ self._alignment

    def check_prompts(self) -> list[Prompt]:
        """One trial of imagery proves nothing, so the check at a session's start is of the EEG at rest."""
        return [Prompt(REST, recentring.SECONDS, "cross")]

    def check(self, run: Run) -> Check:
        return start_check.check(run, self.calibration, self.settings.artefact_limit, self.needed())

    @classmethod
    def calibrated(
        cls, runs: Sequence[Run], usable: bool, summary: str, figures: dict[str, Any], **fields: Any
    ) -> Calibration:
        """The calibration for runs cut down to its channels, with advice, missing electrodes and maps."""
        spec = runs[0].track.spec
        lacks = montage.lacking(spec.labels, cls.sites)
        promising = not usable and figures["p"] < PROMISING
        words = [summary, "" if usable else TOO_FEW if promising else WHAT_TO_TRY]
        if lacks:
            words.append(f"There is no signal from {', '.join(lacks)}; {', '.join(spec.labels)} stand in.")
        figures = {**figures, "lacking": lacks, "maps": maps.measure(runs)}
        if promising:
            figures["promising"] = True  # so that `calibrate --add` keeps this recording
        fields["model"] = fields.get("model", {}) | start_check.reference(runs)
        if montage.first_placed(spec.labels) != list(spec.labels):
            fields["model"][ALL_PLACED] = True
        return Calibration.of(spec, usable=usable, summary=" ".join(filter(None, words)), figures=figures, **fields)


def narrowed(runs: Sequence[Run], settings: EegSettings, *, whole_head: bool = False) -> list[Run]:
    """The runs with only the channels to calibrate on."""
    for run in runs:
        check_rate(run.track.spec.rate)
    labels = montage.working(runs, settings.channels)
    labels = labels if whole_head or settings.channels else montage.motor(labels)
    return [Run(run.track.pick(labels), run.cues) for run in runs]


def require_trials(count: int, what: str) -> None:
    """Refuse a recording too short to be judged on unseen trials."""
    if count < MIN_TRIALS:
        raise WingbeatError(
            f"The recording has {count} clean trials of {what}, and at least {MIN_TRIALS} are needed. "
            "Check the electrodes and record a whole guided calibration."
        )


def trial_prompts(
    kinds: Sequence[tuple[Command | str, str]], trials: int, seed: int, pause: tuple[float, float] = (2, 3)
) -> list[Prompt]:
    """Shuffled trials of each (cue, picture): a cross at 0 s, a beep at 2 s, the cue from 3 to 8 s, then a pause."""
    dice, order = random.Random(seed), list(kinds) * (trials // len(kinds))
    dice.shuffle(order)
    return [
        step
        for cue, picture in order
        for step in (
            Prompt(REST, 2.0, "cross"),
            Prompt(REST, 1.0, "cross", beep=True),
            Prompt(str(cue), 5.0, picture),
            Prompt(REST, round(dice.uniform(*pause), 2), "blank"),
        )
    ]


def without_lost(measures: Floats, model: dict[str, Any], windows: Windows) -> Floats:
    """The measures of a tangent-space model, freed of what bridged electrodes put into them. Others stay."""
    if windows.lost is None or "whitening" not in model:
        return measures
    return completed(measures, model["whitening"], windows.lost)


def unpacked(model: dict[str, Any]) -> dict[str, Any]:
    """A stored model with its lists as arrays again."""
    return {key: np.array(value) if isinstance(value, list) else value for key, value in model.items()}
