"""The live page's switch for the local network."""

import sys
from pathlib import Path

import platformdirs
from fastapi import APIRouter

from wingbeat.clinic.actions import Answer, Form
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.questions import confirm, take_answers
from wingbeat.system.launchers import write_launcher

WARNING = (
    "Streams on a network are not encrypted and need no password: anyone on it can read a patient's signals, or send "
    "false ones. Use only a network that you trust."
)


def network_page(caseload: Caseload) -> APIRouter:
    """The recording computer needs the switch, and the game's computer the icon."""
    router = APIRouter(prefix="/live/network")

    @router.post("/state")
    def state() -> Answer:
        return {"on": caseload.scope.network, "overruled": caseload.scope.overruled}

    @router.post("")
    def switch(form: Form) -> Answer:
        if on := bool(form.get("on")):
            confirm(WARNING, "Use the network", take_answers(form))
        caseload.scope.switch(on)
        return {}

    @router.post("/icon")
    def make_icon(form: Form) -> Answer:
        confirm(WARNING, "Make the icon", take_answers(form))
        desktop = platformdirs.user_desktop_path()  # OneDrive moves it, and Linux translates its name
        folder = desktop if desktop.is_dir() else Path.home()
        suffix = {"win32": ".bat", "darwin": ".command"}.get(sys.platform, ".desktop")
        title = "Wingbeat on the network"
        write_launcher(path := folder / f"{title}{suffix}", ["play", "--network"], terminal=False, title=title)
        return {"message": f"Start the game with {path}."}

    return router
