"""Whether the screens are read aloud. It is a section of its own: the first release refuses a new preference."""

from typing import Literal

from streams.errors import WingbeatError
from streams.files import Stored
from wingbeat.profiles.profile import Profile

SECTION = "speech"
_ANSWERS = {"": None, "on": True, "off": False}


class Speech(Stored):
    """`prescribed` is the therapist's last word on it. The patient may change `on` afterwards."""

    version: Literal[1] = 1
    on: bool = False
    prescribed: bool | None = None


def speech_of(profile: Profile) -> Speech:
    """As it is stored."""
    return profile.section(SECTION, Speech)


def switch_speech(profile: Profile, on: bool) -> None:
    """The patient's own choice."""
    profile.save_section(SECTION, speech_of(profile).model_copy(update={"on": on}))


def prescribe_speech(profile: Profile, wish: bool | None) -> bool:
    """The therapist's choice; None leaves it to the patient. Returns whether it is new, for only then does it count."""
    stored = speech_of(profile)
    if wish != stored.prescribed:
        profile.save_section(SECTION, Speech(version=1, on=stored.on if wish is None else wish, prescribed=wish))
    return wish != stored.prescribed


def wish_in(answer: object) -> bool | None:
    """The answer of the therapist's form."""
    if not isinstance(answer, str) or answer not in _ANSWERS:
        raise WingbeatError("Reading aloud is on, off, or left to the patient. Choose one of these.")
    return _ANSWERS[answer]
