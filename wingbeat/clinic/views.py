"""The pages of `wingbeat review`."""

import time

from fastapi import APIRouter
from fastapi.responses import HTMLResponse, Response

from game.app.figure_shapes import shapes_of
from recorder.analysis.session import analyse
from recorder.report.page import render_page
from streams.movements import movement
from wingbeat.clinic import trends
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.caseload_page import caseload_html
from wingbeat.clinic.course import course_of
from wingbeat.clinic.notes import read_notes
from wingbeat.clinic.pages import render
from wingbeat.clinic.patient_page import patient_html
from wingbeat.clinic.patients import sessions_of
from wingbeat.clinic.record_page import others_than
from wingbeat.exchange.bundles import public_key
from wingbeat.exchange.state import Clinic
from wingbeat.profiles.profile import home

READING_SECONDS = 2.0  # spent on new recordings before a page is shown with the rest still to come


def views(caseload: Caseload) -> APIRouter:
    """The caseload, a patient, a session, and the exchange."""
    router = APIRouter(default_response_class=HTMLResponse)

    @router.get("/")
    def overview() -> Response:
        return HTMLResponse(caseload_html(caseload, time.monotonic() + READING_SECONDS))

    @router.get("/patients/{patient}")
    def patient_page(patient: str) -> Response:
        profile = caseload.profile(patient)
        return HTMLResponse(patient_html(caseload, profile, course_of(profile, time.monotonic() + READING_SECONDS)))

    @router.get("/patients/{patient}/sessions/{name}")
    def session_page(patient: str, name: str) -> Response:
        profile, file = caseload.session(patient, name)
        analysis, sessions = analyse(file), sessions_of(profile, time.monotonic() + READING_SECONDS).sessions
        own = next((session for session in sessions if session["file"] == name), None)
        alike = [s for s in sessions if own and s["when"] < own["when"] and s["simulated"] == own["simulated"]]
        earlier = trends.played(alike)
        values = {"profile": profile, "patient_url": caseload.url(profile), "url": caseload.url(profile, name)}
        notes = [note for note in read_notes(profile.folder) if note.session == name]
        values["others"] = others_than(caseload, profile)
        slots = {
            slot: render("session_slots", slot=slot, notes=notes, has_eeg=analysis.has_eeg, **values)
            for slot in ("head", "top", "what_if", "moment", "bottom")
        }
        previous = earlier[-1] if earlier else None
        return HTMLResponse(render_page(analysis, previous, title=profile.name, slots=slots, static_url="/static"))

    @router.get("/pictures/{name}.svg")
    def picture(name: str, side: str = "") -> Response:
        shapes = shapes_of(movement(name).animation, 1.0, side)
        svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 280 230">{shapes}</svg>'
        return Response(svg, media_type="image/svg+xml")

    @router.get("/exchange")
    def exchange() -> Response:
        clinic = Clinic.load(home())
        key = public_key(clinic.secret) if clinic.secret else ""
        return HTMLResponse(render("exchange", folder=clinic.folder, key=key, key_file=home() / Clinic.FILE))

    return router
