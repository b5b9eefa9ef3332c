"""The progress report and the spreadsheets in `wingbeat review`."""

import time
from datetime import date, timedelta

from fastapi import APIRouter
from fastapi.responses import HTMLResponse, Response

from recorder.analysis.session import analyse
from recorder.export.tables import movement_records
from streams.errors import WingbeatError
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.course import TherapyCourse, course_of
from wingbeat.clinic.downloads import handed_out
from wingbeat.clinic.pages import render
from wingbeat.clinic.progress.dates import read_date
from wingbeat.clinic.progress.figures import ProgressReport
from wingbeat.clinic.progress.page import progress_file, progress_of, sheets_html
from wingbeat.clinic.spreadsheets import patient_workbook, session_workbook
from wingbeat.clinic.views import READING_SECONDS
from wingbeat.profiles.profile import Profile


def progress_routes(caseload: Caseload) -> APIRouter:
    """All are read with GET."""
    router = APIRouter()

    @router.get("/patients/{patient}/progress")
    def page(patient: str, since: str = "", until: str = "") -> Response:
        profile = caseload.profile(patient)
        course = course_of(profile, time.monotonic() + READING_SECONDS)
        values = {"profile": profile, "patient_url": caseload.url(profile), "since": since, "until": until}
        values |= {"four_weeks": date.today() - timedelta(27), "pending": course.listing.pending, "sheets": ""}
        values["last_day"] = course.sessions[-1]["when"].date() if course.sessions else None
        try:
            progress = _progress(profile, course, since, until)
        except WingbeatError as error:
            return HTMLResponse(render("progress", problems=[str(error)], **values), 400)
        if not course.listing.pending:  # a report that lacks sessions must not reach a chart
            values |= {"sheets": sheets_html(progress), "since": progress.since, "until": progress.until}
        return HTMLResponse(render("progress", **values))

    @router.get("/patients/{patient}/progress.html")
    def file(patient: str, since: str = "", until: str = "") -> Response:
        profile = caseload.profile(patient)
        progress = _progress(profile, course_of(profile), since, until)
        return handed_out(profile, f"progress {progress.since} to {progress.until}.html", progress_file(progress))

    @router.get("/patients/{patient}/sessions.xlsx")
    def sessions(patient: str) -> Response:
        profile = caseload.profile(patient)
        return handed_out(profile, "sessions.xlsx", patient_workbook(profile, course_of(profile)))

    @router.get("/patients/{patient}/movements.xlsx")
    def all_movements(patient: str) -> Response:
        profile = caseload.profile(patient)
        course = course_of(profile)
        rows = [row for one in course.sessions for row in movement_records(analyse(profile.sessions / one["file"]))]
        return handed_out(profile, "sessions and movements.xlsx", patient_workbook(profile, course, rows))

    @router.get("/patients/{patient}/sessions/{name}/movements.xlsx")
    def movements(patient: str, name: str) -> Response:
        profile, recording = caseload.session(patient, name)
        book = session_workbook(profile, movement_records(analyse(recording)))
        return handed_out(profile, f"{recording.stem[:40]} movements.xlsx", book)

    return router


def _progress(profile: Profile, course: TherapyCourse, since: str, until: str) -> ProgressReport:
    return progress_of(profile, course, read_date(since, "From"), read_date(until, "To"))
