"""The parser `wrist-tilt`: a command when one channel has moved half as far as it did in calibration."""

import math
from collections.abc import Sequence

import numpy as np
from pydantic import Field

import wingbeat
from wingbeat import Calibration, Command, Need, Press, Run, WingbeatError


class Settings(wingbeat.Settings):
    """Set with `wingbeat calibrate wrist-tilt --set channel="Middle Proximal"`, or in the profile."""

    channel: str = Field("Index Proximal", description="The label of the channel to watch")


class WristTiltParser(wingbeat.Parser):
    name = "wrist-tilt"
    Settings = Settings
    wants = Need(names=("LeapMotion",), types=("Hand",))
    commands = (Command.UP,)

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: Settings, progress: object = None) -> Calibration:
        """Learn plain numbers from recordings in which the person followed cues."""
        seen: dict[str, list[float]] = {"rest": [], "up": []}
        for run in runs:
            track = run.track.pick([settings.channel])
            for start, stop, cue in run.spans():
                values = track.between((start + stop) / 2, stop).values[:, 0]
                seen.get(cue, []).extend(values[np.isfinite(values)])
        if not all(seen.values()):
            raise WingbeatError("The recording lacks rest or up. Keep the hand in view and calibrate again.")
        rest = float(np.median(seen["rest"]))
        reach = float(np.median(seen["up"])) - rest
        usable = abs(reach) > 3 * float(np.std(seen["rest"]))
        return Calibration.of(
            runs[0].track.spec,
            channels=(settings.channel,),
            commands=cls.commands,
            model={"rest": rest, "reach": reach or 1.0},
            usable=usable,
            summary=f"The channel moved by {abs(reach):.0f}" + ("." if usable else ", no better than chance."),
        )

    def reset(self) -> None:
        """All changing state lives on self, so it does not matter where one chunk ends and the next begins."""
        self.armed = False

    def step(self, times: np.ndarray, values: np.ndarray) -> list[Press]:
        """`times` (n,) in seconds; `values` (n, 1), NaN while the hand is out of view."""
        model, threshold, presses = self.calibration.model, self.thresholds[Command.UP], []
        for time, value in zip(times.tolist(), values[:, 0].tolist(), strict=True):
            effort = (value - model["rest"]) / model["reach"] if math.isfinite(value) else math.nan
            self.report(time, [effort])  # feeds the patient's gauge and the therapist's timeline
            if self.armed and effort >= threshold:
                presses.append(Press(time, Command.UP))
            self.armed = effort < (threshold if self.armed else threshold / 2)
        return presses
