"""The gloves' bytes to samples. Pure."""

import re
import struct
from math import nan

from streams.catalog import CYBERGLOVE_LABELS

_FINGERS = ("Thumb", "Index", "Middle", "Ring", "Pinky")
FIVE_LABELS = (*_FINGERS, "Roll", "Pitch", "Gesture")
FOURTEEN_LABELS = (
    "Thumb Near", "Thumb Far", "Thumb/Index", "Index Near", "Index Far", "Index/Middle",
    "Middle Near", "Middle Far", "Middle/Ring", "Ring Near", "Ring Far", "Ring/Pinky", "Pinky Near", "Pinky Far",
    "Thumb/Palm", "Wrist Bend", "Roll", "Pitch", "Gesture",
)  # fmt: skip
CYBER_LABELS = {
    22: CYBERGLOVE_LABELS,
    18: tuple(label for label in CYBERGLOVE_LABELS if label == "Thumb Far" or not label.endswith(" Far")),
}
FULL_SCALE = 4096


class Framer:
    """Cuts a byte stream into frames, whatever the chunking, and finds its place again after damage.

    `frame` must match within `window` bytes. Out of step, `proof` must match too, within `proof_window`.
    `skipped` counts each stretch of bytes that was thrown away.
    """

    def __init__(self, frame: bytes, window: int, proof: bytes = b"", proof_window: int = 0) -> None:
        self._frame, self._proof = re.compile(frame, re.DOTALL), re.compile(proof, re.DOTALL)
        self._window, self._proof_window = window, max(window, proof_window)
        self._buffer = b""
        self._in_step = self._skipping = False
        self.skipped = 0

    def feed(self, data: bytes) -> list[bytes]:
        """The frames that `data` completes."""
        buffer, at, frames = self._buffer + data, 0, []
        while len(buffer) >= (end := at + (self._window if self._in_step else self._proof_window)):
            match = self._frame.match(buffer, at, end)
            if match and (self._in_step or self._proof.match(buffer, at, end)):
                frames.append(match[0])
                at, self._in_step, self._skipping = match.end(), True, False
            else:
                self.skipped += not self._skipping
                at, self._in_step, self._skipping = at + 1, False, True
        self._buffer = buffer[at:]
        return frames


def cyber_framer(sensors: int) -> Framer:
    """`S`, the sensors, 00. `S` is also a sensor value but 00 is not, so the end and the length decide."""
    return Framer(rb"S[^\x00]{%d}\x00" % sensors, sensors + 2)


def cyber(frame: bytes) -> list[float]:
    """Raw counts."""
    return list(frame[1:-1])


def five_framer() -> Framer:
    """80 and eight bytes, on some units one more. 80 is also a value and the checksum's rule is not published,
    so a frame counts once the next begins, and three in a row are needed to get in step."""
    proof = rb"(?:\x80.{8}){3}\x80|(?:\x80.{8}[\x55\x01\x40]){3}\x80"
    return Framer(rb"\x80.{8}[\x55\x01\x40]?(?=\x80)", 11, proof, 31)


def five(frame: bytes, reverse: bool = False) -> list[float]:
    """An old five-sensor frame in the order of `FIVE_LABELS`."""
    fingers = frame[5:0:-1] if reverse else frame[1:6]
    return [*fingers, frame[7], frame[6], nan]


def sixteen_framer() -> Framer:
    """Data (`<D`) and info (`<I`) frames of the old 16-sensor glove."""
    return Framer(rb"(?:<D.{34}|<I.{5})(?=<[DI])", 38)


def sixteen(frame: bytes) -> list[float]:
    """A data frame in the order of `FOURTEEN_LABELS`."""
    return [*struct.unpack_from(">16H", frame, 2), nan, nan, nan]


def ultra(report: bytes, sensors: int) -> list[float]:
    """A USB report of the 5 or 14 Ultra. Raises ValueError if it is damaged."""
    if len(report) != 64:
        raise ValueError("a report has 64 bytes")
    slots = struct.unpack_from(">14H", report)
    values = slots[::3] if sensors == 5 else slots
    if max(values) > FULL_SCALE:
        raise ValueError("a value is past full scale")
    return [*values, *[nan] * (3 if sensors == 5 else 5)]
