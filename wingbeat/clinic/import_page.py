"""What `import.js` calls: begin an import, upload each file, start the work, and ask how far it is."""

import shutil

from fastapi import APIRouter, Request

from streams.errors import WingbeatError
from wingbeat.clinic.actions import Answer, Form
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.importing import Import, ImportWishes
from wingbeat.clinic.record import new_id
from wingbeat.clinic.record_page import day_in

COPIES = 3  # the upload, what is made of it, and the session


def import_page(caseload: Caseload) -> APIRouter:
    """An import goes on if its page is closed."""
    router = APIRouter()

    def job(id: str) -> Import:
        if id not in caseload.imports:
            raise WingbeatError("This import is no longer known. Choose the files again.")
        return caseload.imports[id]

    @router.post("/patients/{patient}/imports")
    def begin(patient: str, form: Form) -> Answer:
        movement, side = str(form.get("movement", "")), str(form.get("side", ""))
        wishes = ImportWishes(day_in(form), movement, side, bool(form.get("mirrored")))
        caseload.imports[id := new_id()] = Import(caseload.profile(patient), wishes)
        return {"job": f"/imports/{id}"}

    @router.post("/imports/{id}/file")
    async def upload(id: str, name: str, request: Request) -> Answer:
        place = job(id).place_of(name)
        if int(request.headers.get("content-length", 0)) * COPIES > shutil.disk_usage(place.parent).free:
            raise WingbeatError(f"There is no room for {name} on this computer. Free some space.")
        with place.open("wb") as file:
            async for piece in request.stream():
                file.write(piece)
        return {}

    @router.post("/imports/{id}/start")
    def start(id: str) -> Answer:
        job(id).start()
        return {}

    @router.post("/imports/{id}/cancel")
    def cancel(id: str) -> Answer:
        job(id).stop()
        return {}

    @router.post("/imports/{id}")
    def state(id: str) -> Answer:
        if not (found := job(id)).done.is_set():
            return {"step": found.step, "share": found.share}
        if found.problems or not found.sessions:
            told = [f"Sessions added: {len(found.sessions)}.", *dict.fromkeys(found.problems)]
            return {"message": " ".join(told), "failed": True}
        if len(found.sessions) == 1:
            return {"go": caseload.url(found.profile, found.sessions[0])}
        return {"go": f"{caseload.url(found.profile)}#played"}

    return router
