"""Asking each driver what is connected. This loads the drivers, so the game calls `devices.detect` instead."""

import os
import queue
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from input.registry import DEVICES, EEG_PARSERS, Device
from streams.errors import WingbeatError
from streams.inlet import search
from wingbeat.hardware.devices import LIVE_STREAM, Sighting
from wingbeat.hardware.setups import Entry, Setup, vendor_folder

DETECT_VARIABLE = "WINGBEAT_DETECT"  # the devices to look for, with commas; "none" for live streams only
PROBE_SECONDS = 12.0
_PARSERS_BY_TYPE = {"eeg": EEG_PARSERS, "emg": ("emg",), "hand": ("finger",), "glove": ("finger",)}


@dataclass(frozen=True)
class Probe:
    """What one driver found, or why it found nothing."""

    device: str
    offers: list[Sighting] = field(default_factory=list)
    problem: str = ""


def searched_devices() -> list[Device]:
    """The devices that detection looks for."""
    chosen = os.environ.get(DETECT_VARIABLE, "").lower().replace(",", " ").split()
    return [device for device in DEVICES.values() if not chosen or device.name in chosen]


def probe(entry: Entry, *, ask_ports: bool = False) -> Probe:
    """Look for one device. With `ask_ports`, gloves are asked for on every serial port."""
    device = DEVICES[entry.device]
    try:
        settings = entry.checked()
        if ask_ports and getattr(settings, "ports", None) == ():
            from input.gloves.serial_line import all_ports

            settings = settings.model_copy(update={"ports": all_ports()})
        units = device.driver().find(settings, vendor_folder())
    except (WingbeatError, OSError) as error:
        return Probe(device.name, problem=str(error))
    return Probe(device.name, [Sighting(device.name, unit.label, unit.settings, device.parsers) for unit in units])


def probe_all(setup: Setup | None = None, *, ask_ports: bool = False) -> Iterator[Probe]:
    """Look for all devices at once, with the settings of `setup` where it has some. Yields as they answer."""
    entries = {device.name: Entry(device=device.name) for device in searched_devices()}
    entries |= {entry.device: entry for entry in (setup.use if setup else ())}
    answers: queue.Queue[Probe] = queue.Queue()
    for entry in entries.values():
        threading.Thread(target=lambda e=entry: answers.put(probe(e, ask_ports=ask_ports)), daemon=True).start()
    deadline = time.monotonic() + PROBE_SECONDS
    while entries:
        try:
            answer = answers.get(timeout=max(0.0, deadline - time.monotonic()))
        except queue.Empty:
            answer = Probe(next(iter(entries)), problem="It did not answer. Unplug it and plug it in again.")
        if entries.pop(answer.device, None):
            yield answer


def live_offers() -> list[Sighting]:
    """Streams of other programs that some parser can use."""
    offers = []
    for info in search():
        known = (device.parsers for device in DEVICES.values() if fnmatchcase(info.name(), device.stream))
        if parsers := next(known, _PARSERS_BY_TYPE.get(info.type().casefold(), ())):
            offers.append(Sighting(LIVE_STREAM, info.name(), {"stream": info.name()}, parsers))
    return offers
