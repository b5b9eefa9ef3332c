"""`wingbeat practice` in real time under Xvfb, worked by one switch whose clicks come a second late.

The person is a program that reads the screen's pixels. `--targets 20` plays it to the end, in about five minutes.
"""

import argparse
import json
import math
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from tests.support import isolate_lsl, running

SIZE = (1280, 720)
DELAY = 1.0
PATIENCE = 26.0  # the radar's wait and three passes of its ring


def play(display: str, folder: Path, targets: int) -> dict[str, Any]:
    from Xlib import X
    from Xlib.display import Display

    from game.pointer.practice import TARGETS
    from game.pointer.radar import RadarSettings
    from game.view.palette import INK
    from parsers.fusion.settings import FusionSettings
    from streams import catalog, lsl
    from streams.outlet import Outlet
    from tests.game.pointer.watcher import Watcher
    from tests.parsers.examples.pointer import example
    from wingbeat.profiles.calibration import calibrate
    from wingbeat.profiles.profile import Profile

    profile, root = Profile.open(folder / "profile", create=True), Display(display).screen().root
    calibrate(profile, "pointer", [example(0)])
    profile.save_section("fusion", FusionSettings(lock_movement="radar"))
    profile.save_section("radar", RadarSettings(other_delay=DELAY))

    def look(x: int, y: int, width: int, height: int) -> Any:
        raw = root.get_image(x, y, width, height, X.ZPixmap, 0xFFFFFFFF).data
        raw = raw.encode() if isinstance(raw, str) else raw
        return np.frombuffer(raw, np.uint8).reshape(height, width, 4)[..., 2::-1].swapaxes(0, 1)

    watcher, outlet, arrives, ready, tries = Watcher(SIZE, look), Outlet(catalog.MOUSE), math.inf, 0.0, 0
    with running("practice", "--profile", profile.folder, "--mute", env={"DISPLAY": display}) as child:
        while child.poll() is None and (tries < targets or targets == TARGETS or lsl.now() < ready):
            if clicking := lsl.now() >= arrives:
                arrives, ready, tries = math.inf, lsl.now() + 1, tries + (watcher.target is None)
            outlet.push_one([0, 0, float(clicking), 0])
            if arrives == math.inf and lsl.now() > ready and watcher.wants_click():
                arrives = lsl.now() + DELAY
            if arrives == math.inf and lsl.now() > ready + PATIENCE:
                watcher.awaited = INK  # the line was fixed beside the target, and turns again by now
            time.sleep(0.01)
        child.terminate()
        printed, said = child.communicate()
    if not printed:
        raise SystemExit(said)
    return dict(json.loads(printed))


def main() -> None:
    isolate_lsl()
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--targets", type=int, default=2)
    words = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{SIZE[0]}x{SIZE[1]}x24", "-nolisten", "tcp", "-noreset"]
    targets = options.parse_args().targets
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        os.environ.update(WINGBEAT_HOME=folder, SDL_AUDIODRIVER="dummy")
        try:
            assert server.stdout
            result = play(f":{server.stdout.readline().strip()}", Path(folder), targets)
        finally:
            server.terminate()
    print("{targets} targets in {seconds:.0f} s with {clicks} clicks and {misses} misses".format(**result))


if __name__ == "__main__":
    main()
