"""The live page and what it can do."""

from collections import Counter

from fastapi import APIRouter
from fastapi.responses import HTMLResponse, Response
from pydantic import BaseModel

from streams import lsl
from streams.errors import WingbeatError
from wingbeat.clinic.actions import Answer
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.pages import render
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
        names = Counter(profile.name for profile in profiles)  # a folder's name is unique
        patients = [(p.folder.name if names[p.name] > 1 else p.name, caseload.url(p)) for p in profiles]
        return HTMLResponse(render("live", patients=patients, network=lsl.network_allowed()))

    @router.post("/live/view")
    def watch(picks: Picks) -> Answer:
        mappings = caseload.profile(picks.patient).playable() if picks.patient else []
        return caseload.live.view(picks.skipped, picks.required, [mapping.need for mapping in mappings])

    @router.post("/live/start")
    def start(picks: Picks) -> Answer:
        if not picks.patient:
            raise WingbeatError("Choose the patient first, or add one on the caseload page.")
        caseload.live.start(caseload.profile(picks.patient).new_recording(), picks.skipped)
        return {}

    @router.post("/live/stop")
    def stop() -> Answer:
        if not (path := caseload.live.stop()):
            raise WingbeatError("Nothing is being recorded. Press Start first.")
        return {"go": caseload.url(Profile(path.parent.parent), path.name)}

    return router
