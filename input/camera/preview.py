"""What the camera's driver shows to the process that started it, and to nothing else. Loads no OpenCV."""

import base64
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import pairwise
from typing import Any

_HAND = [(0, 1, 2, 3, 4), (0, 5, 6, 7, 8), (9, 10, 11, 12), (13, 14, 15, 16), (0, 17, 18, 19, 20), (5, 9, 13, 17)]
BONES = {  # pairs of indices into `Preview.points`
    "hand": [bone for chain in _HAND for bone in pairwise(chain)],
    "arm": [(0, 1), (1, 2), (2, 3)],  # the other shoulder, then the chosen shoulder, elbow and wrist
}


class Hint(StrEnum):
    """The one thing that would most help the camera to see."""

    NONE = ""
    COVERED = "covered"
    DARK = "too-dark"
    OTHER_HAND = "other-hand"
    OUT_OF_FRAME = "out-of-frame"
    FAR = "too-far"


@dataclass(frozen=True)
class PreviewPicture:
    """A small mirrored picture. `points` are shares of it from the top left, and empty while nothing is tracked."""

    jpeg: bytes = field(repr=False)  # so that no log can hold a picture
    part: str
    side: str
    points: tuple[tuple[float, float], ...] = ()

    @property
    def bones(self) -> list[tuple[int, int]]:
        """The pairs of points to join."""
        return BONES[self.part] if self.points else []

    def packed(self) -> dict[str, Any]:
        """As JSON can carry it."""
        return vars(self) | {"jpeg": base64.b64encode(self.jpeg).decode()}

    @classmethod
    def unpacked(cls, data: dict[str, Any]) -> "PreviewPicture":
        """The reverse of `packed`."""
        return cls(base64.b64decode(data["jpeg"]), data["part"], data["side"], tuple(map(tuple, data["points"])))
