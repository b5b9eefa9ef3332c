"""Asking each driver what is connected. This loads vendors' libraries, so the game calls `devices.detect` instead."""

import os
import queue
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from input.driver import Driver, Unit
from input.registry import DRIVERS, driver_class
from input.running import guarded
from streams.errors import WingbeatError, log
from streams.inlet import describe, search
from streams.matching import Need, handle_of
from streams.model import StreamSpec
from streams.plugins import PluginError
from wingbeat.hardware import suiting
from wingbeat.hardware.devices import LIVE_STREAM, Sighting
from wingbeat.hardware.setups import Entry, Setup
from wingbeat.system import failures

DETECT_VARIABLE = "WINGBEAT_DETECT"  # the devices to look for, with commas; "none" for live streams only
PROBE_SECONDS = 12.0


@dataclass(frozen=True)
class Probe:
    """What one driver found, or why it found nothing. It is `faulty` if the reason lies in the driver's code."""

    device: str
    offers: list[Sighting] = field(default_factory=list)
    problem: str = ""
    faulty: bool = False


def searched_names() -> list[str]:
    """The devices that detection looks for."""
    chosen = os.environ.get(DETECT_VARIABLE, "").lower().replace(",", " ").split()
    return [name for name in DRIVERS.names() if not chosen or name in chosen]


def searched_devices() -> list[Any]:
    """The built-in ones among them, in the form that version 0.1.0 gave to scripts."""
    from input.released import DEVICES

    return [DEVICES[name] for name in searched_names() if name in DEVICES]


def searched_entries(setup: Setup | None = None) -> dict[str, Entry]:
    """The searched devices and those of `setup`, by name, with its settings where it has some."""
    # Unchecked, so that a driver with a setting that has no default fails in its own probe.
    entries = {name: Entry.model_construct(device=name) for name in searched_names()}
    return entries | {entry.device: entry for entry in (setup.use if setup else ())}


def probe(entry: Entry, *, ask_ports: bool = False) -> Probe:
    """Look for one device. With `ask_ports`, gloves are asked for on every serial port."""
    try:
        driver = entry.driver()
        with guarded(type(driver)):
            driver.load()
            units = driver.find_everywhere() if ask_ports else driver.find()
        return Probe(entry.device, _sightings(type(driver), units))
    except WingbeatError as error:
        return Probe(entry.device, problem=str(error), faulty=isinstance(error, PluginError))


def _sightings(driver: type[Driver], units: object) -> list[Sighting]:
    if not isinstance(units, list | tuple) or not all(isinstance(unit, Unit) for unit in units):
        problem = f"The driver {driver.name} ({driver.__module__}) must return a list of Unit from `find`."
        log.error(problem)
        raise PluginError(f"{problem} Correct it, or tell its author.")
    parsers = suiting.for_device(driver, suiting.wanted()) if units else ()
    return [Sighting(driver.name, unit.label, unit.settings, parsers) for unit in units]


def probe_all(setup: Setup | None = None, *, ask_ports: bool = False) -> Iterator[Probe]:
    """Look for all devices at once, with the settings of `setup` where it has some. Yields as they answer."""
    entries = searched_entries(setup)
    answers: queue.Queue[Probe] = queue.Queue()

    def ask(entry: Entry) -> None:
        try:
            answers.put(probe(entry, ask_ports=ask_ports))
        except (Exception, SystemExit) as error:  # without an answer, the device would be blamed for hanging
            log.exception("The search for %s failed", entry.device)
            answers.put(Probe(entry.device, problem=failures.sentence(error), faulty=True))

    for entry in entries.values():
        threading.Thread(target=ask, args=(entry,), name=f"probe {entry.device}", daemon=True).start()
    deadline = time.monotonic() + PROBE_SECONDS
    while entries:
        try:
            answer = answers.get(timeout=max(0.0, deadline - time.monotonic()))
        except queue.Empty:
            answer = Probe(next(iter(entries)), problem="It did not answer. Unplug it and plug it in again.")
            log.warning("The search for %s did not end in time", answer.device)
        if entries.pop(answer.device, None):
            yield answer


def live_offers() -> list[Sighting]:
    """Streams of other programs that some parser can use."""
    with ThreadPoolExecutor(16) as pool:  # a stream that hangs must not delay the others
        specs = [spec for spec in pool.map(_header, search()) if spec and spec.format != "string"]
    if not specs:
        return []
    drivers, wants = _drivers(), suiting.wanted()
    offers = [_live_offer(spec, specs, drivers, wants) for spec in specs]
    return [offer for offer in offers if offer.parsers]


def _header(info: Any) -> StreamSpec | None:
    try:
        return describe(info).spec
    except WingbeatError as error:
        log.warning("A live stream is not offered: %s", error)
        return None


def _drivers() -> list[type[Driver]]:
    drivers = []
    for name in DRIVERS.names():
        with suppress(WingbeatError):  # its own probe tells of a broken one
            drivers.append(driver_class(name))
    return drivers


def _sends(driver: type[Driver], spec: StreamSpec) -> bool:
    return any(suiting.is_named(spec.name, declared) for declared in driver.streams)


def _live_offer(
    spec: StreamSpec, live: list[StreamSpec], drivers: list[type[Driver]], wants: dict[str, Need]
) -> Sighting:
    driver = next((driver for driver in drivers if _sends(driver, spec)), None)
    siblings = [other for other in live if driver and other.name != spec.name and _sends(driver, other)]
    parsers = suiting.for_stream(spec, siblings, driver.parsers if driver else (), wants)
    secondary = driver is not None and not suiting.is_named(spec.name, driver.streams[0])
    handle = handle_of(spec, live)
    return Sighting(LIVE_STREAM, handle, {"stream": handle}, parsers, secondary)
