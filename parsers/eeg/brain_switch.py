"""`brain-switch`: a click from imagined foot movement, at any moment."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from parsers.base import Calibration, Progress, cued_commands, no_progress
from parsers.eeg.clicks import SwitchSettings
from parsers.eeg.common import narrowed, trial_prompts
from parsers.eeg.detectors import Detector, Rebound, TangentDetector
from parsers.eeg.switch import SwitchParser
from streams.model import Run
from streams.traits import BRAIN
from streams.vocabulary import REST, Command, Prompt


class BrainSwitchSettings(SwitchSettings):
    """Settings of `brain-switch`."""

    method: Literal["auto", "tangent", "rebound"] = Field("auto", description="auto: cross-validation picks")
    threshold_rule: Literal["false-rate", "published"] = Field(
        "false-rate", description="published: the mean of the foot trials less two standard deviations"
    )

    @model_validator(mode="after")
    def _published_is_for_rebound(self) -> Self:
        if self.threshold_rule == "published" and self.method != "rebound":
            raise ValueError("threshold_rule 'published' needs method 'rebound'; set that too")
        return self


class BrainSwitchParser(SwitchParser[BrainSwitchSettings]):
    """Everything but the `shoot` cue counts as idle, so imagery cued as `other:` is learned as no click."""

    name = "brain-switch"
    Settings = BrainSwitchSettings
    traits = replace(BRAIN, way="feet", practice_words="Imagine moving your feet.")
    seconds = 3.5
    detectors: ClassVar[dict[str, type[Detector]]] = {"tangent": TangentDetector, "rebound": Rebound}

    @classmethod
    def prompts(cls, settings: BrainSwitchSettings, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        return trial_prompts([(Command.SHOOT, "feet"), (REST, "")], settings.trials, seed)

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: BrainSwitchSettings, progress: Progress = no_progress) -> Calibration:
        tasks = cued_commands(runs, cls.commands)
        methods = list(cls.detectors) if settings.method == "auto" else [settings.method]
        return cls.learn(narrowed(runs, settings), settings, methods, tasks, progress)
