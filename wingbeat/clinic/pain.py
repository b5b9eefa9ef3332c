"""Reports of strong pain, which stay flagged until the therapist has acknowledged each."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

from filelock import FileLock
from pydantic import AwareDatetime

from recorder.analysis.summary import Summary
from streams.files import Stored, check_version, read_json, validate, write_atomic
from wingbeat.clinic.counting import are_copies

FILE = "acknowledged.json"
STRONG = 2


class Acknowledgement(Stored):
    """`session` is the recording's start, which stays the same when its file is renamed.

    It names one report and no period, so an older one that arrives later on the stick is still flagged.
    """

    session: datetime
    on: AwareDatetime


class _Acknowledged(Stored):
    version: Literal[1] = 1
    pain: tuple[Acknowledgement, ...]


class PainReport(NamedTuple):
    """One answer of strong pain, and when it was acknowledged."""

    session: Summary
    acknowledged: datetime | None


def pain_reports(sessions: Sequence[Summary], acknowledged: Sequence[Acknowledgement]) -> list[PainReport]:
    """Oldest first. Give all sessions, counted or not; a report that two recorders hold is there once."""
    dates = {one.session: one.on for one in acknowledged}
    reports: list[PainReport] = []
    for session in sessions:
        if (session["pain"] or 0) >= STRONG:
            report = PainReport(session, dates.get(session["when"]))
            if not reports or not _same_answer(reports[-1].session, session):
                reports.append(report)
            elif not reports[-1].acknowledged:
                reports[-1] = report
    return reports


def _same_answer(one: Summary, other: Summary) -> bool:
    """A recording of several sessions may hold a second answer."""
    return are_copies(one, other) and max(len(copy.get("plays", ())) for copy in (one, other)) <= 1


def read_acknowledged(folder: Path) -> list[Acknowledgement]:
    """Those of the patient with this folder."""
    if not (path := folder / FILE).exists():
        return []
    data = read_json(path)
    check_version(data, 1, path)
    return list(validate(_Acknowledged, data, path).pain)


def add_acknowledged(folder: Path, more: Sequence[Acknowledgement]) -> None:
    """Keep these too. A report keeps the date on which it was first acknowledged."""
    with FileLock(folder / ".acknowledged.lock"):
        kept = {one.session: one for one in [*more, *read_acknowledged(folder)]}
        write_atomic(folder / FILE, _Acknowledged(pain=tuple(kept.values())).model_dump_json(indent=1))
