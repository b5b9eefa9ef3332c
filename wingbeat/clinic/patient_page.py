"""A patient's page. Each function gives the values of one part of its template."""

from typing import Any

from game.rules.level import all_levels
from input.camera.signals import SIGNALS
from parsers.fusion.settings import FusionSettings
from recorder.report import exercising
from recorder.xdf.folder import recordings_in
from streams.errors import WingbeatError
from streams.movements import movement
from streams.programme import Programme
from wingbeat.clinic import orders, programmes, trends
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.controls import calibrations_of, controls_of
from wingbeat.clinic.course import TherapyCourse
from wingbeat.clinic.merging import namesakes
from wingbeat.clinic.notes import read_notes
from wingbeat.clinic.numbers import written
from wingbeat.clinic.pages import render
from wingbeat.clinic.receipts import reception
from wingbeat.clinic.record_page import record_values
from wingbeat.clinic.standing_page import standing_values
from wingbeat.exchange.levels import own_files
from wingbeat.exchange.state import ClinicLink, HomeLink
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.speech import speech_of

Values = dict[str, Any]


def patient_html(caseload: Caseload, profile: Profile, course: TherapyCourse) -> str:
    """A part whose files do not open adds a sentence to `problems`, and the rest is still shown."""
    problems = list(course.listing.unreadable)
    values: Values = {"profile": profile, "url": caseload.url(profile), "pending": course.listing.pending}
    values |= standing_values(profile, course)
    values |= _sessions(profile, course)
    values |= record_values(caseload, profile, course, problems)
    values |= _prescription(profile, course, values["record"].side, problems)
    values |= _controls(profile, problems)
    values |= _data(caseload, profile)
    return render("patient", problems=problems, **values)


def _sessions(profile: Profile, course: TherapyCourse) -> Values:
    return {
        "sessions": course.listing.sessions[::-1],
        "counted": [session["file"] for session in course.sessions],
        "notes": read_notes(profile.folder),
        "sensor_words": trends.sensor_words,
        "pain_words": trends.pain_words,
        "by_keys": trends.by_keys,
        "exercising": exercising,
        "video_movements": [(name, movement(name).label.capitalize()) for name in SIGNALS],
    }


def _prescription(profile: Profile, course: TherapyCourse, side: str, problems: list[str]) -> Values:
    fates = []
    programme, speech, levels = Programme.model_validate({}), None, all_levels()
    try:
        speech = speech_of(profile).prescribed
        programme = profile.programme()
        fates = reception(profile)
    except WingbeatError as error:  # saving the editor mends it
        problems.append(str(error))
    try:
        levels = all_levels(profile.folder / "levels")
    except WingbeatError as error:
        problems.append(str(error))
    return {
        "prescription": profile.prescription(),
        "levels": levels,
        "programme": programme,
        "speech": speech,
        "editor": programmes.editor_data(profile, programme, levels, side),
        "reception": fates,
        "own_levels": list(own_files(profile)),
        "written": written,
        "followed": programmes.last_followed(programme, course.listing.sessions),
    }


def _controls(profile: Profile, problems: list[str]) -> Values:
    controls = []
    try:
        controls = controls_of(profile)
    except WingbeatError as error:
        problems.append(str(error))
    return {
        "controls": controls,
        "calibrations": calibrations_of(profile),
        "fates": orders.fates(profile),
        "fusion": profile.section("fusion", FusionSettings),
    }


def _data(caseload: Caseload, profile: Profile) -> Values:
    others = namesakes(profile, caseload.profiles()[0])
    return {
        "namesakes": [(caseload.url(other), len(recordings_in(other.sessions))) for other in others],
        "home_link": HomeLink.load(profile.folder),
        "from_home": bool(ClinicLink.load(profile.folder).reply_key),
    }
