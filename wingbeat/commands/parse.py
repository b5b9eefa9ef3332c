"""Run a profile's parsers over a recording and print each command."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from streams.errors import WingbeatError
from streams.vocabulary import Action, Move, Press, RightClick, Steer
from wingbeat.commands._recordings import FILE_HELP, Cues, read_and_tell
from wingbeat.system.process import say

if TYPE_CHECKING:
    from recorder.analysis.trace import Trace

app = typer.Typer()


def _line(action: Action) -> dict[str, Any]:
    fields: dict[str, Any]
    match action:
        case Press():
            fields = {"command": action.command.value}
        case Steer():
            fields = {"command": "steer", "height": action.height}
        case Move():
            fields = {"command": "move", "dx": action.dx, "dy": action.dy}
        case RightClick():
            fields = {"command": "right-click"}
    return {"time": action.time, **fields, "parser": action.parser}


def _effort_lines(trace: "Trace") -> Iterator[dict[str, Any]]:
    """Efforts and thresholds go by the parser's own commands. JSON has no NaN, so a missing signal is null."""
    for time, row in zip(trace.times.tolist(), trace.efforts.round(4).tolist(), strict=True):
        efforts = [None if math.isnan(effort) else effort for effort in row]
        yield {
            "time": time,
            "efforts": dict(zip(trace.commands, efforts, strict=True)),
            "thresholds": {command: trace.threshold(command, time) for command in trace.commands},
            "parser": trace.mapping.key,
        }


@app.command()
def parse(
    file: Annotated[Path, typer.Argument(help=FILE_HELP)],
    profile: Annotated[str, typer.Option(help="A profile's name or folder")],
    everything: Annotated[bool, typer.Option("--all", help="Also steering, pointer motion and right clicks")] = False,
    events: Annotated[bool, typer.Option("--events", help="Also the `quality` and `mode` events")] = False,
    efforts: Annotated[bool, typer.Option("--efforts", help="Also each effort, with the thresholds")] = False,
    cue: Cues = None,
) -> None:
    """Run the live parser code over a recording. Prints one JSON line a command."""
    from recorder.analysis.engine import parse_recording
    from wingbeat.profiles.profile import Profile

    chosen = Profile.open(profile)
    if not (mappings := chosen.mappings()):
        raise WingbeatError(f"The profile {chosen.name} has no parser yet. Add one with `wingbeat calibrate`.")
    recording = read_and_tell(file, cue)
    parsed = parse_recording(recording, mappings, chosen.table("fusion"), events, str(file))
    if any(trace.mapping.build().cue_paced for trace in parsed.traces) and (advice := recording.cue_advice()):
        say(f"{file} has no cues, and a parser decides only after the cue go. {advice}")
    for absent in parsed.absent:
        say(f"{absent}, which {file} does not hold.")
    lines = [line for trace in parsed.traces if efforts for line in _effort_lines(trace)]
    lines += [_line(action) for action in parsed.actions if everything or isinstance(action, Press)]
    lines += [{"time": time, **event} for time, event in parsed.notices if events]
    for line in sorted(lines, key=lambda line: line["time"]):
        print(json.dumps(line))
