"""The camera's CPU a frame, its delay from capture to command through LSL, and the commands of a still hand.

python -m benchmarks.camera   (with WINGBEAT_MODELS set; it uses the recordings' hrt_reference.mp4)
"""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from input.camera import channels
from input.camera.hands import HandTracker
from input.camera.watcher import Watcher
from parsers.finger import FingerParser, FingerSettings
from streams import lsl
from streams.inlet import Inlet, describe, search
from streams.model import Run, Track
from tests.input.camera.clips import models_folder, noisy, pictures_of
from tests.support import DATA, isolate_lsl, until
from wingbeat.hardware.devices import Supervisor
from wingbeat.hardware.setups import Setup, entry_of

CLIP, RATE = DATA / "video" / "hrt_reference.mp4", 20
LIVE_SECONDS = 11  # three fists


def timed(name, tracker, pictures):
    results, costs = [], []
    for number, picture in enumerate(pictures):
        began = time.process_time()
        results.append(tracker.step(picture, number / RATE))
        costs.append(1000 * (time.process_time() - began))
    print(f"{name}: a median of {np.median(costs):.1f} ms of CPU a frame")
    return results


def calibrated(sights):
    """From the clip's one fist, four times over."""
    samples = np.array([sight.sample for sight in sights[4:]] * 4)
    period = len(samples) / 4 / RATE
    cues = [(turn * period + at, cue) for turn in range(4) for at, cue in ((0, "rest"), (0.6, "shoot"), (2.4, "rest"))]
    track = Track(channels.spec_of("hand", "left", RATE), np.arange(len(samples)) / RATE, samples)
    return FingerParser.fit([Run(track, cues)], FingerSettings())


def still(calibration, picture):
    watcher, times = Watcher(models_folder(), "hand", "left"), np.arange(10 * RATE) / RATE
    values = np.array([watcher.step(noisy(picture, 0.25), moment).sample for moment in times])
    track = Track(channels.spec_of("hand", "left", RATE), times, values).pick(calibration.channels)
    commands = FingerParser(FingerSettings(), calibration).step(times, track.values)
    print(f"A still hand in dim light, seen in {np.isfinite(values).mean():.0%} of 10 s: {len(commands)} commands")


def live(calibration):
    """Every sample could be the one that fires, so each is timed once the parser has had it."""
    parser, delays, commands = FingerParser(FingerSettings(), calibration), [], []
    with Supervisor(Setup(use=(entry_of("camera", {"side": "left"}),))):
        inlet = Inlet(describe(until(search)[0]))
        columns, end = inlet.spec.columns(calibration.channels), time.monotonic() + LIVE_SECONDS
        while time.monotonic() < end:
            times, values = inlet.pull(0.002)
            if len(times):
                commands += parser.step(times, values[:, columns].astype(float))
                delays.extend(1000 * (lsl.now() - times))
        inlet.close()
    median, late = np.percentile(delays, (50, 95))
    print(f"Capture to command: median {median:.1f} ms, 95th percentile {late:.1f} ms; {len(commands)} commands")


def main():
    isolate_lsl()
    folder, pictures = models_folder(), pictures_of(CLIP)
    calibration = calibrated(timed("One hand", Watcher(folder, "hand", "left"), pictures))
    timed("Two hands", HandTracker(folder), [np.hstack([one[:, 320:], one[:, :319:-1]]) for one in pictures])
    timed("An arm", Watcher(folder, "arm", "left"), pictures)
    still(calibration, pictures[0])
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(WINGBEAT_CAMERA_VIDEO=str(Path(CLIP)), WINGBEAT_HOME=home)
        live(calibration)


if __name__ == "__main__":
    main()
