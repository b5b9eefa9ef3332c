"""What the pages show of how a patient is doing."""

from datetime import date
from typing import Any

from recorder.report import exercising
from wingbeat.clinic import trends
from wingbeat.clinic.course import Course
from wingbeat.profiles.profile import Profile


def standing_values(profile: Profile, course: Course) -> dict[str, Any]:
    """For the flags, the tiles and the charts of a patient's page."""
    sessions, prescription = course.listing.sessions, profile.prescription()
    return {
        "standing": trends.standing(sessions, prescription, date.today()),
        "weeks": trends.weeks(sessions),
        "charts": trends.charts(sessions) | {"goal": prescription.repetitions},
        "weekly_checks": exercising.checks_card(course.heeded),
    }
