"""Drivers by name."""

import inspect

from input.driver import Driver, DriverSettings
from streams.model import StreamSpec
from streams.plugins import PluginError, Registry

DRIVERS = Registry[Driver](
    "wingbeat.devices",
    "device",
    Driver,
    first=("leap", "myo", "5dt", "cyberglove", "emotiv", "eego", "biopac", "mouse", "brainflow", "camera"),
)


def driver_class(name: str) -> type[Driver]:
    """Import one driver, named in any letter case. A broken plug-in affects only those who use it."""
    driver, name = DRIVERS.load(name), name.strip().lower()
    if lack := _lack(driver, name):
        raise PluginError(f"The device {name} ({DRIVERS.targets()[name]}) must {lack}. Correct it, or tell its author.")
    return driver


def _lack(driver: type[Driver], name: str) -> str:
    """What the class must still do to keep the contract."""
    streams = getattr(driver, "streams", None)
    if getattr(driver, "name", None) != name:
        return f'set name = "{name}", as in its entry point'
    if not getattr(driver, "title", None):
        return "set `title`"
    if not (streams and isinstance(streams, tuple | list) and all(isinstance(spec, StreamSpec) for spec in streams)):
        return "set `streams` to a tuple of StreamSpec"
    if isinstance(driver.parsers, str):
        return "set `parsers` to a tuple of names"
    if not (isinstance(driver.Settings, type) and issubclass(driver.Settings, DriverSettings)):
        return "set `Settings` to a subclass of wingbeat.DriverSettings"
    if inspect.isabstract(driver):
        return "define " + " and ".join(f"`{method}`" for method in sorted(driver.__abstractmethods__))
    return ""
