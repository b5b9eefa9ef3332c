"""Leap frames, in the service's JSON form, to the 20 channels of a hand. Pure."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from streams.model import Floats

SIDES = ("left", "right")
ABSENT = np.full(20, np.nan)
_LARGEST = 1e6  # mm or mm/s; far beyond any hand


@dataclass(frozen=True)
class Frame:
    """`time` is in seconds on the tracker's clock; `hands` has the channels of each side in view."""

    time: float
    hands: dict[str, Floats]
    text: str


def decode(text: str | bytes) -> Frame | None:
    """A message as a frame; None for the service's other messages. Raises ValueError if it is damaged."""
    try:
        text = text.decode() if isinstance(text, bytes) else text
        message = json.loads(text)
        if "hands" not in message.keys() and message.keys() & {"event", "version"}:  # noqa: SIM118 (only a dict has keys)
            return None
        time = float(message["timestamp"]) / 1e6
        if not abs(time) < 1e12:
            raise ValueError("the time is out of range")
        hands = {}
        for hand in message["hands"]:
            fingers = [finger for finger in message["pointables"] if finger["handId"] == hand["id"]]
            hands[SIDES[SIDES.index(hand["type"])]] = channels(hand, fingers)
    except (KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise ValueError(f"not a frame: {error!r}") from error
    return Frame(time, hands, text)


def channels(hand: dict[str, Any], fingers: list[dict[str, Any]]) -> Floats:
    """The 20 channels. Joint angles are in the hand's own axes, so turning the hand leaves them alone."""
    direction, normal, velocity = _vectors([hand["direction"], hand["palmNormal"], hand["palmVelocity"]])
    inward = _unit(normal)  # the way that fingers bend
    forward = _unit(direction - (direction @ inward) * inward)
    thumbward = np.cross(forward, inward) * (1 if hand["type"] == "right" else -1)
    joints = np.full((5, 4, 3), np.nan)
    for finger in fingers:
        digit = finger.get("type", finger["id"] % 10)  # early recordings have no type
        if not finger.get("tool") and digit in range(5):
            tip = finger.get("btipPosition") or finger["tipPosition"]
            joints[int(digit)] = _vectors([finger["mcpPosition"], finger["pipPosition"], finger["dipPosition"], tip])
    # For the thumb, Leap's mcp to pip is the anatomical metacarpal.
    bones = (joints[:, [1, 3]] - joints[:, [0, 2]]) @ np.array([forward, inward, thumbward]).T
    bones[~bones.any(axis=2)] = np.nan
    ahead, bent, aside = np.moveaxis(bones, 2, 0)
    bend = (np.degrees(np.arctan2(bent, ahead)) + 90) % 360 - 90  # a fist's fingertips pass 180
    bend[0] = np.degrees(np.arctan2(bent[0], np.hypot(ahead[0], aside[0])))  # the thumb may point sideways
    # Out of each finger's plane of bending: a projection onto the palm would jump when the finger points down.
    splay = np.degrees(np.arctan2(aside[:, 0], np.hypot(ahead[:, 0], bent[:, 0])))
    angles = np.column_stack([bend, np.append(-np.diff(splay), np.nan)]).ravel()[:14]
    pose = np.arctan2([direction[1], direction[0], normal[0]], [-direction[2], -direction[2], -normal[1]])
    return np.concatenate([angles, np.degrees(pose), velocity])


def _vectors(rows: list[Any]) -> Floats:
    array = np.array(rows, dtype=float)
    if array.shape != (len(rows), 3) or not (np.abs(array) < _LARGEST).all():
        raise ValueError("a vector is not three ordinary numbers")
    return array


def _unit(vector: Floats) -> Floats:
    if (length := np.linalg.norm(vector)) < 1e-6:
        raise ValueError("the hand has no axes")
    return vector / length


class HandChoice:
    """Picks a frame's sample. `any` stays with its hand for as long as that one is in view."""

    def __init__(self, hand: str) -> None:
        self._hand = hand
        self._side = hand if hand in SIDES else "right"

    def sample(self, frame: Frame) -> Floats:
        """20 values, or 40 with the left hand first; NaN for a hand out of view."""
        if self._hand == "both":
            return np.concatenate([frame.hands.get(side, ABSENT) for side in SIDES])
        if self._hand == "any" and frame.hands and self._side not in frame.hands:
            self._side = next(iter(frame.hands))
        return frame.hands.get(self._side, ABSENT)
