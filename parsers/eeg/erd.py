"""`erd`: a click when one band's share of the EEG passes a threshold. Simple enough to watch and to train with."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
from pydantic import Field

from parsers.base import Calibration, Progress, no_progress
from parsers.eeg import montage
from parsers.eeg.clicks import SwitchSettings
from parsers.eeg.common import narrowed, plain, trial_prompts
from parsers.eeg.detectors import Detector, Share
from parsers.eeg.frontend import pieces, roughness
from parsers.eeg.switch import SwitchParser
from streams.errors import WingbeatError
from streams.model import Run
from streams.traits import BRAIN, cue_movements
from streams.vocabulary import REST, Command, Prompt, cued_command

UNCALIBRATED_SHARE = 0.45


class ErdSettings(SwitchSettings):
    """Settings of `erd`."""

    overlap: float = Field(0.5, ge=0, le=0.9, description="The share of each 250 ms window that the next one repeats")
    smoothing_seconds: float = Field(1.0, ge=0, le=5, description="Time constant of the share's smoothing")


class ErdParser(SwitchParser[ErdSettings]):
    """Calibration learns the channel, the direction and the threshold. Without cues, effort is the share itself."""

    name = "erd"
    Settings = ErdSettings
    traits = replace(BRAIN, way="band power")
    movements = cue_movements({Command.SHOOT: "imagine-both-hands"})
    seconds = 1.0  # the artefact gate looks further back than the spectrum does
    sites = ("C3", "C4")
    detectors: ClassVar[dict[str, type[Detector]]] = {"share": Share}

    @classmethod
    def hop(cls, settings: ErdSettings) -> float:
        return float(round(32 * (1 - settings.overlap)) / 128)

    @classmethod
    def prompts(cls, settings: ErdSettings, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        return trial_prompts([(Command.SHOOT, "both-hands"), (REST, "")], settings.trials, seed)

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: ErdSettings, progress: Progress = no_progress) -> Calibration:
        runs = narrowed(runs, settings)
        if not (tasks := [cue for run in runs for _, _, cue in run.spans() if cued_command(cue)]):
            return cls._uncalibrated(runs[0], settings)
        calibration = cls.learn(runs, settings, ["share"], tasks, progress)
        weights = np.array(calibration.model["weights"])
        learned = {
            "channel": calibration.channels[int(np.abs(weights).argmax())],
            "direction": "rises" if weights.sum() > 0 else "falls",
        }
        return calibration.model_copy(update={"figures": calibration.figures | learned})

    @classmethod
    def _uncalibrated(cls, run: Run, settings: ErdSettings) -> Calibration:
        spec = run.track.spec
        if not (rough := [roughness(w.values) for w in pieces(run.track, cls.seconds, cls.hop(settings))]):
            raise WingbeatError(f"{spec.name} holds under 2 s of EEG. Record for longer.")
        channel = montage.nearest(spec.labels, "C3")
        # A spread of 0 holds the resting level at 0, so the threshold stays a plain share.
        model = {"method": "share", "bias": 0.0, "rest": 0.0, "spread": 0.0, "scale": 1.0}
        arrays = {"weights": np.eye(len(spec.labels))[channel], "usual": np.median(np.concatenate(rough), axis=0)}
        return Calibration.of(
            spec,
            commands=cls.commands,
            thresholds={Command.SHOOT: UNCALIBRATED_SHARE},
            model=model | {key: plain(array) for key, array in arrays.items()},
            summary=f"There were no cues to learn from. It clicks when 12–18 Hz passes {UNCALIBRATED_SHARE:.0%} "
            f"of the power at {spec.labels[channel]}. A guided calibration fits it to the person.",
        )
