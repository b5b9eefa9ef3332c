"""The sensors that `movements.toml` names: their streams, and the channels that belong to each movement."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase

from streams.model import StreamSpec, plain_label


@dataclass(frozen=True)
class Sensor:
    """`streams` are its stream for the hand and, if that is another, for the arm. `parser` is the usual one."""

    name: str
    title: str
    device: str  # its driver
    streams: tuple[str, ...]
    parser: str = "finger"

    def stream(self, part: str) -> str:
        """The name of its stream while it tracks the "hand" or the "arm"."""
        return self.streams[-1 if part == "arm" else 0]


# The first that can see a movement is preferred.
SENSORS = {
    sensor.name: sensor
    for sensor in (
        Sensor("cyberglove", "CyberGlove", "cyberglove", ("CyberGlove*",)),
        Sensor("glove", "data glove", "5dt", ("DataGlove*",)),
        Sensor("leap", "Leap Motion", "leap", ("LeapMotion",)),
        Sensor("myo-motion", "Myo motion", "myo", ("MyoOrientation",)),
        Sensor("camera", "camera", "camera", ("CameraHand", "CameraArm")),
        Sensor("emg", "Myo muscles", "myo", ("MyoEMG",), "emg"),
        Sensor("mouse", "mouse", "mouse", ("Mouse",), "pointer"),
    )
}
ARM_STREAMS = ("MyoOrientation", "CameraArm")  # they show nothing of the hand

_JOINT = r"( (proximal|distal|metacarpal|near|middle|far|bend))?"  # a glove of five sensors names only the finger
_FOUR_FINGERS = rf"(index|middle|ring|pinky|little){_JOINT}"
# Plain labels, as patterns. The Myo's `roll` and `pitch` are the forearm's; no hand's sensor is asked for those two.
_CHANNELS = {
    ("index-up", "index-down"): f"index{_JOINT}",
    ("thumb",): f"thumb{_JOINT}",
    ("middle",): f"middle{_JOINT}",
    ("ring",): f"ring{_JOINT}",
    ("little",): f"(pinky|little){_JOINT}",
    ("open", "close"): _FOUR_FINGERS,
    ("pinch",): f"(thumb|index){_JOINT}",
    ("wrist-up", "wrist-down"): "hand pitch|wrist pitch|wrist flexion",
    ("palm-up", "palm-down"): "hand roll|roll",
    ("elbow-bend", "elbow-stretch"): "elbow angle|pitch",
    ("arm-raise",): "shoulder angle|pitch",
}
_PINCH_DISTANCE = "pinch distance"


def sensor_of(stream: str) -> str:
    """The sensor that sends a stream of this name; empty for any other."""
    for sensor in SENSORS.values():
        if any(fnmatchcase(stream.casefold(), name.casefold()) for name in sensor.streams):
            return sensor.name
    return ""


def side_of(spec: StreamSpec) -> str:
    """The side that a camera tracks or a glove is made for; empty if the header does not say."""
    side = (spec.meta.get("side") or spec.meta.get("hand") or "").casefold()
    return side if side in ("left", "right") else ""


def channels_of(movement: str, spec: StreamSpec, side: str = "") -> tuple[str, ...]:
    """The channels that show this movement and not the body's ways around it. Of two hands, those of `side`."""
    pattern = next((pattern for names, pattern in _CHANNELS.items() if movement in names), None)
    if movement == "pinch" and spec.has([_PINCH_DISTANCE]):
        pattern = _PINCH_DISTANCE
    if pattern is None:
        return ()
    return tuple(label for label in spec.labels if re.fullmatch(f"({side} )?({pattern})", plain_label(label)))
