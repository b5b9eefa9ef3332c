"""Write one session, or any other recording, as a page that works offline."""

import json
from pathlib import Path
from typing import Annotated

import typer

from wingbeat.commands._recordings import FILE_HELP, Cues

app = typer.Typer()


@app.command(help=__doc__)
def report(
    file: Annotated[Path, typer.Argument(help=FILE_HELP, readable=False)],
    out: Annotated[Path | None, typer.Option(help="The page to write; by default beside the recording.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures. Writes a page only with --out.")] = False,
    cue: Cues = None,
) -> None:
    from recorder.analysis.session import analyse
    from recorder.analysis.summary import summarise
    from recorder.report.page import write_report
    from streams.foreign.markers import cue_names
    from wingbeat.system.process import say

    names = cue_names(cue or [])
    if as_json and out is None:
        analysis = analyse(file, cues=names)
    else:
        out = out or file.parent / f"{file.stem}.html"
        analysis = write_report(file, out, names)
    for warning in [
        *analysis.recording.assumptions(),
        *analysis.warnings,
        *(one.text for one in analysis.disagreements),
    ]:
        say(warning)
    print(json.dumps(summarise(analysis), indent=2) if as_json else out)
