"""One patient's workbook, and the names of the files that are made for them."""

from collections.abc import Sequence
from datetime import date

from recorder.export.workbook import Row, Sheet, checks_sheet, movements_sheet, sessions_sheet, xlsx_bytes
from wingbeat.clinic.course import TherapyCourse
from wingbeat.clinic.record import Record, number_of, read_record
from wingbeat.profiles.profile import Profile, safe_name
from wingbeat.system import privacy

EXERCISE_COLUMNS = (
    "started", "exercise", "movement", "side", "sensor", "repetitions", "attempts", "gave_command", "range", "unit",
    "channel", "recalibrated", "file",
)  # fmt: skip
_NAME_BYTES = 150  # of the 255 that a file's name may have


def file_name(profile: Profile, what: str) -> str:
    """Such as "Ann Lee 4711 sessions.xlsx". The record number tells namesakes apart."""
    parts = filter(None, (profile.name, number_of(profile)))
    whose = " ".join(map(safe_name, parts)).encode(errors="replace")[:_NAME_BYTES].decode(errors="ignore")
    privacy.hide(whose)
    return f"{whose} {what}"


def patient_workbook(profile: Profile, course: TherapyCourse, movements: Sequence[Row] | None = None) -> bytes:
    """Every recording has a row, and `counted` marks those behind the pages' figures."""
    record, counted = read_record(profile.folder), {session["file"] for session in course.sessions}
    sessions = [session | {"counted": session["file"] in counted} for session in course.listing.sessions]
    sheets = [sessions_sheet(sessions, ["counted"]), _exercises(course)]
    if movements is not None:
        sheets.append(movements_sheet([row for row in movements if row["file"] in counted]))
    scores = Sheet("Scores", ("day", "name", "value"), [dict(score) for score in record.scores])
    return xlsx_bytes([*sheets, checks_sheet(course.heeded), scores, _patient(profile, record, course)])


def session_workbook(profile: Profile, movements: Sequence[Row]) -> bytes:
    """The movements of one recording."""
    return xlsx_bytes([movements_sheet(movements), _patient(profile, read_record(profile.folder))])


def _exercises(course: TherapyCourse) -> Sheet:
    rows: list[Row] = []
    for series in course.series:
        names, recalibrations = vars(series) | {"exercise": series.title}, series.recalibrations
        for point in series.points:
            own = {"started": point.when, "range": point.size, "recalibrated": point in recalibrations}
            rows.append(names | point._asdict() | own)
    return Sheet("Exercises", EXERCISE_COLUMNS, sorted(rows, key=lambda row: row["started"]))


def _patient(profile: Profile, record: Record, course: TherapyCourse | None = None) -> Sheet:
    row: dict[str, object] = {
        "name": profile.name,
        "record_number": record.number,
        "affected_side": record.side,
        "goals": record.goals,
        "exported": date.today(),
    }
    if course:
        row["unreadable_recordings"] = course.lost_recordings
    return Sheet("Patient", list(row), [row])
