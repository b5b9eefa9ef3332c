"""What a patient's page shows of how they are doing, and acknowledging their pain."""

from datetime import date, datetime, timedelta
from typing import Any

from fastapi import APIRouter

from recorder.report import exercising
from streams.errors import WingbeatError
from wingbeat.clinic import trends
from wingbeat.clinic.actions import Answer, Form
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.course import TherapyCourse, course_of
from wingbeat.clinic.pain import Acknowledgement, add_acknowledged
from wingbeat.clinic.series import Series
from wingbeat.profiles.profile import Profile


def standing_values(profile: Profile, course: TherapyCourse) -> dict[str, Any]:
    """For the flags, the tiles and the charts, and for the ranges in the list of sessions."""
    sessions = course.listing.sessions
    return {
        "standing": trends.standing(sessions, profile.prescription(), date.today(), course),
        "pain_reports": course.pain,
        "weeks": trends.weeks(sessions),
        "charts": trends.charts(sessions) | {"goals": _goals(course), "ranges": trends.range_charts(course)},
        "weekly_checks": exercising.checks_card(course.heeded),
        "sizes": _sizes_by_file(course),
        "recalibrated": {point.file for series in course.series for point in series.recalibrations},
    }


def _sizes_by_file(course: TherapyCourse) -> dict[str, list[tuple[Series, float]]]:
    found: dict[str, list[tuple[Series, float]]] = {}
    for series in course.series:
        for point in series.points:
            if point.size is not None:
                found.setdefault(point.file, []).append((series, point.size))
    return found


def _goals(course: TherapyCourse) -> list[tuple[str, int]]:
    """The repetitions that were asked for on each day of the chart."""
    if not course.sessions:
        return []
    first, last = (course.sessions[end]["when"].date() for end in (0, -1))
    days = [first + timedelta(number) for number in range(-1, (last - first).days + 3)]
    return [(day.isoformat(), course.doses.on(max(day, first)).repetitions) for day in days]


def standing_page(caseload: Caseload) -> APIRouter:
    """The one thing that this part of the page can change."""
    router = APIRouter()

    @router.post("/patients/{patient}/acknowledge")
    def acknowledge(patient: str, form: Form) -> Answer:
        """Only the reports that the page showed: one that has come in since stays flagged."""
        profile, shown = caseload.profile(patient), str(form.get("sessions", "")).split()
        times = [report.session["when"] for report in course_of(profile).pain]
        now = datetime.now().astimezone()
        if not (seen := [Acknowledgement(session=when, on=now) for when in times if when.isoformat() in shown]):
            raise WingbeatError("There is no such report of pain. Load the page again.")
        add_acknowledged(profile.folder, seen)
        return {"go": caseload.url(profile)}

    return router
