"""One live picture to a sample of the chosen hand or arm, a hint and a preview."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from input.camera import channels, light
from input.camera.body import JOINTS, BodyTracker
from input.camera.hands import HandTracker
from input.camera.nets import Picture
from input.camera.preview import Hint, PreviewPicture
from streams.model import Floats

SMALLEST = {"hand": 0.1, "arm": 0.2}  # the palm's or the arm's length as a share of the picture's shorter side
PALM = [0, 1, 5, 9, 13, 17]  # its size does not change with a fist, as the whole hand's does
HINT_SECONDS = 0.7  # a hint must hold for so long before it is told, so that it never flickers
PREVIEW_SIDE = 320


@dataclass(frozen=True, eq=False)
class Sight:
    """`points` (n, 2) are the skeleton in pixels, or None while the chosen side is out of view."""

    sample: Floats
    points: Floats | None = None
    other: bool = False  # only the other side is in view


class Watcher:
    """Follows one `part` ("hand" or "arm") on one `side`. `hint` is the advice that holds now."""

    def __init__(self, folder: Path, part: str, side: str) -> None:
        self.part, self.side, self.hint = part, side, Hint.NONE
        self._other = "left" if side == "right" else "right"
        self._tracker = HandTracker(folder, side) if part == "hand" else BodyTracker(folder)
        self._rising = (Hint.NONE, 0.0)

    def step(self, picture: Picture, time: float) -> Sight:
        """Look at the next picture, which is not mirrored. `time` is in seconds."""
        lit = light.measure(picture)
        if lit.covered:
            sight = Sight(channels.absent(self.part))
        elif isinstance(self._tracker, HandTracker):
            sight = self._hand(self._tracker, light.mended(picture, lit), time)
        else:
            sight = self._arm(self._tracker, light.mended(picture, lit))
        self._settle(self._advice(sight, lit, picture.shape), time)
        return sight

    def preview(self, picture: Picture, sight: Sight) -> PreviewPicture:
        """The picture as the patient should see it, with its own light."""
        scale = PREVIEW_SIDE / max(picture.shape)
        small = cv2.flip(cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), 1)
        shares = [] if sight.points is None else (sight.points / picture.shape[1::-1]).tolist()
        points = tuple((round(1 - x, 4), round(y, 4)) for x, y in shares)
        return PreviewPicture(cv2.imencode(".jpg", small)[1].tobytes(), self.part, self.side, points)

    def _hand(self, tracker: HandTracker, picture: Picture, time: float) -> Sight:
        hands = tracker.step(picture, time)
        if chosen := next((hand for hand in hands if hand.side == self.side), None):
            return Sight(channels.hand_channels(chosen.points, self.side, picture.shape), chosen.points[:, :2])
        return Sight(channels.absent("hand"), other=any(hand.side == self._other for hand in hands))

    def _arm(self, tracker: BodyTracker, picture: Picture) -> Sight:
        body = tracker.step(picture)
        if body is None or not channels.arm_in_view(body, self.side):
            return Sight(channels.absent("arm"), other=body is not None and channels.arm_in_view(body, self._other))
        joint = JOINTS[self.side]
        shown = [JOINTS[self._other]["shoulder"], joint["shoulder"], joint["elbow"], joint["wrist"]]
        return Sight(channels.arm_channels(body, self.side, picture.shape), body.points[shown])

    def _advice(self, sight: Sight, lit: light.Light, shape: channels.Shape) -> Hint:
        if lit.covered:
            return Hint.COVERED
        if sight.other:
            return Hint.OTHER_HAND
        if lit.dark:
            return Hint.DARK
        if sight.points is None or (sight.points < 0).any() or (sight.points > shape[1::-1]).any():
            return Hint.OUT_OF_FRAME
        length = np.linalg.norm(np.ptp(sight.points[PALM] if self.part == "hand" else sight.points, axis=0))
        return Hint.FAR if length < SMALLEST[self.part] * min(shape[:2]) else Hint.NONE

    def _settle(self, advice: Hint, time: float) -> None:
        if advice != self._rising[0]:
            self._rising = (advice, time)
        elif time - self._rising[1] >= HINT_SECONDS:
            self.hint = advice
