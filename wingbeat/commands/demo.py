"""Watch a simulated patient play through real streams, parsers and the recorder."""

import tempfile
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from wingbeat.system.process import say

app = typer.Typer()


class Player(StrEnum):
    """Which simulated patient plays."""

    HAND = "hand"
    BRAIN = "brain"


@app.command()
def demo(
    profile: Annotated[str | None, typer.Option(help="A new name keeps the sessions, for `wingbeat review`")] = None,
    level: Annotated[str | None, typer.Option(help="A level's name or file")] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same course")] = 1,
    seconds: Annotated[float, typer.Option(min=1, help="How long to play")] = 45,
    out: Annotated[Path | None, typer.Option(help="The XDF file to write")] = None,
    headless: Annotated[bool, typer.Option("--headless", help="No window")] = False,
    player: Annotated[Player, typer.Option(case_sensitive=False, help="Leap and Myo, or a brain-switch")] = Player.HAND,
) -> None:
    """A simulated patient plays. Prints the recording's path, then its report's."""
    from game.rules.level import load_level
    from wingbeat.live.session import own_streams
    from wingbeat.playing import demo as simulation
    from wingbeat.playing.play import play
    from wingbeat.profiles.profile import Profile

    say("Demo: the patient and the sensors are simulated. Streams, parsers, game and recorder are the real ones.")
    game = load_level(level or "", Profile.locate(profile) / "levels" if profile else None).game
    body, mappings = (simulation.body_for(game) if player is Player.HAND else simulation.brain_player)(seed)
    with tempfile.TemporaryDirectory() as scratch, own_streams():
        patient, usual = simulation.demo_profile(profile, Path(scratch), mappings)
        body.start()
        try:
            recording = play(
                patient,
                level=level or ("one-switch" if player is Player.BRAIN else None),
                seed=seed,
                seconds=seconds,
                out=out or usual,
                headless=headless,
                simulated=True,
                skip_menus=True,
                observer=simulation.Mind(body),
            )
        finally:
            body.stop()
    if recording:
        from recorder.report.page import write_report

        page, number = recording.with_suffix(".html"), 1
        while page.exists():
            page = recording.with_name(f"{recording.stem}_{(number := number + 1)}.html")
        write_report(recording, page)
        print(recording, page, sep="\n")
        say("Open the second file in a browser to see the therapist's report.")
