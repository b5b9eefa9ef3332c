"""Fitting time and live load of the EEG parsers at 64 channels and 2048 Hz, on a simulated brain."""

import time
from dataclasses import replace

from tests.support import isolate_lsl

isolate_lsl()

import numpy as np  # noqa: E402
from threadpoolctl import threadpool_limits  # noqa: E402

from input.simulated_eeg import BrainModel, cued_run  # noqa: E402
from parsers.mapping import Mapping  # noqa: E402
from parsers.registry import parser_class  # noqa: E402
from streams import lsl  # noqa: E402
from streams.model import Run, Track  # noqa: E402
from streams.outlet import Outlet  # noqa: E402
from streams.vocabulary import Prompt  # noqa: E402
from tests.support import until  # noqa: E402
from wingbeat.live.controls import Controls  # noqa: E402

RATE, CHUNK, LIVE_SECONDS = 2048, 32, 5
LABELS = (*(row + column for row in ("AF", "F", "FC", "C", "CP", "P", "PO") for column in "7531z2468"), "Oz")


def calibration_run() -> Run:
    """A whole guided calibration in which each parser finds 20 trials or more of its own cues."""
    cues = np.random.default_rng(0).permutation(["shoot", "up", "down"] * 20).tolist()
    run = cued_run([step for cue in cues for step in (Prompt("rest", 4), Prompt(cue, 4))], BrainModel(0, LABELS, RATE))
    return Run(replace(run.track, values=run.track.values.astype(np.float32)), run.cues)


def live(mapping: Mapping, track: Track) -> tuple[float, int, int]:
    """Over real LSL in real time: the share of a core (liblsl's sending threads too), samples sent and parsed."""
    parsed: list[int] = []
    with Outlet(track.spec) as outlet, Controls([mapping]) as controls:
        parser = until(lambda: outlet.has_listeners() and controls.pipeline.parsers.get(mapping.key))
        step = parser.step

        def counted(times: np.ndarray, values: np.ndarray) -> object:
            parsed.append(len(times))
            return step(times, values)

        parser.step = counted
        start, sent = lsl.now(), 0

        def send(samples: int) -> None:
            nonlocal sent
            for _ in range(samples // CHUNK):
                outlet.push(track.values[sent : sent + CHUNK], start + np.arange(sent, sent + CHUNK) / RATE)
                sent += CHUNK
                time.sleep(max(0.0, start + sent / RATE - lsl.now()))

        start -= 4  # a backlog fills the first window
        send(5 * RATE)
        before = time.process_time() - time.thread_time()
        send(LIVE_SECONDS * RATE)
        load = (time.process_time() - time.thread_time() - before) / LIVE_SECONDS
        time.sleep(0.3)
    return load, sent, sum(parsed)


def step_load(mapping: Mapping, track: Track) -> float:
    """The share of a core for `step` alone, over 20 s of samples."""
    parser, track = mapping.build(), track.between(0, 20).pick(mapping.calibration.channels)
    values, before = track.values.astype(float), time.process_time()
    for first in range(0, len(values), CHUNK):
        parser.step(track.times[first : first + CHUNK], values[first : first + CHUNK])
    return (time.process_time() - before) / 20


def main() -> None:
    run = calibration_run()
    print(f"{len(LABELS)} channels, {RATE} Hz, {run.track.times[-1]:.0f} s of calibration, chunks of {CHUNK} samples")
    for name in ("brain-switch", "imagery", "mu", "erd"):
        parser, before = parser_class(name), time.perf_counter()
        mapping = Mapping(parser=name, calibration=parser.fit([run], parser.Settings.model_validate({})))
        fitting = time.perf_counter() - before
        load, sent, parsed = live(mapping, run.track)
        print(
            f"{name:13} fit {fitting:4.1f} s; step {step_load(mapping, run.track):.1%} of a core; "
            f"with LSL and fusion {load:.1%}; {parsed} of {sent} samples parsed"
        )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
