"""The built-in drivers as version 0.1.0 offered them to scripts: a table of modules. Wingbeat does not use it."""

from dataclasses import dataclass
from typing import Any

from input.built_in import ModuleDriver, driver_module
from input.link import Link
from input.registry import DRIVERS, driver_class
from input.running import drive
from streams.errors import WingbeatError
from streams.files import Stored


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


def device_named(name: str) -> Device:
    """The device of this name, in any letter case."""
    if device := DEVICES.get(name.strip().lower()):
        return device
    raise WingbeatError(f"There is no device {name[:40]!r}. Use one of: {', '.join(DEVICES)}.")


def run(device: Device, settings: Any, link: Link, wait: float | None = None) -> None:
    """`input.running.drive` for a `Device`."""

    class Tabled(ModuleDriver):
        name, title = device.name, device.title

        @classmethod
        def work(cls) -> Any:
            return device.driver()

    drive(Tabled(settings, link.vendor), link, wait)
