"""The caseload: a row for each patient, those who need a look first."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from recorder.report.words import count
from streams.errors import WingbeatError
from streams.prescription import Prescription
from wingbeat.clinic import orders, trends
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.merging import namesakes
from wingbeat.clinic.pages import render
from wingbeat.clinic.record import Record, labels, read_record
from wingbeat.profiles.profile import Profile


@dataclass(frozen=True)
class _Row:
    label: str
    url: str
    record: Record
    standing: trends.Standing
    prescription: Prescription
    flags: dict[str, tuple[str, ...]]  # each with its reasons

    @property
    def strong_pain(self) -> bool:
        return trends.pain_words(2) in self.flags

    @property
    def put_away(self) -> bool:
        """Archiving is no acknowledgement, and an archived patient may play on at home."""
        return self.record.archived and not self.strong_pain

    @property
    def rank(self) -> tuple[bool, ...]:
        return not self.strong_pain, trends.pain_words(1) not in self.flags, not self.flags


def caseload_html(caseload: Caseload, deadline: float) -> str:
    """New recordings are read until the deadline, and the page says how many are left."""
    (profiles, problems), rows, pending = caseload.profiles(), [], 0
    names = labels(profiles)
    for profile in profiles:
        try:
            glance = caseload.glances.of(profile, date.today(), deadline)
            standing, prescription = glance.standing, glance.prescription
            flags = dict(standing.reasons) | _housekeeping(profile, glance.unreadable, profiles)
        except WingbeatError as error:
            problems.append(str(error))
            continue
        pending += glance.pending
        record = _record(profile, problems)
        rows.append(_Row(names[profile.folder], caseload.url(profile), record, standing, prescription, flags))
    current = sorted((row for row in rows if not row.put_away), key=lambda row: row.rank)
    archived = [row for row in rows if row.put_away]
    return render("caseload", rows=current, archived=archived, problems=problems, pending=pending)


def _record(profile: Profile, problems: list[str]) -> Record:
    try:
        return read_record(profile.folder)
    except WingbeatError as error:
        problems.append(str(error))
        return Record.model_validate({})


def _housekeeping(profile: Profile, unreadable: int, profiles: Sequence[Profile]) -> dict[str, tuple[str, ...]]:
    """The flags that are about files and orders, and not about the patient."""
    found: dict[str, tuple[str, ...]] = {}
    if unreadable:
        found["Unreadable file"] = (f"{count(unreadable, 'file')}, named on the patient's page.",)
    if twins := namesakes(profile, profiles):
        found["Listed twice?"] = (f"{count(len(twins), 'other patient')} of this name, added here.",)
    if failed := tuple(fate.words for fate in orders.fates(profile) if fate.state == "failed"):
        found["Check the controls"] = failed
    return found
