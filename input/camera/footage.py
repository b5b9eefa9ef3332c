"""Both sides of a person through a whole video file. A file can be looked at with hindsight, as a camera cannot."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from input.camera import channels, light
from input.camera.body import HIPS, SHOULDERS, BodyTracker
from input.camera.hands import VOTE_SECONDS, Hand, HandTracker
from input.camera.nets import Picture
from input.camera.regions import upright_angle
from input.camera.video import Video, turned
from streams.model import Floats

SIDES = ("right", "left")
GLIMPSES = 5
SIDEWAYS = 0.25  # of the palm's mean direction, across the picture


@dataclass(frozen=True, eq=False)
class Footage:
    """`times` (n,) in seconds, and each side's samples (n, channels), NaN out of view."""

    times: Floats
    samples: dict[str, Floats]


def quarters_to_upright(path: Path, folder: Path) -> int:
    """The clockwise quarter turns that stand the person in a video upright; 0 if it shows no body to go by."""
    tracker, votes = BodyTracker(folder), Counter[int]()
    with Video(path) as video:
        for picture in video.glimpses(GLIMPSES):
            picture = light.mended(picture, light.measure(picture))
            votes.update(quarters for quarters in range(4) if _is_upright(tracker, turned(picture, quarters)))
    best = max(range(4), key=votes.__getitem__)
    return best if votes[best] > max(GLIMPSES / 2, votes[0] + 1) else 0


def _is_upright(tracker: BodyTracker, picture: Picture) -> bool:
    body = tracker.find(picture)
    if body is None or body.visible[SHOULDERS].min() < channels.VISIBLE:
        return False
    return abs(upright_angle(body.points[HIPS].mean(axis=0), body.points[SHOULDERS].mean(axis=0))) < math.pi / 4


def follow(
    frames: Iterable[tuple[float, Picture]],
    part: str,
    folder: Path,
    each: Callable[[], None] = lambda: None,
    level: bool = False,
) -> Footage:
    """Track the "hand" or the "arm" of both sides. `each` is called after every picture.

    `level` is for a wrist that bends up and down: see `sorted_hands`.
    """
    tracker = HandTracker(folder) if part == "hand" else BodyTracker(folder)
    times, hands, bodies = [], [], []
    shape: channels.Shape = ()
    for time, picture in frames:
        picture, shape = light.mended(picture, light.measure(picture)), picture.shape
        times.append(time)
        if isinstance(tracker, HandTracker):
            hands.append(tracker.step(picture, time))
        else:
            bodies.append(tracker.step(picture))
        each()
    if part == "hand":
        return sorted_hands(np.array(times), hands, shape, level)
    nothing = channels.absent("arm")
    arms = {side: [channels.arm_channels(one, side, shape) if one else nothing for one in bodies] for side in SIDES}
    return Footage(np.array(times), {side: np.array(rows) for side, rows in arms.items()})


def sorted_hands(times: Floats, hands: list[list[Hand]], shape: channels.Shape, level: bool = False) -> Footage:
    """Give each hand to a side, by the votes of the seconds before and after. Of two on one side, the surer stays.

    With `level`, pitch takes the palm's usual direction for down, if that lies across the picture. A hand alone
    gives no other sign that its video is on its side.
    """
    tracks: dict[int, list[tuple[int, Hand]]] = defaultdict(list)
    for frame, seen in enumerate(hands):
        for hand in seen:
            tracks[hand.track].append((frame, hand))
    samples = {side: np.tile(channels.absent("hand"), (len(times), 1)) for side in SIDES}
    surest = {side: np.ones(len(times)) for side in SIDES}  # a hand of one frame is passed over
    axes: dict[str, dict[int, tuple[Floats, Floats]]] = {side: {} for side in SIDES}
    for track in tracks.values():
        clock, votes = times[[frame for frame, _ in track]], np.array([hand.vote for _, hand in track])
        for frame, hand in track:
            total = votes @ np.exp(-np.abs(clock - times[frame]) / VOTE_SECONDS)
            side = "right" if total > 0 else "left"
            if abs(total) > surest[side][frame]:
                surest[side][frame] = abs(total)
                samples[side][frame] = channels.hand_channels(hand.points, side, shape)
                axes[side][frame] = channels.hand_axes(hand.points, side)
    for side in SIDES:
        if level and axes[side]:
            _level_pitch(samples[side], axes[side])
    return Footage(times, samples)


def _level_pitch(samples: Floats, axes: dict[int, tuple[Floats, Floats]]) -> None:
    forward, inward = np.array(list(axes.values())).transpose(1, 0, 2)
    across, down, _ = inward.mean(axis=0)
    if abs(across) > max(SIDEWAYS, 2 * abs(down)):
        (column,) = channels.STREAMS["hand"].columns(["Wrist Pitch"])
        samples[list(axes), column] = np.degrees(np.arcsin(-forward[:, 0] * np.sign(across)))
