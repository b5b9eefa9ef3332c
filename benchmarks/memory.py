"""The memory of a whole session, in a real window:  xvfb-run -a python -m benchmarks.memory --minutes 60

The session is that of `full_session`. Memory is summed over the game, its recorder and the two senders: as resident
size, in which a shared library counts four times, and as proportional size, in which it counts once if no other
program uses it. The recording grows by 34 MB a minute in the temporary folder.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from benchmarks.full_session import make_profile, sensors
from recorder.xdf.reader import read_xdf
from tests.support import isolate_lsl, until

PLAY = """
import sys, pathlib
from wingbeat.playing.play import play
from wingbeat.profiles.profile import Profile
profile, out = map(pathlib.Path, sys.argv[1:])
play(Profile(profile), level="endless", seed=1, out=out, skip_menus=True)
"""


def measure(folder: Path, seconds: float) -> np.ndarray:
    """Rows of minutes and the MB of the game, the recorder, the senders and their proportional total."""
    profile, out, rows = make_profile(folder), folder / "session.xdf", []
    with sensors(profile) as senders, subprocess.Popen([sys.executable, "-c", PLAY, profile, out]) as child:
        try:
            until(lambda: child.poll() is not None or (out.exists() and read_xdf(out).events()), 120, "the game")
            game, start = psutil.Process(child.pid), time.monotonic()
            while (elapsed := time.monotonic() - start) < seconds:
                if child.poll() is not None or not (children := game.children(recursive=True)):
                    sys.exit(f"The session ended after {elapsed:.0f} s.")
                groups = [game], children, list(map(psutil.Process, senders))
                sizes = [[process.memory_full_info() for process in group] for group in groups]
                resident = [sum(size.rss for size in group) / 1e6 for group in sizes]
                rows.append((elapsed / 60, *resident, sum(size.pss for group in sizes for size in group) / 1e6))
                time.sleep(2)
        finally:
            child.terminate()
    markers = read_xdf(out, lambda spec: spec.format == "string").markers()
    print(f"Played {seconds / 60:g} min: {len(markers)} markers, {out.stat().st_size / 1e6:.0f} MB recorded")
    return np.array(rows)


def main() -> None:
    """Print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=0.5, help="60 for the full trial")
    options = parser.parse_args()
    isolate_lsl()
    with tempfile.TemporaryDirectory() as name:
        os.environ.update(WINGBEAT_HOME=name, WINGBEAT_DETECT="none", SDL_AUDIODRIVER="dummy")
        minutes, *parts, proportional = measure(Path(name), 60 * options.minutes).T
    late = minutes >= minutes[-1] / 2
    names = "game", "recorder", "senders", "resident", "proportional"
    for name, used in zip(names, [*parts, np.sum(parts, axis=0), proportional], strict=True):
        tenths = " ".join(f"{part.mean():.0f}" for part in np.array_split(used, min(10, len(used))))
        growth = np.polyfit(minutes[late], used[late], 1)[0]
        print(f"{name:<13} peak {used.max():.0f} MB; by tenths {tenths}; second half {growth:+.2f} MB a minute")


if __name__ == "__main__":
    main()
