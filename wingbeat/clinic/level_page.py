"""The page on which a level of the patient's own is made or changed."""

from fastapi import APIRouter
from fastapi.responses import HTMLResponse, Response

from wingbeat.clinic import own_levels
from wingbeat.clinic.actions import Answer, Form, saved
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.pages import render
from wingbeat.clinic.questions import take_answers
from wingbeat.exchange.levels import own_files


def level_page(caseload: Caseload) -> APIRouter:
    """Saving a built-in level makes a copy; the built-in one never changes."""
    router = APIRouter(prefix="/patients/{patient}/levels/{name}")

    @router.get("")
    def editor(patient: str, name: str) -> Response:
        level = own_levels.level_of(profile := caseload.profile(patient), name)
        values = {"level": level, "fields": own_levels.fields_of(level), "own": name in own_files(profile)}
        return HTMLResponse(render("level", profile=profile, patient_url=caseload.url(profile), **values))

    @router.post("")
    def save(patient: str, name: str, form: Form) -> Answer:
        profile, answers = caseload.profile(patient), take_answers(form)
        own_levels.save(profile, own_levels.level_of(profile, name), form, answers)
        return saved(profile, caseload) | {"go": f"{caseload.url(profile)}#own-levels"}

    @router.post("/delete")
    def remove(patient: str, name: str) -> Answer:
        own_levels.remove(profile := caseload.profile(patient), name)
        return saved(profile, caseload) | {"go": f"{caseload.url(profile)}#own-levels"}

    return router
