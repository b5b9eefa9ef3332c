"""The turned square of a picture that a model looks at, and the detectors that propose such squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from input.camera.light import lifted
from input.camera.nets import Net, Picture
from streams.model import Floats

DETECTED = 0.4  # a detector only proposes; the landmark model decides
MOST_DETECTIONS = 4


@dataclass(frozen=True)
class Region:
    """A square in pixels, turned clockwise by `angle` radians."""

    x: float
    y: float
    size: float
    angle: float = 0.0

    @property
    def axes(self) -> Floats:
        """Its own right and down, as rows."""
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.array([[cos, sin], [-sin, cos]])

    def placed(self, shares: Floats) -> Floats:
        """Points (n, 2) given as shares of this square, in the picture's pixels."""
        return (shares - 0.5) * self.size @ self.axes + (self.x, self.y)

    def tensor(self, picture: Picture, side: int, border: int = cv2.BORDER_REPLICATE) -> NDArray[np.float32]:
        """What it covers, `side` pixels wide, as red, green and blue from 0 to 1."""
        # Sampling twice as finely and averaging keeps the sensor's noise from passing at full strength.
        fine = side * 2 if self.size > 1.5 * side else side
        corner = self.placed(np.full((1, 2), 0.5 / fine))[0] - 0.5
        matrix = np.column_stack([self.axes.T * self.size / fine, corner])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        cut = cv2.warpAffine(picture, matrix, (fine, fine), flags=flags, borderMode=border)
        if fine != side:
            cut = cv2.resize(cut, (side, side), interpolation=cv2.INTER_AREA)
        return cv2.cvtColor(lifted(cut), cv2.COLOR_BGR2RGB).astype(np.float32) / np.float32(255)


def whole(picture: Picture) -> Region:
    """The square around all of a picture."""
    height, width = picture.shape[:2]
    return Region(width / 2, height / 2, max(width, height))


def tiles(picture: Picture) -> list[Region]:
    """Overlapping squares of half its length, the middle first. A far hand is too small to find in the whole."""
    height, width = picture.shape[:2]
    size = max(width, height) / 2

    def centres(length: int) -> Floats:
        return np.linspace(size / 2, length - size / 2, 3) if length > 1.2 * size else np.array([length / 2])

    found = [Region(x, y, size) for y in centres(height) for x in centres(width)]
    return sorted(found, key=lambda tile: math.hypot(tile.x - width / 2, tile.y - height / 2))


def upright_angle(bottom: Floats, top: Floats) -> float:
    """The angle of a region in which `top` stands straight above `bottom`."""
    return math.atan2(top[0] - bottom[0], bottom[1] - top[1])


@dataclass(frozen=True, eq=False)
class Detection:
    """A box's centre and size, and its key points (n, 2), in pixels."""

    centre: Floats
    size: float
    points: Floats


class RegionDetector:
    """One of MediaPipe's single-shot detectors. `grids` has the cells a side and the anchors a cell of each layer."""

    def __init__(self, net: Net, side: int, grids: Sequence[tuple[int, int]], lowest: float = 0.0) -> None:
        """The model takes colours from `lowest` to 1."""
        self._net, self._side, self._lowest = net, side, lowest
        self._anchors = np.array(
            [
                ((column + 0.5) / cells, (row + 0.5) / cells)
                for cells, anchors in grids
                for row in range(cells)
                for column in range(cells)
                for _ in range(anchors)
            ]
        )

    def find(self, picture: Picture, region: Region) -> list[Detection]:
        """What it finds in a region, the surest first."""
        tensor = region.tensor(picture, self._side, cv2.BORDER_CONSTANT) * (1 - self._lowest) + self._lowest
        boxes, logits = self._net(tensor, "Identity", "Identity_1")
        scores = probability(logits)
        order = np.flatnonzero(scores > DETECTED)
        order = order[np.argsort(-scores[order])]
        rows = boxes.reshape(len(self._anchors), -1, 2)[order] / self._side
        sizes, scores = rows[:, 1].max(axis=1), scores[order]
        points = np.delete(rows, 1, axis=1) + self._anchors[order, None]
        found: list[Detection] = []
        left = sizes > 0
        while left.any() and len(found) < MOST_DETECTIONS:
            best = int(np.argmax(left))
            same = left & (np.linalg.norm(points[:, 0] - points[best, 0], axis=1) < sizes[best] / 2)
            placed = region.placed(np.average(points[same], axis=0, weights=scores[same]))
            size = float(np.average(sizes[same], weights=scores[same])) * region.size
            found.append(Detection(placed[0], size, placed[1:]))
            left &= ~same
        return found


def probability(logits: Floats) -> Floats:
    """A model's raw scores, from 0 to 1."""
    return 1 / (1 + np.exp(-np.clip(logits.astype(float), -50, 50)))
