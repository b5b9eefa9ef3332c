"""The live page and what it can do."""

from collections.abc import Sequence

from fastapi import APIRouter
from fastapi.responses import HTMLResponse, Response
from pydantic import BaseModel

from streams.errors import WingbeatError
from wingbeat.clinic.actions import Answer
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.filing import file_rightly, mismatch
from wingbeat.clinic.pages import render
from wingbeat.clinic.record import labels, read_record
from wingbeat.profiles.profile import Profile


class Picks(BaseModel):
    """The live page's choices."""

    patient: str = ""
    skipped: list[str] = []
    required: list[str] = []


def live_page(caseload: Caseload) -> APIRouter:
    """Watching, starting and stopping."""
    router = APIRouter()

    @router.get("/live")
    def live() -> Response:
        profiles = caseload.profiles()[0]
        names = labels(profiles)
        patients = [(names[profile.folder], caseload.url(profile)) for profile in profiles if not _archived(profile)]
        return HTMLResponse(render("live", patients=patients))

    @router.post("/live/view")
    def watch(picks: Picks) -> Answer:
        mappings = caseload.profile(picks.patient).playable() if picks.patient else []
        view = caseload.live.view(picks.skipped, picks.required, [mapping.need for mapping in mappings])
        return view | {"player": _warning(caseload, picks, view.get("players", []))}

    @router.post("/live/start")
    def start(picks: Picks) -> Answer:
        if not picks.patient:
            raise WingbeatError("Choose the patient first, or add one on the caseload page.")
        caseload.live.start(caseload.profile(picks.patient).new_recording(), picks.skipped)
        return {}

    @router.post("/live/stop")
    def stop() -> Answer:
        if not (path := caseload.live.path):
            raise WingbeatError("Nothing is being recorded. Press Start first.")
        seen = caseload.live.view([], [], []).get("players", [])
        try:
            caseload.live.stop()
        finally:  # what was recorded before the disk filled up is somebody's too
            path, wrong = file_rightly(path, caseload.profiles()[0], seen)
        patient = Profile(path.parent.parent)
        if not wrong:
            return {"go": caseload.url(patient, path.name)}
        remedy = "If that is wrong, move it or leave it out on the patient's page."
        return {"filed": f"{wrong.words} It is filed under {patient.name}. {remedy}", "url": caseload.url(patient)}

    return router


def _warning(caseload: Caseload, picks: Picks, ids: Sequence[str]) -> str:
    """Told while the game plays, and so before anything is filed."""
    if not ids or not (caseload.live.path or picks.patient):
        return ""
    chosen = Profile(path.parent.parent) if (path := caseload.live.path) else caseload.profile(picks.patient)
    if list(ids) == [chosen.id] or not (wrong := mismatch(ids, chosen, caseload.profiles()[0])):
        return ""
    if wrong.owner:
        return f"{wrong.words} The recording will be filed under {wrong.owner.name}."
    return f"{wrong.words} Check who is playing."


def _archived(profile: Profile) -> bool:
    try:
        return read_record(profile.folder).archived
    except WingbeatError:  # their own page tells of it
        return False
