"""Following hands from picture to picture, and telling the left from the right."""

import math
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import numpy as np

from input.camera import models, nets
from input.camera.nets import Picture
from input.camera.regions import Detection, Region, RegionDetector, tiles, upright_angle, whole
from streams.model import Floats

SIDE = 224  # pixels that the landmark model looks at
DEPTH_SCALE = 0.4  # the model gives depth in this share of its other units
STARTS, GOES_ON = 0.8, 0.5  # the model's score for a hand; at 0.5, faces would start tracks
MOST_HANDS = 3  # the patient's two, and a carer's
REMEMBERED_SECONDS = 1.0  # a hand that is found again so soon and so near keeps its votes
VOTE_SECONDS = 2.0  # the model names the wrong side in up to a fifth of the frames, so it votes over time
DECIDED, SURE = 2.5, 8.0  # votes; a frame gives at most one
SEARCH_SECONDS = 0.4  # between searches, when no hand has just gone missing
_STEADY = [0, 1, 2, 3, 5, 6, 9, 10, 13, 14, 17, 18]  # the points that stay put when fingers bend


@dataclass(frozen=True, eq=False)
class Hand:
    """One hand in one picture. `points` (21, 3) are in pixels, in MediaPipe's order; depth is away from the camera."""

    points: Floats
    vote: float  # this picture's: 1 for surely right, -1 for surely left
    track: int = 0  # the same while the hand is followed
    side: str = ""  # by the votes so far; empty until they decide


@dataclass(eq=False)
class _Track:
    number: int
    region: Region
    seen: float
    votes: float = 0.0
    side: str = ""
    hand: Hand = field(init=False)

    def update(self, hand: Hand, time: float) -> None:
        self.votes = self.votes * math.exp(-(time - self.seen) / VOTE_SECONDS) + hand.vote
        leading = "right" if self.votes > 0 else "left"
        if self.side != leading:
            self.side = leading if abs(self.votes) >= DECIDED else ""
        self.region, self.seen = _around(hand.points), time
        self.hand = Hand(hand.points, hand.vote, self.number, self.side)


class HandTracker:
    """Finds palms, then follows each hand with the landmark model alone, which costs half as much.

    With a `side`, it stops looking at other hands while it is sure of that one.
    """

    def __init__(self, folder: Path, side: str = "") -> None:
        self._palms = RegionDetector(nets.load(folder / models.PALM), 192, [(24, 2), (12, 6)])
        self._landmarks = nets.load(folder / models.HAND)
        self._side = side
        self._tracks: list[_Track] = []
        self._numbers, self._searches = count(), count()
        self._searched = -math.inf
        self._last = -math.inf

    def step(self, picture: Picture, time: float) -> list[Hand]:
        """The hands in the next picture, the surest of its side first. `time` is in seconds, and must rise."""
        remembered = [track for track in self._tracks if time - track.seen <= REMEMBERED_SECONDS]
        self._tracks = sorted(remembered, key=lambda track: (-track.seen, track.side != self._side))
        present: list[_Track] = []
        for track in list(self._tracks):
            if not self._content(present):
                self._follow(track, picture, time, present)
        if not self._content(present):
            for region in self._places_to_search(picture, time, present):
                self._search(picture, region, time, present)
        self._last = time
        return [track.hand for track in sorted(present, key=lambda track: -abs(track.votes))]

    def _content(self, present: list[_Track]) -> bool:
        return bool(self._side) and any(track.side == self._side and abs(track.votes) >= SURE for track in present)

    def _follow(self, track: _Track, picture: Picture, time: float, present: list[_Track]) -> None:
        hand = self._look(picture, track.region, GOES_ON if track.seen == self._last else STARTS)
        if hand and _is_taken(hand, present):
            self._tracks.remove(track)  # it has slid onto a hand that is followed already
        elif hand:
            track.update(hand, time)
            present.append(track)

    def _places_to_search(self, picture: Picture, time: float, present: list[_Track]) -> list[Region]:
        if len(present) >= MOST_HANDS:
            return []
        lost = [track.region for track in self._tracks if track not in present]
        if present and not lost and time - self._searched < SEARCH_SECONDS:
            return []
        self._searched, turn = time, next(self._searches)
        closer = [Region(region.x, region.y, 2 * region.size) for region in lost] or tiles(picture)
        if not self._side:  # a file can wait, while a player cannot
            return [whole(picture), closer[turn % len(closer)]]
        return [closer[turn // 2 % len(closer)] if turn % 2 else whole(picture)]

    def _search(self, picture: Picture, region: Region, time: float, present: list[_Track]) -> None:
        for palm in self._palms.find(picture, region):
            if len(present) >= MOST_HANDS or any(_holds(track.hand, palm.centre) for track in present):
                continue
            # The palm gives only a rough region. A second look, from the first one's points, weeds out faces.
            rough = self._look(picture, _above(palm), GOES_ON)
            hand = rough and self._look(picture, _around(rough.points), STARTS)
            if hand and not _is_taken(hand, present):
                track = self._track_for(hand, time, present)
                track.update(hand, time)
                present.append(track)

    def _track_for(self, hand: Hand, time: float, present: list[_Track]) -> _Track:
        region = _around(hand.points)
        for track in self._tracks:
            near = math.hypot(track.region.x - region.x, track.region.y - region.y) < region.size / 2
            if track not in present and near and track.votes * hand.vote > 0:
                return track
        self._tracks.append(_Track(next(self._numbers), region, time))
        return self._tracks[-1]

    def _look(self, picture: Picture, region: Region, least_score: float) -> Hand | None:
        raw, score, right = self._landmarks(region.tensor(picture, SIDE), "Identity", "Identity_1", "Identity_2")
        if score[0] < least_score:
            return None
        shares = raw.reshape(21, 3).astype(float) / SIDE
        points = np.column_stack([region.placed(shares[:, :2]), shares[:, 2] * region.size / DEPTH_SCALE])
        return Hand(points, 2 * float(right[0]) - 1)


def _above(palm: Detection) -> Region:
    """The region of a whole hand, from its palm. The model was trained with the factors here and in `_around`."""
    angle = upright_angle(palm.points[0], palm.points[2])
    x, y = palm.centre - Region(0, 0, 0, angle).axes[1] * palm.size / 2
    return Region(x, y, 2.6 * palm.size, angle)


def _around(points: Floats) -> Region:
    flat = points[:, :2]
    angle = upright_angle(flat[0], (flat[5] + flat[13]) / 4 + flat[9] / 2)
    axes = Region(0, 0, 0, angle).axes
    turned = flat[_STEADY] @ axes.T
    width, height = np.ptp(turned, axis=0)
    x, y = ((turned.min(axis=0) + turned.max(axis=0)) / 2 - (0, 0.1 * height)) @ axes
    return Region(x, y, max(2 * width, 2 * height, 8.0), angle)


def _holds(hand: Hand, place: Floats) -> bool:
    steady = hand.points[_STEADY, :2]
    return bool(np.linalg.norm(steady.mean(axis=0) - place) < 0.5 * np.ptp(steady, axis=0).max())


def _is_taken(hand: Hand, present: list[_Track]) -> bool:
    centre = hand.points[_STEADY, :2].mean(axis=0)
    return any(_holds(track.hand, centre) for track in present)
