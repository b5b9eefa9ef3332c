"""Tracking and counts on public clips: as they are, at 15 frames a second, and at that rate in a quarter of the light.

python -m benchmarks.camera_clips FOLDER...   (with WINGBEAT_MODELS set; docs/camera.md tells where the clips are)
"""

import sys
from pathlib import Path

import numpy as np

from input.camera import footage
from input.camera.signals import SIGNALS
from input.camera.video import Video
from tests.input.camera.clips import models_folder, noisy
from wingbeat.reading.video import counted

CLIPS = {  # the movement, its model-labelled count, and the first and last frame that show it
    "fasteval_tap.mp4": ("pinch", 19, 0, np.inf),
    "hp3d_cam0.mp4": ("open", 4, 18, 366),
    "hp3d_cam1.mp4": ("open", 4, 18, 366),
    "hrt_reference.mp4": ("close", 1, 0, np.inf),
    "HM_L.mp4": ("close", 14, 0, np.inf),
    "test3.mov": ("pinch", 17, 0, np.inf),
    "ex_001_wrist_flexion.mp4": ("wrist-up", 3, 330, 699),
    "ex_003_thumb_opposition.mp4": ("pinch", 2, 0, np.inf),
    "shoulder_abduction.mp4": ("arm-raise", 4, 0, 640),
}
CASES = {"plain": (np.inf, False), "15 fps": (15, False), "dim": (15, True)}


def frames(path, first, last, rate, dim):
    due = 0.0
    with Video(path) as video:
        for number, (time, picture) in enumerate(video.pictures()):
            if time >= due - 1e-3:
                due += 1 / rate
                if first <= number <= last:
                    yield time, noisy(picture, 0.25) if dim else picture


def main():
    for path in sorted(path for folder in sys.argv[1:] for path in Path(folder).iterdir() if path.name in CLIPS):
        movement, wanted, first, last = CLIPS[path.name]
        for name, case in CASES.items():
            seen = footage.follow(frames(path, first, last, *case), SIGNALS[movement].part, models_folder())
            figures = counted(seen, movement).figures
            print(f"{path.name}, {name}: {figures['repetitions']} of {wanted}, tracked {figures['tracked']:.1%}")


if __name__ == "__main__":
    main()
