"""A set-up: the devices of a profile with their settings, as a profile section or a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from input.registry import device_named
from streams.errors import WingbeatError
from streams.files import Stored, check_version, read_toml, validate, write_toml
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
            self.checked()
        except WingbeatError as error:
            raise ValueError(str(error).removesuffix(" (correct this and try again).")) from error
        return self

    def checked(self) -> Stored:
        """The settings in full."""
        return validate(device_named(self.device).settings, self.settings, self.device)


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
    known = device_named(device)
    checked = validate(known.settings, settings, f"The settings of {known.name}")
    return Entry(device=known.name, settings=checked.model_dump(mode="json", exclude_unset=True, exclude_none=True))


def parse_pairs(pairs: Sequence[str]) -> dict[str, Any]:
    """NAME=VALUE words as a table."""
    if bad := next((pair for pair in pairs if "=" not in pair), None):
        raise WingbeatError(f"{bad!r} is not a setting. Write it as NAME=VALUE.")
    return dict(pair.split("=", 1) for pair in pairs)


def setup_of(profile: Profile) -> Setup:
    """The devices that a profile lists."""
    return profile.section(SECTION, Setup)


def read_setup(path: Path) -> Setup:
    """Load a set-up file."""
    data = read_toml(path)
    check_version(data, 1, path)
    setup = validate(Setup, data, path)
    if not setup.use:
        raise WingbeatError(f"{path} lists no device. Save it again with `wingbeat setup save`.")
    return setup


def write_setup(path: Path, setup: Setup) -> None:
    """Save a set-up file. It never replaces a file of another kind."""
    if path.exists():
        try:
            read_setup(path)
        except WingbeatError as error:
            raise WingbeatError(f"{path} exists and is not a set-up. Choose another name.") from error
    write_toml(path, setup)
