"""What the caseload shows of each patient. It is worked out again only when the day or one of their files changes."""

import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from streams.prescription import Prescription
from wingbeat.clinic import index, trends
from wingbeat.clinic.course import course_of
from wingbeat.clinic.edition import edition
from wingbeat.profiles.profile import Profile


@dataclass(frozen=True)
class Glance:
    """`unreadable` and `pending` are numbers of files."""

    standing: trends.Standing
    prescription: Prescription
    unreadable: int
    pending: int


class Glances:
    """Kept in memory, for as long as the pages run."""

    def __init__(self) -> None:
        self._kept: dict[Path, tuple[object, Glance]] = {}

    def of(self, profile: Profile, today: date, deadline: float) -> Glance:
        """New recordings are read until `time.monotonic()` passes the deadline."""
        # Taken first, so that a file which changes meanwhile is seen the next time.
        state = today, edition(), _stamps(profile.folder), _stamps(profile.sessions)
        if (kept := self._kept.get(profile.folder)) and kept[0] == state:
            return kept[1]
        course = course_of(profile, deadline)
        listing, prescription = course.listing, course.revisions[-1].prescription
        standing = trends.standing(listing.sessions, prescription, today, course)
        glance = Glance(standing, prescription, len(listing.unreadable), listing.pending)
        if not glance.pending:
            self._kept[profile.folder] = state, glance
        return glance


def _stamps(folder: Path) -> dict[str, tuple[int, ...]]:
    """Without the index, which reading changes."""
    stamps: dict[str, tuple[int, ...]] = {}
    for name in os.listdir(folder) if folder.is_dir() else ():  # noqa: PTH208 (a Path for each costs twice the time)
        with suppress(OSError):  # it has just been moved away
            status = os.stat(f"{folder}{os.sep}{name}")  # noqa: PTH116
            stamps[name] = status.st_size, status.st_mtime_ns, status.st_ino
    stamps.pop(index.FILE, None)
    return stamps
