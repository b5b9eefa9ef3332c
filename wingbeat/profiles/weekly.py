"""The weekly checks that a profile keeps, for the patient's bests. The clinic reads them from the sessions."""

from collections.abc import Sequence
from typing import Literal

from streams.files import Stored, check_version, read_json, validate, write_atomic
from streams.weekly import WeeklyCheck
from wingbeat.profiles.profile import Profile

FILE = "checks.json"


class _Checks(Stored):
    version: Literal[1] = 1
    checks: tuple[WeeklyCheck, ...] = ()


def read_checks(profile: Profile) -> list[WeeklyCheck]:
    """Oldest first."""
    if not (path := profile.folder / FILE).exists():
        return []
    data = read_json(path)
    check_version(data, 1, path)
    return list(validate(_Checks, data, path).checks)


def add_checks(profile: Profile, checks: Sequence[WeeklyCheck]) -> None:
    """Keep these too."""
    write_atomic(profile.folder / FILE, _Checks(checks=(*read_checks(profile), *checks)).model_dump_json(indent=1))
