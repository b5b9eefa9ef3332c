"""Practise clicking on 20 numbered targets, by stick or by radar."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from wingbeat.system import process

app = typer.Typer()


@app.command()
def practice(
    profile: Annotated[str, typer.Option(help="A profile's name or folder")],
    seed: Annotated[int, typer.Option(help="Chooses the layout")] = 0,
    out: Annotated[Path | None, typer.Option(help="The recording; by default with the profile's calibrations")] = None,
    mute: Annotated[bool, typer.Option("--mute", help="No sound")] = False,
) -> None:
    """Show 20 numbered targets, record the attempt, and print its time and clicks as JSON."""
    from wingbeat.live.pointer import require_click, run_practice
    from wingbeat.live.session import Session
    from wingbeat.profiles.profile import Profile

    chosen, stop = Profile.open(profile), process.stop_event()
    with Session(chosen) as session:
        require_click(session)
        path = out or chosen.new_recording("practice")
        session.start_recording(path, level="practice", seed=seed)
        done = run_practice(session, stop, seed, mute)
        session.stop_recording(reason="done" if done.done else "quit", **done.totals())
    process.say(f"Saved {path}")
    print(json.dumps({**done.totals(), "each": [asdict(result) for result in done.results]}))
