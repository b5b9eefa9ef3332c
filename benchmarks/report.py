"""`wingbeat report` on a long session with 64 EEG channels at 500 Hz: time, memory, page size and kept peaks."""

import argparse
import base64
import json
import re
import subprocess
import tempfile
import time
from datetime import datetime
from pathlib import Path

import numpy as np
import psutil

from tests.support import WINGBEAT, isolate_lsl

SPIKE = 900.0  # µV, in one sample of the last channel


def write_long_session(path: Path, minutes: float, started: datetime) -> None:
    """A Leap hand that moves every 3 s, the game's markers and events, and EEG with one spike."""
    from recorder.xdf.writer import write_xdf
    from tests.recorder.sessions import PERIOD, session_tracks

    sizes = np.random.default_rng(0).uniform(0.3, 1.1, int(minutes * 60 / PERIOD))
    tracks = session_tracks(sizes=sizes, eeg_channels=64)
    tracks[-1].values[len(tracks[-1].times) // 3, -1] = SPIKE
    write_xdf(path, tracks, started)


def measure(file: Path, label: str) -> None:
    """Run the command as a user would, from the start of its process to its end."""
    page, peak, began = file.with_suffix(".html"), 0, time.perf_counter()
    with psutil.Popen([*WINGBEAT, "report", str(file)], stdout=subprocess.DEVNULL) as child:
        while child.poll() is None:
            try:
                peak, cpu = max(peak, child.memory_info().rss), sum(child.cpu_times()[:2])
            except psutil.Error:
                break
            time.sleep(0.01)
    seconds = time.perf_counter() - began
    if not (found := re.search(r'id="session-data">(.*?)</script>', page.read_text(encoding="utf-8"))):
        raise SystemExit("The page holds no data.")
    eeg = json.loads(found[1])["streams"][-1]
    level = np.frombuffer(base64.b64decode(eeg["high"] or eeg["low"]), "<u2").reshape(64, -1)[-1].max() / 65534
    spike = eeg["min"][-1] + level * (eeg["max"][-1] - eeg["min"][-1])
    print(
        f"{label}: {seconds:.2f} s ({cpu:.2f} s of CPU), {peak / 1e6:.0f} MB of memory, "
        f"page {page.stat().st_size / 1e6:.2f} MB, one-sample spike of {SPIKE:.0f} µV kept as {spike:.0f} µV"
    )


def main() -> None:
    """Report one session alone, then one that is compared with an equally long one."""
    isolate_lsl()
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--minutes", type=float, default=30)
    minutes = options.parse_args().minutes
    with tempfile.TemporaryDirectory() as folder:
        for day, label in ((1, "first session"), (2, "with the session before")):
            file = Path(folder) / f"{day}.xdf"
            write_long_session(file, minutes, datetime(2026, 1, day))
            measure(file, f"{minutes:g} min, {file.stat().st_size / 1e6:.0f} MB, {label}")


if __name__ == "__main__":
    main()
