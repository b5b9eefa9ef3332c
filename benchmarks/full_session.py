"""The heaviest usual session: a finger flies the bird while 64 EEG channels at 2048 Hz run through `brain-switch`.

Each sensor sends from a process of its own, as its driver would.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from streams import lsl
from streams.model import StreamSpec
from streams.outlet import Outlet
from streams.vocabulary import Command
from wingbeat.system.process import CHILD_VARIABLE, stop_event

RATE, CHANNELS = 2048, 64


def make_profile(folder: Path) -> Path:
    """A profile with both controls calibrated."""
    from wingbeat.playing import demo
    from wingbeat.profiles.profile import Profile

    profile = Profile.create("Benchmark", folder / "profile")
    for mapping in (demo.hand_player(0)[1][0], demo.brain_player(0)[1][0]):
        profile.save_mapping(mapping.model_copy(update={"use_anyway": True}))
    return profile.folder


@contextmanager
def sensors(profile: Path) -> Iterator[list[int]]:
    """The sending processes' ids."""
    from wingbeat.profiles.profile import Profile

    brain = next(mapping for mapping in Profile(profile).mappings() if mapping.parser == "brain-switch").calibration
    with ExitStack() as stack:
        children = [
            subprocess.Popen(
                [sys.executable, "-m", __name__, *words], stdin=subprocess.PIPE, env=os.environ | {CHILD_VARIABLE: "1"}
            )
            for words in ([], [brain.stream, *brain.channels])
        ]
        yield [stack.enter_context(child).pid for child in children]


def _send_eeg(name: str, *known: str) -> None:
    labels = (*known, *(f"X{number}" for number in range(CHANNELS - len(known))))
    outlet, stop = Outlet(StreamSpec(name, "EEG", RATE, labels)), stop_event()
    noise = np.random.default_rng(0).normal(0, 30, (RATE * 5, CHANNELS)).astype(np.float32)
    start, sent = lsl.now(), 0
    while not stop.wait(0.016):
        rows = np.arange(sent, sent := int((lsl.now() - start) * RATE))
        outlet.push(noise[rows % len(noise)], start + rows / RATE)


def _send_hand() -> None:
    from input.simulated import SimulatedHand

    hand, stop, chance = SimulatedHand(), stop_event(), np.random.default_rng(0)
    hand.start()
    while not stop.wait(0.05):
        if not hand.busy:
            hand.intend((Command.UP, Command.DOWN)[chance.integers(2)])
    hand.stop()


if __name__ == "__main__":
    _send_eeg(*sys.argv[1:]) if sys.argv[1:] else _send_hand()
