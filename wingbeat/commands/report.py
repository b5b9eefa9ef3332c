"""Write one session, or any XDF file, as a page that works offline."""

import json
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command(help=__doc__)
def report(
    file: Annotated[Path, typer.Argument(help="An XDF recording.", readable=False)],
    out: Annotated[Path | None, typer.Option(help="The page to write; by default beside the recording.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures. Writes a page only with --out.")] = False,
) -> None:
    from recorder.analysis.session import analyse
    from recorder.analysis.summary import summarise
    from recorder.report.page import write_report
    from wingbeat.system.process import say

    if as_json and out is None:
        analysis = analyse(file)
    else:
        out = out or file.parent / f"{file.stem}.html"
        analysis = write_report(file, out)
    for warning in [*analysis.warnings, *(one.text for one in analysis.disagreements)]:
        say(warning)
    print(json.dumps(summarise(analysis), indent=2) if as_json else out)
