"""Show a profile's live signals, efforts, thresholds and commands, without the game."""

import math
import time
from typing import Annotated

import typer

from streams.errors import WingbeatError
from wingbeat.system import process

app = typer.Typer()
REFRESH_SECONDS = 0.1


@app.command()
def watch(
    profile: Annotated[str, typer.Option(help="A profile's name or folder")],
    seconds: Annotated[float | None, typer.Option(help="Stop after this long; otherwise with Ctrl-C")] = None,
) -> None:
    """Start the profile's devices and show what its parsers make of them. Nothing is recorded, and no output runs."""
    if seconds is not None and not seconds > 0:
        raise WingbeatError(f"--seconds must be above 0, but is {seconds:g}. Leave it out to watch until Ctrl-C.")
    from wingbeat.profiles.profile import Profile
    from wingbeat.watching import display, lines
    from wingbeat.watching.watcher import watching

    chosen, stop = Profile.open(profile), process.stop_event()
    with watching(chosen) as watcher, display.showing() if display.can_redraw() else lines.showing() as show:
        deadline = time.monotonic() + (seconds or math.inf)
        while not stop.wait(REFRESH_SECONDS):
            show(watcher.look())
            if time.monotonic() >= deadline or watcher.controls.broken():
                break
    if watcher.controls.fault:
        raise watcher.controls.fault
