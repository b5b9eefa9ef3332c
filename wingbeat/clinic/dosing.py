"""Reading a typed prescription, and asking before a dose changes by much: that is how a slip of the finger looks."""

from collections.abc import Iterator
from typing import Any

from streams.errors import WingbeatError
from streams.prescription import Limits, Prescription
from streams.programme import Programme
from wingbeat.clinic.numbers import read_fields, written
from wingbeat.clinic.questions import Answers, confirm
from wingbeat.profiles.profile import Profile

LARGE = 2.0  # twice as much, or half
_UNITS = {"repetitions": "repetitions a day", "minutes": "minutes a day", "days_per_week": "days a week"}
Change = tuple[str, float, float]  # what, before, after


def typed_prescription(form: dict[str, Any], answers: Answers | None) -> dict[str, Any]:
    """The prescription's form with its numbers read."""
    limits = {name.removeprefix("limits."): value for name, value in form.items() if name.startswith("limits.")}
    read = {f"limits.{name}": value for name, value in read_fields(Limits, limits, answers, "Limits").items()}
    return read_fields(Prescription, form, answers) | read


def confirm_dose(profile: Profile, prescription: Prescription, programme: Programme, answers: Answers | None) -> None:
    """Ask if what is about to be saved differs much from what the patient has."""
    try:
        changes = list(_changes(profile, programme.folded_into(prescription), programme))
    except WingbeatError:  # saving is how a damaged file is mended
        return
    if not (profile.folder / "prescription.toml").exists():  # a first dose below the default is the usual case
        changes = [(what, before, after) for what, before, after in changes if after > before]
    large = [
        f"{what} from {written(before)} to {written(after)}"
        for what, before, after in changes
        if max(before, after) >= LARGE * min(before, after)
    ]
    if large:
        confirm(f"This is a large change: {'; '.join(large)}. Is that meant?", "Yes, save it", answers)


def _changes(profile: Profile, prescription: Prescription, programme: Programme) -> Iterator[Change]:
    present = profile.prescription()
    for name, unit in _UNITS.items():
        yield unit, getattr(present, name), getattr(prescription, name)
    if len(programme.exercises) < 2:
        return
    earlier = list(profile.programme().exercises)
    for number, exercise in enumerate(programme.exercises, start=1):
        alike = [one for one in earlier if (one.choice, one.level) == (exercise.choice, exercise.level)]
        if alike and exercise not in alike:
            yield f"repetitions of exercise {number}", alike[0].repetitions, exercise.repetitions
            yield f"minutes of exercise {number}", alike[0].minutes, exercise.minutes
