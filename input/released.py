"""The built-in drivers as version 0.1.0 offered them to scripts: a table of modules.

A row that a script adds or replaces is used in that script's process.
"""

from dataclasses import dataclass
from typing import Any

from input.built_in import ModuleDriver, driver_module
from input.driver import Driver, DriverSettings
from input.link import Link
from input.registry import DRIVERS, driver_class
from input.running import drive
from streams.errors import WingbeatError
from streams.files import Stored
from streams.model import StreamSpec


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
        """The module with `find(settings, vendor)` and `stream(settings, link)`."""
        own = _BY_MODULE.get(self.module)
        return own.work() if own else driver_module(self.module)


_BY_MODULE = {cls.module: cls for cls in map(driver_class, DRIVERS.built_in()) if issubclass(cls, ModuleDriver)}
DEVICES = {
    cls.name: Device(cls.name, cls.title, cls.module, cls.Settings, cls.streams[0].name, cls.parsers)
    for cls in _BY_MODULE.values()
}
_AS_SHIPPED = dict(DEVICES)


def device_named(name: str) -> Device:
    """The device of this name, in any letter case."""
    if device := DEVICES.get(name.strip().lower()):
        return device
    raise WingbeatError(f"There is no device {name[:40]!r}. Use one of: {', '.join(DEVICES)}.")


def run(device: Device, settings: Any, link: Link, wait: float | None = None) -> None:
    """`input.running.drive` for a `Device`."""
    drive(_as_driver(device)(settings, link.vendor), link, wait)


def _as_driver(device: Device) -> type[Driver]:
    """What a row does not say comes from the built-in driver of its module, if there is one."""
    base = _BY_MODULE.get(device.module, ModuleDriver)
    streams = getattr(base, "streams", ())
    if not streams or streams[0].name != device.stream:
        streams = (StreamSpec(device.stream, "", 0, ()),)
    settings = device.settings
    if not issubclass(settings, DriverSettings):
        settings = type(settings.__name__, (settings, DriverSettings), {"__module__": settings.__module__})
    members = {
        "__module__": __name__,
        "name": device.name,
        "title": device.title,
        "module": device.module,
        "Settings": settings,
        "streams": streams,
        "parsers": device.parsers,
        "work": staticmethod(device.driver),
    }
    return type("Tabled", (base,), members)


def _changed_rows() -> dict[str, type[Driver]]:
    return {name: _as_driver(device) for name, device in DEVICES.items() if device is not _AS_SHIPPED.get(name)}


DRIVERS.from_script = _changed_rows
