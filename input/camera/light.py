"""How bright a picture is, and mending a dim one before the models see it."""

from dataclasses import dataclass

import cv2
import numpy as np

from input.camera.nets import Picture

WELL_LIT = 200.0  # the level, of 255, that gain brings the bright parts to
DIM = 130.0  # bright parts under this level are mended
DARK = 40.0  # and under this one, too little is left to track well
MOST_GAIN = 10.0
SHADOW = 70.0  # a region whose middle is darker is lifted, whatever the rest of the picture
FEATURELESS = 4.0  # levels between the dark and the bright parts of a picture of nothing
NOISE_BLUR = 1.5  # pixels


@dataclass(frozen=True)
class Light:
    """The levels of a picture's dark and bright parts, from 0 to 255."""

    low: float
    high: float

    @property
    def dark(self) -> bool:
        """Whether more light would help."""
        return self.high < DARK

    @property
    def covered(self) -> bool:
        """Whether it shows nothing at all, as behind a shutter or a piece of tape."""
        return self.high - self.low < FEATURELESS


def measure(picture: Picture) -> Light:
    """A picture's light. It is judged on a thumbnail, in which noise has averaged out."""
    thumbnail = cv2.resize(cv2.resize(picture, (160, 120)), (40, 30), interpolation=cv2.INTER_AREA)
    low, high = np.percentile(thumbnail.max(axis=2), (2, 98))
    return Light(float(low), float(high))


def mended(picture: Picture, light: Light) -> Picture:
    """A dim picture made bright. Gain alone would raise the noise as much, so it is blurred too."""
    if light.high >= DIM:
        return picture
    gain = min(MOST_GAIN, WELL_LIT / max(light.high, 1.0))
    return cv2.GaussianBlur(cv2.convertScaleAbs(picture, alpha=gain), (0, 0), NOISE_BLUR * min(1.0, gain / 3))


def lifted(cut: Picture) -> Picture:
    """A region with its shadows brightened. Before a window, the hand is dark in a picture that is not."""
    quarter = len(cut) // 4
    level = max(cv2.mean(cut[quarter:-quarter, quarter:-quarter])[:3])
    if level >= SHADOW:
        return cut
    return cv2.convertScaleAbs(cut, alpha=min(3.0, SHADOW / max(level, 1.0)))
