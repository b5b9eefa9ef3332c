"""A third party's package: a headband, a parser for tilting the head, and a lamp. It uses public names only."""

import os
import socket

import numpy as np

from wingbeat import (
    Animation,
    Calibration,
    Command,
    Driver,
    Movement,
    Need,
    Output,
    OutputSettings,
    Parser,
    Press,
    Prompt,
    StreamSpec,
    Trigger,
    Unit,
    judged,
)

STREAM = StreamSpec("Headband", "Tilt", 0, ("roll",), ("degrees",))
TILT = Movement(
    "head-left", "Tilt your head left", Animation("head", {"tilt": -25}), "Head to the left", unit="degrees"
)


def roll():
    """The headband answers each datagram with its angle."""
    with socket.socket(type=socket.SOCK_DGRAM) as line:
        line.settimeout(3)
        line.connect(("127.0.0.1", int(os.environ["HEADBAND_PORT"])))
        line.send(b"?")
        return float(line.recv(64))


class Headband(Driver):
    name = "headband"
    title = "Tilt headband"
    streams = (STREAM,)

    def find(self):
        roll()
        return [Unit(self.title)]

    def stream(self, link):
        while not link.done:
            link.send(STREAM, [[roll()]])
            link.stop.wait(0.02)


class HeadTilt(Parser):
    name = "head-tilt"
    wants = Need(types=("Tilt",), channels=("roll",))
    commands = (Command.UP,)
    movements = {Command.UP: TILT}  # noqa: RUF012

    @classmethod
    def prompts(cls, settings, commands, seed=0):
        return [Prompt("rest", 1.5), *[Prompt("up", 1.2), Prompt("rest", 1.2)] * 2]

    @classmethod
    def fit(cls, runs, settings, progress=None):
        track = runs[0].track.pick(["roll"])
        seen = {"rest": [], "up": []}
        for start, stop, cue in runs[0].spans():
            seen.get(cue, []).extend(track.between((start + stop) / 2, stop).values[:, 0])
        model = {cue: float(np.median(values)) for cue, values in seen.items()}
        return judged(cls, settings, Calibration.of(track.spec, commands=cls.commands, model=model), runs)

    def reset(self):
        self.trigger = Trigger(self)

    def step(self, times, values):
        rest, up = self.calibration.model["rest"], self.calibration.model["up"]
        efforts = (values[:, 0] - rest) / (up - rest)
        presses = [self.trigger.step(time, [effort]) for time, effort in zip(times, efforts, strict=True)]
        return [press for press in presses if press]


class Lamp(Output):
    hazardous = False

    class Settings(OutputSettings):
        port: int

    def handle(self, message):
        if isinstance(message, Press):
            with socket.socket(type=socket.SOCK_DGRAM) as line:
                line.sendto(message.command.encode(), ("127.0.0.1", self.settings.port))
            self.record(f"lit for {message.command}")
