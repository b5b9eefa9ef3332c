"""The devices that Wingbeat can drive. Importing this loads no driver.

A driver is a module with two functions:
`stream(settings, link)` connects once and sends until `link.stop` is set or it raises `WingbeatError`;
`find(settings, vendor)` lists what is connected, as `Unit`s.
"""

from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from input import settings
from streams.errors import WingbeatError
from streams.files import Stored

EEG_PARSERS = ("brain-switch", "imagery", "mu", "erd")


@dataclass(frozen=True)
class Unit:
    """One connected piece of hardware, and the settings that choose it."""

    label: str
    settings: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Device:
    """`stream` is the name of its main stream, with * as a wildcard."""

    name: str
    title: str
    module: str
    settings: type[Stored]
    stream: str
    parsers: tuple[str, ...]

    def driver(self) -> Any:
        """The driver's module. A library that it lacks affects no other device."""
        try:
            return import_module(f"input.{self.module}")
        except (ImportError, OSError) as error:
            extra = "'wingbeat[brainflow]'" if self.name == "brainflow" else "--force-reinstall wingbeat"
            raise WingbeatError(f"A library could not be loaded ({error}). Run: pip install {extra}") from error


DEVICES = {
    device.name: device
    for device in (
        Device("leap", "Leap Motion", "leap.driver", settings.Leap, "LeapMotion", ("finger",)),
        Device("myo", "Myo armband", "myo.driver", settings.Myo, "MyoEMG", ("emg", "myo-pose", "finger")),
        Device("5dt", "5DT Data Glove", "gloves.fifth", settings.DataGlove, "DataGlove*", ("finger",)),
        Device("cyberglove", "CyberGlove", "gloves.cyberglove", settings.CyberGlove, "CyberGlove*", ("finger",)),
        Device("emotiv", "Emotiv headset", "emotiv.driver", settings.Emotiv, "EmotivEPOC", ("mu", "erd")),
        Device("eego", "ANT Neuro eego", "eego", settings.Eego, "eegoSports", EEG_PARSERS),
        Device("biopac", "Biopac", "biopac", settings.Biopac, "Biopac", ("erd", "imagery")),
        Device("mouse", "USB mouse or IntegraMouse", "mouse", settings.Mouse, "Mouse", ("pointer",)),
        Device("brainflow", "BrainFlow board", "brainflow_board", settings.BrainFlow, "BrainFlow*", EEG_PARSERS),
    )
}


def device_named(name: str) -> Device:
    """The device of this name, in any letter case."""
    if device := DEVICES.get(name.strip().lower()):
        return device
    raise WingbeatError(f"There is no device {name[:40]!r}. Use one of: {', '.join(DEVICES)}.")
