"""A set-up: the devices of a profile with their settings, as a profile section or a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from input.driver import Driver, DriverSettings
from input.registry import driver_class
from input.running import guarded
from streams.drills import Choice
from streams.errors import WingbeatError
from streams.files import Stored, check_version, read_toml, validate, write_toml
from streams.pairs import parse_pairs
from wingbeat.profiles.profile import Profile, home

SECTION = "devices"


def vendor_folder() -> Path:
    """Where this computer keeps vendor libraries and credentials, apart from every profile."""
    return home() / "vendor"


class Entry(Stored):
    """One device. `settings` holds only what differs from the defaults."""

    device: str
    settings: dict[str, Any] = Field(default_factory=dict)

    @field_validator("device")
    @classmethod
    def _plain(cls, name: str) -> str:
        return name.strip().lower()

    @model_validator(mode="after")
    def _known(self) -> Self:
        try:
            driver_class(self.device)
        except WingbeatError:
            return self  # told when it is used: a missing plug-in must not stop the other devices, or its own removal
        try:
            self.checked()
        except WingbeatError as error:
            raise ValueError(str(error).removesuffix(" (correct this and try again).")) from error
        return self

    def checked(self) -> DriverSettings:
        """The settings in full."""
        return _checked(driver_class(self.device), self.settings, self.device)

    def driver(self) -> Driver:
        """The device's driver with these settings, not yet connected."""
        driver = driver_class(self.device)
        with guarded(driver):
            return driver(self.checked(), vendor_folder())


class Setup(Stored):
    """At most one entry a device: one glove driver serves both hands."""

    version: Literal[1] = 1
    use: tuple[Entry, ...] = ()

    @model_validator(mode="after")
    def _once_each(self) -> Self:
        names = [entry.device for entry in self.use]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f"{twice} is listed twice; remove one")
        return self

    def without(self, device: str) -> "Setup":
        """This set-up less one device."""
        return Setup(use=tuple(entry for entry in self.use if entry.device != device))

    def including(self, entry: Entry) -> "Setup":
        """This set-up with a device added or replaced."""
        return Setup(use=(*self.without(entry.device).use, entry))


def entry_of(device: str, settings: dict[str, Any]) -> Entry:
    """A checked entry, with its settings in their proper types."""
    known = driver_class(device)
    checked = _checked(known, settings, f"The settings of {known.name}")
    return Entry(device=known.name, settings=checked.model_dump(mode="json", exclude_unset=True, exclude_none=True))


def typed_settings(device: str, pairs: Sequence[str]) -> dict[str, Any]:
    """What was given with `--set`, as settings of this device."""
    driver = driver_class(device)
    with guarded(driver):
        return parse_pairs(pairs, driver.Settings)


def _checked(driver: type[Driver], settings: dict[str, Any], place: str) -> DriverSettings:
    with guarded(driver):  # its validators are the driver's code too
        return validate(driver.Settings, settings, place)


def setup_of(profile: Profile) -> Setup:
    """The devices that a profile lists."""
    return profile.section(SECTION, Setup)


def aimed(setup: Setup, choice: Choice) -> Setup:
    """The set-up for one movement and side. What is stored stays as it is, for the patient's usual control."""
    if not choice.drill:
        return setup
    aims: dict[str, dict[str, str]] = {
        "camera": {"side": choice.side, "part": choice.drill.part},
        "leap": {"hand": choice.side},
    }
    entries = []
    for entry in setup.use:
        changes = {name: value for name, value in aims.get(entry.device, {}).items() if value}
        entries.append(entry.model_copy(update={"settings": entry.settings | changes}))
    return Setup(use=tuple(entries))


def read_setup(path: Path) -> Setup:
    """Load a set-up file."""
    data = read_toml(path)
    check_version(data, 1, path)
    setup = validate(Setup, data, path)
    if not setup.use:
        raise WingbeatError(f"{path} lists no device. Save it again with `wingbeat setup save`.")
    for entry in setup.use:
        try:
            entry.checked()
        except WingbeatError as error:
            raise WingbeatError(f"{path}: {error}") from error
    return setup


def write_setup(path: Path, setup: Setup) -> None:
    """Save a set-up file. It never replaces a file of another kind."""
    if path.exists():
        try:
            read_setup(path)
        except WingbeatError as error:
            raise WingbeatError(f"{path} exists and is not a set-up. Choose another name.") from error
    write_toml(path, setup)
