import numpy as np
from wingbeat_wrist_tilt import WristTiltParser

from wingbeat import Command, Run, StreamSpec, Track
from wingbeat.testing import ParserContract


def six_lifts(seed):
    times = np.arange(0, 26, 0.01)
    angle = np.where(times % 4 >= 2, -10, 20) + np.random.default_rng(seed).normal(0, 1, len(times))
    cues = [(2.0 * n, "up" if n % 2 else "rest") for n in range(13)]
    return Run(Track(StreamSpec("LeapMotion", "Hand", 0, ("Index Proximal",)), times, angle[:, None]), cues)


class TestContract(ParserContract):
    parser = WristTiltParser

    def example(self, seed):
        return six_lifts(seed)


def test_each_lift_gives_one_command():
    settings = WristTiltParser.Settings()
    parser = WristTiltParser(settings, WristTiltParser.fit([six_lifts(0)], settings))
    assert [press.command for press in parser.run(six_lifts(1))] == [Command.UP] * 6
