"""The memory of a whole session: the demo with its recorder, and 64 channels of EEG at 2048 Hz being recorded too.

Sums the resident memory of the game and its children, so shared libraries count more than once.
The recording grows by 32 MB a minute in the temporary folder.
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

from benchmarks.load import EEG, Load
from recorder.xdf.reader import read_xdf
from tests.support import WINGBEAT, isolate_lsl, until


def measure(folder: Path, seconds: float) -> np.ndarray:
    """Rows of minutes, the game's MB and its children's MB, once a second."""
    out, rows = folder / "session.xdf", []
    words = [*WINGBEAT, "demo", "--headless", "--seconds", str(seconds + 60), "--out", str(out)]
    with Load((EEG,)), subprocess.Popen(words, env={**os.environ, "WINGBEAT_HOME": str(folder)}) as demo:
        game, children = psutil.Process(demo.pid), []
        try:
            until(lambda: demo.poll() is not None or (out.exists() and read_xdf(out).events()), 120, "the demo")
            start = time.monotonic()
            while (elapsed := time.monotonic() - start) < seconds:
                if demo.poll() is not None or not (children := game.children(recursive=True)):
                    sys.exit(f"The session ended after {elapsed:.0f} s.")
                others = sum(child.memory_info().rss for child in children)
                rows.append((elapsed / 60, game.memory_info().rss / 1e6, others / 1e6))
                time.sleep(1)
        finally:
            demo.kill()  # the report that it would write next is no part of a session
            psutil.wait_procs(children, 15)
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
        minutes, game, children = measure(Path(name), 60 * options.minutes).T
    total, late = game + children, minutes >= minutes[-1] / 2
    print(f"Peak {total.max():.0f} MB (game {game.max():.0f}, recorder {children.max():.0f})")
    print(
        "MB at each tenth of the run:", *(f"{part.mean():.0f}" for part in np.array_split(total, min(10, len(total))))
    )
    print(f"Growth over the second half: {np.polyfit(minutes[late], total[late], 1)[0]:+.2f} MB a minute")


if __name__ == "__main__":
    main()
