"""Which channel shows each movement that the camera can see, and which way."""

from dataclasses import dataclass

import numpy as np

from input.camera.channels import STREAMS
from input.camera.counting import NEAR
from streams.model import Floats


@dataclass(frozen=True)
class Signal:
    """`sign` makes the channel rise with the movement. `least` is the smallest swing that means one, in its unit."""

    part: str
    channel: str
    sign: int
    least: float
    near: float = NEAR  # the least share of the swings around it

    @property
    def unit(self) -> str:
        """That of the movement's size."""
        spec = STREAMS[self.part]
        return spec.units[spec.labels.index(self.channel)]

    def of(self, samples: Floats) -> Floats:
        """The signal (n,) in a stream's samples (n, channels)."""
        return self.sign * samples[:, STREAMS[self.part].labels.index(self.channel)]


class _Reach(Signal):
    """A reach may go any way, so it is followed along the line on which the wrist moves most, away from its start."""

    def of(self, samples: Floats) -> Floats:
        places = samples[:, STREAMS["arm"].columns(["Wrist X", "Wrist Y"])]
        seen = places[np.isfinite(places).all(axis=1)]
        if len(seen) < 2:
            return places[:, 0]
        direction = np.linalg.eigh(np.cov(seen.T))[1][:, -1]
        along = (places - seen[0]) @ direction
        return along if np.nanmean(along) >= 0 else -along


SIGNALS = {
    "index-up": Signal("hand", "Index Bend", -1, 15),
    "index-down": Signal("hand", "Index Bend", 1, 15),
    "thumb": Signal("hand", "Thumb Bend", 1, 15),
    "middle": Signal("hand", "Middle Bend", 1, 15),
    "ring": Signal("hand", "Ring Bend", 1, 15),
    "little": Signal("hand", "Little Bend", 1, 15),
    "open": Signal("hand", "Mean Curl", -1, 15),
    "close": Signal("hand", "Mean Curl", 1, 15),
    "pinch": Signal("hand", "Pinch Distance", -1, 10, near=0.2),  # a hesitant tap hardly opens, and is still one
    "wrist-up": Signal("hand", "Wrist Pitch", 1, 10),
    "wrist-down": Signal("hand", "Wrist Pitch", -1, 10),
    "elbow-bend": Signal("arm", "Elbow Angle", 1, 15),
    "elbow-stretch": Signal("arm", "Elbow Angle", -1, 15),
    "arm-raise": Signal("arm", "Shoulder Angle", 1, 10),
    "reach": _Reach("arm", "Wrist X", 1, 4),
}
