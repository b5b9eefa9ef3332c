"""Send a recording as live streams."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from streams.errors import WingbeatError
from wingbeat.commands._recordings import FILE_HELP, Cues
from wingbeat.system.process import say, stop_event

app = typer.Typer()


@app.command()
def replay(
    file: Annotated[Path, typer.Argument(help=FILE_HELP)],
    stream: Annotated[list[str] | None, typer.Option(help="Send only this stream; may be repeated")] = None,
    wait: Annotated[bool, typer.Option("--wait", help="Begin once every signal has a listener")] = False,
    loop: Annotated[bool, typer.Option("--loop", help="Begin again at the end")] = False,
    cue: Cues = None,
) -> None:
    """Send a recording as live streams. The game's own markers and events are left out unless named.

    The stimulator's trigger is always left out.
    """
    import numpy as np

    from input import replay as player
    from recorder.reading import read_as_sent
    from streams import catalog
    from streams.foreign.markers import cue_names
    from streams.model import StreamSpec, Track
    from streams.outlet import TRIGGER_NAME, is_trigger

    stop = stop_event()
    recording = read_as_sent(file, cue_names(cue or []))
    tracks, unrelated = recording.lined_up()
    for sentence in [*recording.assumptions(), *(f"{words} It starts with the others." for words in unrelated)]:
        say(sentence)
    names = {track.spec.name.casefold() for track in tracks}
    if absent := [name for name in stream or [] if name.casefold() not in names]:
        held = ", ".join(track.spec.name for track in tracks)
        raise WingbeatError(f"{file} has no stream {absent[0]}. Name one of: {held}.")
    own = {catalog.MARKERS.name.casefold(), catalog.EVENTS.name.casefold()}
    wanted = {name.casefold() for name in stream} if stream else names - own
    if triggers := {name for name in wanted if is_trigger(name)}:
        say(f"{TRIGGER_NAME} is left out: it would fire a stimulator, which only an armed trigger may do.")
        wanted -= triggers
    pieces: dict[StreamSpec, list[Track]] = {}  # a device that restarted was recorded as several streams
    for track in tracks:
        if track.spec.name.casefold() in wanted and len(track.times):
            pieces.setdefault(replace(track.spec, meta={}), []).append(track)
    joined = [
        Track(spec, np.concatenate([part.times for part in parts]), np.concatenate([part.values for part in parts]))
        for spec, parts in pieces.items()
    ]
    if joined:
        say(f"Replaying {', '.join(spec.name for spec in pieces)}. Ctrl-C stops.")
    player.replay(joined, stop, wait=wait, loop=loop)
