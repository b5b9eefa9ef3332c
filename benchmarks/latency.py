"""From a sample pushed to its command: Wingbeat beside a bare pylsl loop and MNE-LSL.

Another process pushes one sample at a time, stamped as it is pushed. On the threshold task, the contestants take turns
and note the time from a rising edge's stamp to their command. The real parsers fire too seldom for a 99th percentile,
so they are timed on every sample, to the moment at which its command would be delivered.
"""

import argparse
import gc
import itertools
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from benchmarks.smoothing import example
from parsers.base import Calibration, Parser
from parsers.mapping import Mapping
from parsers.registry import BUILT_IN
from streams import lsl
from streams.matching import Need
from streams.model import Floats, StreamSpec, Track
from streams.outlet import Outlet
from streams.vocabulary import Action, Command, Press
from tests.support import isolate_lsl, until
from wingbeat.live.controls import Controls
from wingbeat.profiles.calibration import fit

SQUARE = StreamSpec("Square", "Test", 200, ("level",))
ROUNDS = 3


class Threshold(Parser):
    """Fires on each rise through 0.5."""

    name, wants, commands = "threshold", Need(("Square",)), (Command.SHOOT,)

    def reset(self) -> None:
        self.high = True

    def step(self, times: Floats, values: Floats) -> list[Action]:
        presses: list[Action] = []
        for stamp, level in zip(times, values[:, 0], strict=True):
            if level > 0.5 and not self.high:
                presses.append(Press(float(stamp), Command.SHOOT))
            self.high = level > 0.5
        return presses


def send(task: str) -> None:
    """Push the task's samples in a loop until the input closes."""
    track = Track(SQUARE, np.zeros(2), np.array([[0.0], [1.0]])) if task == "threshold" else example(task, 1)[0].track
    waiting = threading.Thread(target=sys.stdin.read, daemon=True)
    waiting.start()
    with Outlet(track.spec) as outlet:
        for row in itertools.cycle(track.values.astype(track.spec.format).tolist()):
            time.sleep(1 / (track.spec.rate or 100))
            if not waiting.is_alive():
                return
            outlet.push_one(row)


@contextmanager
def sender(task: str) -> Iterator[None]:
    """The sending process."""
    with subprocess.Popen([sys.executable, "-m", "benchmarks.latency", "--send", task], stdin=subprocess.PIPE):
        yield


def bare(seconds: float) -> list[float]:
    """A blocking `pull_sample` loop."""
    pylsl, delays, high = lsl.pylsl(), [], True
    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", SQUARE.name, timeout=30)[0], recover=False)
    inlet.open_stream(10)
    stop = lsl.now() + seconds
    while lsl.now() < stop:
        (level,), stamp = inlet.pull_sample()
        if level > 0.5 and not high:
            delays.append(lsl.now() - stamp)
        high = level > 0.5
    return delays


def mne_lsl(seconds: float) -> list[float]:
    """MNE-LSL's `StreamLSL` with a callback, at its default acquisition delay of 1 ms."""
    from mne_lsl import set_log_level
    from mne_lsl.stream import StreamLSL

    set_log_level("ERROR")
    delays: list[float] = []
    parser = Threshold(Threshold.Settings(stream=""), Calibration.of(SQUARE, commands=Threshold.commands))

    def callback(values: Floats, times: Floats, info: object) -> tuple[Floats, Floats]:
        delays.extend(lsl.now() - press.time for press in parser.step(times, values))
        return values, times

    stream = StreamLSL(2, name=SQUARE.name).connect(timeout=30)
    stream.add_callback(callback)
    time.sleep(0.2)
    backlog = len(delays)  # it holds samples back for a second while it measures the clock
    time.sleep(seconds)
    timely = delays[backlog:]
    stream.disconnect()
    return timely


def wingbeat(seconds: float) -> list[float]:
    """`Controls`, as in a session, to the callback that stamps the marker."""
    BUILT_IN["threshold"] = f"{__name__}:Threshold"
    delays: list[float] = []
    mapping = Mapping(parser="threshold", calibration=Calibration.of(SQUARE, commands=Threshold.commands))
    with Controls([mapping]) as controls:
        controls.on_action = lambda action: delays.append(lsl.now() - action.time)
        until(lambda: delays)
        time.sleep(seconds)
    return delays


def real_parser(name: str, seconds: float) -> list[float]:
    """`Controls` with a calibrated parser."""
    run, settings = example(name, 0)
    delays: list[float] = []
    with sender(name), Controls([fit(name, [run], settings)]) as controls:
        feed = controls.pipeline.feed

        def timed(key: str, times: Floats, values: Any) -> Any:
            actions = feed(key, times, values)
            delays.extend(lsl.now() - times)
            return actions

        controls.pipeline.feed = timed  # type: ignore[method-assign]
        until(lambda: delays)
        gc.freeze()  # as the game does once it has loaded
        time.sleep(seconds)
    return delays


def main() -> None:
    """Print the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="for each contestant")
    parser.add_argument("--send", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.send:
        return send(options.send)  # with the parent's LSL settings
    isolate_lsl()
    import_module("mne_lsl.stream")
    contestants: dict[str, Callable[[float], list[float]]] = {
        "bare pylsl": bare,
        "Wingbeat": wingbeat,
        "MNE-LSL": mne_lsl,
    }
    results: dict[str, list[float]] = {name: [] for name in contestants}
    results |= {f"Wingbeat, {name}": real_parser(name, options.seconds)[10:] for name in ("finger", "emg")}
    with sender("threshold"):
        for _ in range(ROUNDS):
            for name, contestant in contestants.items():
                gc.freeze()
                results[name] += contestant(options.seconds / ROUNDS)[5:]  # less the backlog from connecting
    floor = np.percentile(results["bare pylsl"], 99) * 1e3
    print("Sample pushed to command, ms:")
    for name, delays in results.items():
        median, tail = np.percentile(delays, [50, 99]) * 1e3
        print(f"  {name:<18} median {median:5.2f}  p99 {tail:5.2f}  above bare {tail - floor:+5.2f}  (n={len(delays)})")


if __name__ == "__main__":
    main()
