"""A video file as pictures with their own times."""

import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Self

import cv2

from input.camera.nets import Picture
from streams.errors import WingbeatError

LONGEST_SIDE = 1280  # pixels; the models see no more in a larger picture
USUAL_RATE = 30.0
_TURNS = {1: cv2.ROTATE_90_CLOCKWISE, 2: cv2.ROTATE_180, 3: cv2.ROTATE_90_COUNTERCLOCKWISE}


def quieten() -> None:
    """Keep OpenCV's and FFmpeg's own complaints off the terminal. Wingbeat tells of each failure itself."""
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)


def turned(picture: Picture, quarters: int) -> Picture:
    """A picture turned clockwise by so many quarters."""
    return cv2.rotate(picture, _TURNS[quarters % 4]) if quarters % 4 else picture


def shrunk(picture: Picture) -> Picture:
    """A picture, halved until it is no larger than the models can use."""
    while max(picture.shape) > LONGEST_SIDE:
        picture = cv2.resize(picture, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return picture


class Video:
    """An open file. `rate` and `frames` are what its header claims; a rotation tag is obeyed."""

    def __init__(self, path: Path) -> None:
        if not path.is_file():  # which also keeps devices and addresses from FFmpeg
            problem = "is a folder" if path.is_dir() else "does not exist"
            raise WingbeatError(f"{path} {problem}. Give the path of a video file, such as an .mp4 or a .mov.")
        path.open("rb").close()  # OpenCV would not tell a missing permission from a bad file
        quieten()
        self.path = path
        self._capture = cv2.VideoCapture(str(path.resolve()), cv2.CAP_FFMPEG)
        if not self._capture.isOpened():
            raise self._unreadable()
        self._capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 1)
        rate = self._capture.get(cv2.CAP_PROP_FPS)
        self.rate = rate if 1 <= rate <= 500 else USUAL_RATE
        self.frames = max(0, int(self._capture.get(cv2.CAP_PROP_FRAME_COUNT)))

    def pictures(self) -> Iterator[tuple[float, Picture]]:
        """Each picture with its time in seconds. Phones vary their rate, so the times are the file's own."""
        last = -math.inf
        while (read := self._capture.read())[0]:
            time = self._capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
            last = time if time > last else last + 1 / self.rate
            yield last, shrunk(read[1])
        if last == -math.inf:
            raise self._unreadable()

    def glimpses(self, how_many: int) -> Iterator[Picture]:
        """Some pictures from all along it. Open the file again to read it through."""
        for number in range(how_many):
            self._capture.set(cv2.CAP_PROP_POS_FRAMES, int(self.frames * (number + 0.5) / how_many))
            if (read := self._capture.read())[0]:
                yield shrunk(read[1])

    def close(self) -> None:
        """Let go of the file."""
        self._capture.release()

    def _unreadable(self) -> WingbeatError:
        return WingbeatError(
            f"{self.path} is not a video that can be read, or it was cut short. "
            "Copy it from the phone again, or save it as MP4 (H.264)."
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
