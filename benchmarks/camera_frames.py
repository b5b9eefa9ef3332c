"""The game's frames beside the camera's driver, in a real window:  xvfb-run -a python -m benchmarks.camera_frames

A clip is played as the camera, and the session is recorded. It needs WINGBEAT_MODELS, and two idle cores.
"""

import argparse
import os
import tempfile

import numpy as np

from benchmarks.camera import CLIP, RATE, calibrated
from input.camera.watcher import Watcher
from parsers.mapping import Mapping
from recorder.xdf.reader import read_xdf
from tests.input.camera.clips import models_folder, pictures_of, write_clip
from tests.support import isolate_lsl
from wingbeat.hardware.agreement import agree
from wingbeat.hardware.devices import Sighting, add_device
from wingbeat.playing.play import play
from wingbeat.profiles.profile import Profile

CAMERA_RATE = 30  # a usual webcam's, which is more than the clip's
WARM_SECONDS = 3


def patient(pictures):
    watcher = Watcher(models_folder(), "hand", "left")
    calibration = calibrated([watcher.step(picture, number / RATE) for number, picture in enumerate(pictures)])
    profile = Profile.create("Benchmark")
    profile.save_mapping(Mapping(parser="finger", calibration=calibration, use_anyway=True))
    add_device(profile, Sighting("camera", "", {"side": "left"}, ()))
    agree(profile, "camera")
    return profile


def measure(seconds):
    pictures, began = pictures_of(CLIP), []
    profile = patient(pictures)
    os.environ["WINGBEAT_CAMERA_VIDEO"] = str(write_clip(profile.folder / "clip.mp4", pictures, CAMERA_RATE))

    def frame(app):
        playing = app.screen.playing and app.screen.round.time > WARM_SECONDS
        began.append(app.frame_began if playing else np.nan)

    path = play(profile, level="meadow", seed=1, seconds=seconds, skip_menus=True, on_frame=frame)
    steps = 1000 * np.diff(began)
    steps = steps[np.isfinite(steps)]
    print(f"Game: {1000 / steps.mean():.1f} frames a second; 99% within {np.percentile(steps, 99):.1f} ms")
    times = next(track.times for track in read_xdf(path).tracks if track.spec.name == "CameraHand")
    print(f"Camera: {len(times) / np.ptp(times):.1f} of {CAMERA_RATE} pictures a second were tracked")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="of play")
    isolate_lsl()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(WINGBEAT_HOME=home, SDL_AUDIODRIVER="dummy")
        measure(parser.parse_args().seconds)


if __name__ == "__main__":
    main()
