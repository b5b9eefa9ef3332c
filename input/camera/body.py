"""Following one person's body from picture to picture."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from input.camera import models, nets
from input.camera.nets import Picture
from input.camera.regions import Region, RegionDetector, probability, upright_angle, whole
from streams.model import Floats

SIDE = 256  # pixels that the landmark model looks at
STARTS, GOES_ON = 0.9, 0.5  # the model's score for a person
JOINTS = {  # in MediaPipe's order of points
    "left": {"shoulder": 11, "elbow": 13, "wrist": 15, "hip": 23},
    "right": {"shoulder": 12, "elbow": 14, "wrist": 16, "hip": 24},
}
SHOULDERS, HIPS = [11, 12], [23, 24]


@dataclass(frozen=True, eq=False)
class BodyPoints:
    """`points` (33, 2) in pixels; `space` (33, 3) in metres from the hips; `visible` (33,) from 0 to 1."""

    points: Floats
    space: Floats
    visible: Floats


class BodyTracker:
    """Finds a person, then follows them with the landmark model alone."""

    def __init__(self, folder: Path) -> None:
        self._landmarks = nets.load(folder / models.BODY)
        self._people = None  # its weights are packed in a way that OpenCV cannot read
        if nets.litert():
            self._people = RegionDetector(
                nets.load(folder / models.PERSON), 224, [(28, 2), (14, 2), (7, 6)], lowest=-1.0
            )
        self._region: Region | None = None

    def step(self, picture: Picture) -> BodyPoints | None:
        """The person in the next picture."""
        body = self._look(picture, self._region, GOES_ON) if self._region else None
        return body or self.find(picture)

    def find(self, picture: Picture) -> BodyPoints | None:
        """The person in a picture that need not follow the last."""
        self._region = None
        for region in self._guesses(picture):
            rough = self._look(picture, region, GOES_ON)
            if rough and self._region and (body := self._look(picture, self._region, STARTS)):
                return body
        return None

    def _guesses(self, picture: Picture) -> list[Region]:
        if self._people:
            return [_around(*person.points[:2]) for person in self._people.find(picture, whole(picture))[:1]]
        height, width = picture.shape[:2]
        near = [Region(width * share, 1.2 * height, 3 * height) for share in (0.5, 0.3, 0.7)]  # hips below the picture
        return [Region(width / 2, height / 2, 1.25 * height), *near]

    def _look(self, picture: Picture, region: Region, least_score: float) -> BodyPoints | None:
        raw, score, metres = self._landmarks(region.tensor(picture, SIDE), "Identity", "Identity_1", "Identity_4")
        if score[0] < least_score:
            self._region = None
            return None
        rows, space = raw.reshape(39, 5).astype(float), metres.reshape(39, 3)[:33].astype(float)
        points = region.placed(rows[:, :2] / SIDE)
        space[:, :2] = space[:, :2] @ region.axes
        self._region = _around(points[33], points[34])  # two points that the model gives for this alone
        return BodyPoints(points[:33], space, probability(rows[:33, 3]))


def _around(hips: Floats, top: Floats) -> Region:
    return Region(hips[0], hips[1], max(2.5 * float(np.linalg.norm(top - hips)), 8.0), upright_angle(hips, top))
