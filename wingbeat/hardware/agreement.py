"""A patient's yes to a device that films. It holds for one profile on one computer, until it is taken back.

It is a file of its own in the profile's folder, so no set-up and no bundle carries it, and deleting the patient
deletes it. It names the computer and the folder, so a copy of the profile has not agreed.
"""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Literal

from input.driver import Driver
from streams import lsl
from streams.errors import WingbeatError
from streams.files import Stored, read_toml, validate, write_toml
from wingbeat.profiles.profile import Profile

NOT_AGREED = "The camera stays off until you agree to it in the game."
Bar = Callable[[type[Driver]], str | None]  # why a device must stay off, which may be empty; None if it may run


class Agreement(Stored):
    """What the file holds."""

    version: Literal[1] = 1
    place: str
    day: date


def agree(profile: Profile, device: str) -> None:
    """Keep the patient's yes."""
    write_toml(_file(profile, device), Agreement(place=_place(profile), day=date.today()))


def take_back(profile: Profile, device: str) -> None:
    """Forget it. Each running Wingbeat then turns the device off."""
    try:
        _file(profile, device).unlink(missing_ok=True)
    except OSError as error:
        raise WingbeatError(f"{error.filename} could not be deleted: {error.strerror}. Delete it by hand.") from error


def has_agreed(profile: Profile, device: str) -> bool:
    """A missing or damaged file is a no."""
    file = _file(profile, device)
    try:
        return file.exists() and validate(Agreement, read_toml(file), file).place == _place(profile)
    except (WingbeatError, OSError):
        return False


def unless_agreed(profile: Profile, needed: Callable[[type[Driver]], bool] = lambda driver: True) -> Bar:
    """Lets a device run while it is `needed` and this patient has agreed."""

    def bar(driver: type[Driver]) -> str | None:
        if not needed(driver):
            return ""
        return None if has_agreed(profile, driver.name) else NOT_AGREED

    return bar


def _file(profile: Profile, device: str) -> Path:
    return profile.folder / f"agreed-{device}.toml"


def _place(profile: Profile) -> str:
    return lsl.place_tag(profile.folder.resolve() / profile.id)
