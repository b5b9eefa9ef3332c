"""Frame work, sample to frame and first frame, in a real window:  xvfb-run -a python -m benchmarks.frames

A finger flies the bird while 64 EEG channels at 2048 Hz run through `brain-switch` and the recorder.
"""

import gc
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.support import isolate_lsl

SECONDS = 30
FIRST_FRAME = """
import os, time, pygame
pygame.display.flip = lambda flip=pygame.display.flip: (flip(), print(time.time(), flush=True), os._exit(0))
from wingbeat.cli import main
main()
"""


def send() -> None:
    """The sensors, in a process of their own like a driver, until standard input closes."""
    from input.simulated import SimulatedHand
    from input.simulated_eeg import SimulatedBrain
    from streams import lsl
    from streams.model import StreamSpec
    from streams.outlet import Outlet
    from streams.vocabulary import Command
    from wingbeat.process import stop_event

    known = SimulatedBrain(0).calibration_run().track.spec
    labels = (*known.labels, *(f"X{number}" for number in range(64 - len(known.labels))))
    outlet, hand, stop = Outlet(StreamSpec(known.name, "EEG", 2048, labels)), SimulatedHand(), stop_event()
    noise = np.random.default_rng(0).normal(0, 30, (2048 * 5, 64)).astype(np.float32)
    hand.start()
    start, sent = lsl.now(), 0
    while not stop.wait(0.016):
        rows = np.arange(sent, sent := int((lsl.now() - start) * 2048))
        outlet.push(noise[rows % len(noise)], start + rows / 2048)
        if not hand.busy:
            hand.intend((Command.UP, Command.DOWN)[sent % 2])
    hand.stop()


def measure(folder: Path) -> None:
    """Play and print the figures."""
    import pygame

    from game.app.window import App
    from streams import lsl
    from streams.vocabulary import Action, Press
    from wingbeat import demo
    from wingbeat.host import SessionHost
    from wingbeat.play import play
    from wingbeat.profile import Profile

    profile = Profile.create("Benchmark", folder / "profile")
    for mapping in (demo.hand_player(0)[1][0], demo.brain_player(0)[1][0]):
        profile.save_mapping(mapping.model_copy(update={"use_anyway": True}))
    work, flips, shown, stamps, collections = ([] for _ in range(5))  # type: ignore[var-annotated]
    drain, flip = SessionHost.drain, pygame.display.flip

    def draining(host: SessionHost) -> list[Action]:
        actions = drain(host)
        stamps.extend(action.time for action in actions if isinstance(action, Press) and action.parser == "finger")
        return actions

    def flipping() -> None:
        began = time.monotonic()
        flip()
        flips.append(time.monotonic() - began)

    def frame(app: App) -> None:
        if app.screen.playing and app.screen.age > 5:
            work.append((time.monotonic() - app.frame_began, flips[-1]))
            shown.extend(lsl.now() - stamp for stamp in stamps)
        stamps.clear()

    SessionHost.drain, pygame.display.flip = draining, flipping  # type: ignore[method-assign, assignment]
    gc.callbacks.append(lambda phase, info: collections.append(time.monotonic()) if work else None)
    words = [sys.executable, "-m", "benchmarks.frames", "send"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, env=os.environ | {"WINGBEAT_CHILD": "1"}):
        play(profile, level="meadow", seed=1, seconds=SECONDS, skip_menus=True, on_frame=frame)
        gc.callbacks.clear()
    whole, present = np.array(work).T * 1000
    for name, values in (("frame work", whole - present), ("with the X server's copy", whole)):
        print(
            f"{name}: median {np.median(values):.1f} ms, p99 {np.percentile(values, 99):.1f} ms, {len(values)} frames"
        )
    print(f"longest collection: {1000 * max(np.diff(collections)[::2], default=0):.1f} ms")
    print(f"sample to frame: median {1000 * np.median(shown):.1f} ms, most {1000 * max(shown):.1f} ms of {len(shown)}")


def main() -> None:
    """Run it all."""
    isolate_lsl()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(WINGBEAT_HOME=scratch, WINGBEAT_DETECT="none", SDL_AUDIODRIVER="dummy")
        launches = []
        for _ in range(5):
            began = time.time()
            launches.append(float(subprocess.check_output([sys.executable, "-c", FIRST_FRAME]).split()[-1]) - began)
        print(f"first frame: median {np.median(launches):.2f} s, most {max(launches):.2f} s")
        measure(Path(scratch))


if __name__ == "__main__":
    send() if sys.argv[1:] == ["send"] else main()
