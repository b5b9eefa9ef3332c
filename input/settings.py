"""What can be set for each device.

Settings travel between computers in profiles and set-ups. So none of them names a file, a library or a program,
and none can send credentials to another host.
"""

import os
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from input.driver import DriverSettings
from streams.files import listed

LEAP_PORT_VARIABLE = "WINGBEAT_LEAP_PORT"
CORTEX_PORT_VARIABLE = "WINGBEAT_CORTEX_PORT"


def _any_base(value: Any) -> Any:
    return int(value, 16) if isinstance(value, str) and value.lower().startswith("0x") else value


def _port(variable: str, default: int) -> Any:
    return Field(default_factory=lambda: os.environ.get(variable) or default, ge=1, le=65535, validate_default=True)


_SERIAL = r"(?i:COM)\d{1,3}|/dev/(tty|cu\.|rfcomm|pts/|serial/by-(id|path)/)[\w.:+-]+"
SerialPorts = Annotated[tuple[Annotated[str, Field(pattern=f"^({_SERIAL})$")], ...], BeforeValidator(listed)]
Word = Annotated[str, Field(pattern=r"^[\w .:-]{0,64}$")]
Labels = Annotated[tuple[Word, ...], BeforeValidator(listed), Field(max_length=256)]
UsbId = Annotated[int, BeforeValidator(_any_base), Field(ge=0, le=0xFFFF)]


class Leap(DriverSettings):
    source: Literal["auto", "service", "leapc"] = "auto"
    port: int = _port(LEAP_PORT_VARIABLE, 6437)
    hand: Literal["any", "left", "right", "both"] = "any"
    frames: bool = False  # also send `LeapMotionFrame`, about 0.5 MB a second


class Camera(DriverSettings):
    side: Literal["left", "right"] = "right"
    part: Literal["hand", "arm"] = "hand"
    number: int | None = Field(None, ge=0, le=255)  # the first camera if not set
    mirrored: bool = False  # the camera sends a mirror image, which would swap the sides


class Myo(DriverSettings):
    address: Word = ""  # empty takes the first armband heard
    buzz: bool = True


class DataGlove(DriverSettings):
    serial: Word = ""  # empty streams every USB glove
    ports: SerialPorts = ()
    model: Literal["5", "5-wireless", "16"] = "5"  # of the gloves on `ports`
    baud: int | None = Field(None, ge=300, le=1_000_000)
    reverse_left: bool = False


class CyberGlove(DriverSettings):
    ports: SerialPorts = ()
    baud: int = Field(115200, ge=300, le=1_000_000)
    rate: int = Field(100, ge=10, le=150)


class Emotiv(DriverSettings):
    source: Literal["auto", "cortex", "pro"] = "auto"
    port: int = _port(CORTEX_PORT_VARIABLE, 6868)
    headset: Word = ""


class Eego(DriverSettings):
    serial: Word = ""
    rate: int = Field(500, ge=500, le=16384)
    channels: int | None = Field(None, ge=1, le=256)  # the first so many; all if not set
    labels: Labels = ()  # the cap's electrodes, in the amplifier's order


class Biopac(DriverSettings):
    type: int = Field(103, ge=100, le=199)
    link: Literal["usb", "udp"] = "usb"
    rate: int = Field(200, ge=1, le=20000)
    channels: Annotated[tuple[Annotated[int, Field(ge=1, le=16)], ...], BeforeValidator(listed)] = Field(
        (1,), min_length=1
    )
    labels: Labels = ()
    signal: Literal["EEG", "EMG", "ECG", "EOG"] = "EEG"
    scale: float = Field(1.0, gt=0)
    unit: Word = "unknown"


class BrainFlow(DriverSettings):
    board: Word | int = ""  # BrainFlow's number or name
    serial_port: str = Field("", pattern=f"^({_SERIAL}|)$")
    mac_address: Word = ""
    serial_number: Word = ""
    ip_address: Word = ""
    ip_port: int = Field(0, ge=0, le=65535)
    labels: Labels = ()


class Mouse(DriverSettings):
    source: Literal["auto", "usb", "pointer"] = "auto"
    vendor: UsbId = 0x0547
    product: UsbId = 0x1028
    endpoint: UsbId | None = None  # read from the descriptors if not set
    boot: bool = True
    swap_buttons: bool = False
    release_seconds: float = Field(5, ge=1, le=30)  # a button held this long gives the pointer back
