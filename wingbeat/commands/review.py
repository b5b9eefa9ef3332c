"""Open the therapist's pages in a browser: caseload, sessions, prescriptions and live recording."""

import gc
import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from wingbeat.system import process

app = typer.Typer()


@app.command(help=__doc__)
def review(
    profile: Annotated[list[str] | None, typer.Option(help="Also show the profile in this folder.")] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="By default a free one.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the link as well as printing it.")] = True,
    launcher: Annotated[Path | None, typer.Option(help="Only write a .desktop, .command or .bat launcher.")] = None,
) -> None:
    from streams.lsl import network_allowed
    from wingbeat.system.launchers import note_installation, write_launcher

    if launcher:
        write_launcher(launcher, ["review", *["--network"] * network_allowed()], terminal=True)
        print(launcher)
        return
    stop = process.stop_event()
    from wingbeat.clinic.server import serving
    from wingbeat.profiles.profile import Profile

    with serving(port, [Profile.open(given).folder for given in profile or []], stop) as link:
        gc.freeze()  # a large caseload sets off many collections, which need not walk through all that was imported
        note_installation()
        print(link, flush=True)
        process.say("The pages are at this link, on this computer only. Quit there, or Ctrl-C here, stops.")
        if browser:
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
        while not stop.wait(0.5):
            pass
