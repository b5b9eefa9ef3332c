"""What the commands that take a recording share. This is no command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wingbeat.system.process import say

if TYPE_CHECKING:
    from recorder.xdf.reader import Recording

FILE_HELP = "A recording: XDF, EDF, BDF, GDF, BrainVision or FIF"
Cues = Annotated[
    list[str] | None, typer.Option("--cue", help="Which annotation is which cue, as T1=up; may be repeated")
]


def read_and_tell(file: Path, cue: list[str] | None) -> "Recording":
    """The recording as understood, after saying what was assumed about it."""
    from recorder.reading import read_recording
    from streams.foreign.markers import cue_names

    recording = read_recording(file, cue_names(cue or []))
    for sentence in [*recording.assumptions(), *recording.unrelated()]:
        say(sentence)
    return recording
