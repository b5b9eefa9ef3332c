"""A hand's or a body's points to the channels of `CameraHand` and `CameraArm`. docs/camera.md defines each."""

from dataclasses import replace

import numpy as np

from input.camera.body import HIPS, JOINTS, SHOULDERS, BodyPoints
from streams import catalog
from streams.model import Floats, StreamSpec

STREAMS = {"hand": catalog.CAMERA_HAND, "arm": catalog.CAMERA_ARM}
VISIBLE = 0.5
FURTHEST_BACK = 35.0  # degrees; a knuckle that seems to bend back further has had its depth mirrored
_KNUCKLES = [5, 9, 13, 17]
_FINGERS = np.array([[0, *range(first, first + 4)] for first in (1, *_KNUCKLES)])  # from the wrist to each tip
Shape = tuple[int, ...]  # of the picture: height, then width


def spec_of(part: str, side: str, rate: float, **meta: str) -> StreamSpec:
    """The header of the "hand" or "arm" stream, which records the side."""
    spec = STREAMS[part]
    return replace(spec, rate=round(rate, 2), source_id=f"{spec.name}-{side}", meta={"side": side, **meta})


def absent(part: str) -> Floats:
    """The sample of a hand or an arm that is out of view."""
    return np.full(len(STREAMS[part].labels), np.nan)


def hand_channels(points: Floats, side: str, shape: Shape) -> Floats:
    """`points` (21, 3) are those of a hand that looks like that `side`."""
    bones = _unit(np.diff(points[_FINGERS], axis=1))
    joints = _between(bones[:, :-1], bones[:, 1:])
    forward, inward = hand_axes(points, side)
    # Only the knuckles bend both ways. Measured against the palm, spreading the fingers does not count as bending.
    knuckles = np.degrees(np.arctan2(bones[1:, 1] @ inward, bones[1:, 1] @ forward))
    joints[1:, 0] = np.where(knuckles < -FURTHEST_BACK, -knuckles, knuckles)
    bends = joints.sum(axis=1)
    palm = max(float(np.linalg.norm(points[9] - points[0])), 1e-6)
    pinch = 100 * np.linalg.norm(points[4] - points[8]) / palm
    pitch = np.degrees(np.arcsin(-forward[1]))
    return np.array([*bends, bends[1:].mean(), pinch, pitch, *_place(points[[0, *_KNUCKLES]].mean(axis=0), shape)])


def hand_axes(points: Floats, side: str) -> tuple[Floats, Floats]:
    """The directions from the wrist to the knuckles, and out of the palm."""
    forward = _unit(points[_KNUCKLES].mean(axis=0) - points[0])
    thumbward = points[5] - points[17]
    return forward, _unit(np.cross(thumbward, forward)) * (1 if side == "right" else -1)


def arm_in_view(body: BodyPoints, side: str) -> bool:
    """Whether the shoulder and the elbow are seen, and not guessed."""
    return bool(body.visible[[JOINTS[side]["shoulder"], JOINTS[side]["elbow"]]].min() >= VISIBLE)


def arm_channels(body: BodyPoints, side: str, shape: Shape) -> Floats:
    """The arm of that `side`. What depends on a wrist that is out of view is NaN."""
    if not arm_in_view(body, side):
        return absent("arm")
    joint, space, flat = JOINTS[side], body.space, body.points
    upper = _unit(space[joint["elbow"]] - space[joint["shoulder"]])
    lower = _unit(space[joint["wrist"]] - space[joint["elbow"]])
    spine = _unit(space[SHOULDERS].mean(axis=0) - space[HIPS].mean(axis=0))
    forearm = [float(_between(upper, lower)), *_place(flat[joint["wrist"]], shape)]
    if body.visible[joint["wrist"]] < VISIBLE:
        forearm = [np.nan] * 3
    trunk = _unit(flat[SHOULDERS].mean(axis=0) - flat[HIPS].mean(axis=0))
    outward = _unit(flat[joint["shoulder"]] - flat[SHOULDERS].mean(axis=0))
    lean = np.degrees(np.arctan2(trunk[0], -trunk[1])) * np.sign(outward[0])
    lift = 90 - _between(outward, trunk)
    return np.array([_between(upper, -spine), *forearm, lean, np.degrees(np.arcsin(-spine[2])), lift])


def _place(point: Floats, shape: Shape) -> tuple[float, float]:
    """As in a mirror: from the patient's left, and from the bottom."""
    return 100 * (1 - point[0] / shape[1]), 100 * (1 - point[1] / shape[0])


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)


def _between(some: Floats, others: Floats) -> Floats:
    return np.degrees(np.arccos(np.clip((some * others).sum(axis=-1), -1, 1)))
