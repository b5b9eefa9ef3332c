"""What the screens need to know of the camera, and of the side that a sensor follows."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field

from game.app.host import Host, Offer


@dataclass(frozen=True)
class CameraState:
    """`hint` is one of the driver's, such as "too-dark". `problem` is in English, and has its remedy."""

    on: bool = False  # it is filming
    part: str = "hand"
    side: str = "right"
    hint: str = ""
    problem: str = ""
    fetched: float | None = None  # the share of the models, while they are being downloaded
    offline: bool = False  # that download has failed
    resting: bool = False  # it is off until a key wakes it, as nobody was there


@dataclass(frozen=True, eq=False)
class CameraPicture:
    """A mirrored picture. Each bone is a pair of places, as shares of it from the top left."""

    jpeg: bytes = field(repr=False)
    bones: tuple[tuple[tuple[float, float], tuple[float, float]], ...] = ()


class Eyes:
    """Those of a host that has no camera. `wingbeat/playing/eyes.py` has the real ones."""

    def state(self) -> CameraState | None:
        """None unless the camera is in use, or on its way to it."""
        return None

    def picture(self) -> CameraPicture | None:
        """The newest one. Pictures are made only while this keeps being called."""
        return None

    def compensation(self) -> str:
        """Call it each frame of play. "lean" or "shrug" when one has just begun, else empty."""
        return ""

    def films(self, offer: Offer | None = None) -> bool:
        """Whether this offer needs the camera; with none, whether the controls in use do."""
        return False

    def agreed(self) -> bool:
        """Whether this patient has agreed to the camera on this computer."""
        return False

    def agree(self, yes: bool) -> None:
        """Keep the patient's yes, or take it back."""

    def rest(self, resting: bool) -> None:
        """Turn an agreed camera off for now, or let it run again."""

    def needs_side(self, offer: Offer | None = None) -> bool:
        """Whether this offer's sensor, or else one in use, can tell the sides apart and has not been given one."""
        return False

    def choose_side(self, side: str, offer: Offer | None = None) -> None:
        """Give it "left" or "right"."""

    def forget_side(self, offer: Offer) -> None:
        """Undo `choose_side`."""

    def trying(self, offer: Offer) -> AbstractContextManager[None]:
        """Within this, an agreed camera that the offer needs is on, although nothing is calibrated for it."""
        return nullcontext()


def eyes_of(host: Host) -> Eyes:
    """A host need not have any."""
    return getattr(host, "eyes", None) or Eyes()
