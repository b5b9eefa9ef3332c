"""The patient's session: start the devices and parsers, play, and record."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def play(
    profile: Annotated[str | None, typer.Option(help="A name or a folder; the last player if left out")] = None,
    level: Annotated[str | None, typer.Option(help="A level's name or file")] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="The same seed gives the same course")] = None,
    seconds: Annotated[float | None, typer.Option(min=1, help="End after this much play")] = None,
    out: Annotated[Path | None, typer.Option(help="The XDF file to write, in place of one in the profile")] = None,
    headless: Annotated[bool, typer.Option("--headless", help="No window and no menus: one round at once")] = False,
    arm: Annotated[list[str] | None, typer.Option(help="Arm this output of the profile, for this session")] = None,
) -> None:
    """Play, and print the recording's path."""
    from wingbeat.playing.play import play as run
    from wingbeat.profiles.profile import Profile
    from wingbeat.system.launchers import note_installation

    patient = Profile.open(profile) if profile else None
    note_installation()
    recording = run(patient, level=level, seed=seed, seconds=seconds, out=out, headless=headless, arm=arm or ())
    if recording:
        print(recording)
