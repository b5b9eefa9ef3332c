"""Clips made from other clips, and a camera at OpenCV's interface, for tests and benchmarks."""

import os
import struct
import time
from pathlib import Path

import cv2
import numpy as np

from input.camera.video import Video


def models_folder():
    return Path(named) if (named := os.environ.get("WINGBEAT_MODELS")) else None


def pictures_of(path):
    with Video(path) as video:
        return [picture for _, picture in video.pictures()]


def write_clip(path, pictures, rate):
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"mp4v"), rate, pictures[0].shape[1::-1])
    for picture in pictures:
        writer.write(np.ascontiguousarray(picture))
    writer.release()
    return path


def retimed(path, lengths):
    """The MP4 with each picture lasting this many of its usual steps, as a phone's does in changing light."""
    data = bytearray(path.read_bytes())
    at = data.rindex(b"stts") - 4
    size, step = struct.unpack_from(">I16xI", data, at)
    table = b"".join(struct.pack(">II", 1, round(step * length)) for length in lengths)
    box = struct.pack(">I4sII", 16 + len(table), b"stts", 0, len(lengths)) + table
    for parent in (b"moov", b"trak", b"mdia", b"minf", b"stbl"):
        start = data.rindex(parent, 0, at) - 4
        struct.pack_into(">I", data, start, struct.unpack_from(">I", data, start)[0] + len(box) - size)
    path.write_bytes(data[:at] + box + data[at + size :])
    return path


def noisy(picture, light=1.0, noise=6):
    """With this share of the light, and a sensor's noise of so many levels."""
    grain = np.empty(picture.shape, np.float32)
    cv2.randn(grain, (0, 0, 0), (noise,) * 3)
    return np.clip(picture * np.float32(light) + grain, 0, 255).astype(np.uint8)


class Webcam:
    """Stands in for `cv2.VideoCapture`, so no video device is opened. It shows one picture, 30 times a second."""

    def __init__(self, patch, picture):
        self.picture, self.plugged, self.opened, self.on = picture, True, [], False
        patch.setattr("cv2.VideoCapture", self._open)
        patch.setattr("input.camera.systems.cameras", lambda: {0: "Lid camera", 2: "Desk camera"})

    def _open(self, number, backend):
        self.opened.append(number)
        self.on = True
        return self

    def read(self):
        time.sleep(1 / 30)
        return (True, self.picture) if self.plugged else (False, None)

    def set(self, key, value):
        return True

    def get(self, key):
        return 30.0

    def release(self):
        self.on = False
