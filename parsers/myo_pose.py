"""`myo-pose`: the gestures that the armband recognises by itself."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from pydantic import Field

from parsers.base import Calibration, Parser, Progress, Settings, cued_commands, no_progress
from parsers.scoring import judged
from streams.catalog import MYO_GESTURE, MYO_POSES
from streams.errors import WingbeatError
from streams.matching import Need
from streams.model import Floats, Run
from streams.traits import GESTURES
from streams.vocabulary import Command, Press

Pose = Literal["wave-left", "wave-right", "double-tap", "fist", "spread"]
USUAL = {Command.UP: "wave-right", Command.DOWN: "wave-left", Command.SHOOT: "fist"}


class MyoPoseSettings(Settings):
    """Settings of `myo-pose`."""

    poses: dict[Command, Pose] = Field(default_factory=dict, description="Each command's pose; learned if empty")
    refractory_seconds: float = Field(0.3, ge=0, le=5, description="A pose that flickers back this soon is one")


class MyoPoseParser(Parser[MyoPoseSettings]):
    """A command at the start of its pose. Calibration notes which pose the armband reports for each cue."""

    name = "myo-pose"
    kind = "pose"
    traits = replace(GESTURES, way="gestures", fixed=tuple(Command))  # the armband decides, and tells no strength
    sparse = True
    Settings = MyoPoseSettings
    wants = Need((MYO_GESTURE.name,), (MYO_GESTURE.type,))

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: MyoPoseSettings, progress: Progress = no_progress) -> Calibration:
        spec = runs[0].track.spec
        cued = any(run.cues for run in runs)
        poses = settings.poses or (_seen_poses(runs) if cued else USUAL)
        calibration = Calibration.of(
            spec,
            channels=spec.labels[:1],
            commands=tuple(poses),
            model={"poses": {str(command): pose for command, pose in poses.items()}},
            summary="; ".join(f"{pose} is {command}" for command, pose in poses.items()).capitalize() + ".",
        )
        return judged(cls, settings, calibration, runs) if cued else calibration

    def reset(self) -> None:
        poses = self.calibration.model["poses"] | self.settings.poses
        self._commands = {MYO_POSES.index(poses[command]): command for command in self.calibration.commands}
        self._current: Command | None = None
        self._ended: dict[Command, float] = {}

    def step(self, times: Floats, values: Floats) -> list[Press]:
        presses = []
        for time, code in zip(times.tolist(), values[:, 0].tolist(), strict=True):
            command = self._commands.get(code)
            if command != self._current:
                if self._current:
                    self._ended[self._current] = time
                if command and abs(time - self._ended.get(command, -math.inf)) >= self.settings.refractory_seconds:
                    presses.append(Press(time, command))
                self._current = command
            self.report(time, [float(own == command) for own in self.calibration.commands])
        return presses


def _seen_poses(runs: Sequence[Run]) -> dict[Command, str]:
    commands = cued_commands(runs)
    votes: Counter[tuple[Command, str]] = Counter()
    for run in runs:
        for start, stop, cue in run.spans():
            if cue in commands:
                codes = set(run.track.between(start, stop).values[:, 0].tolist())
                votes.update((Command(cue), pose) for code, pose in enumerate(MYO_POSES) if code and code in codes)
    poses: dict[Command, str] = {}
    for (command, pose), _ in votes.most_common():
        if command not in poses and pose not in poses.values():
            poses[command] = pose
    if not poses:
        raise WingbeatError("The armband reported no gesture. Make its sync gesture first, or use the parser emg.")
    return {command: poses[command] for command in commands if command in poses}
