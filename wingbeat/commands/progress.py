"""Write a patient's progress report, for their chart, as a page that works offline."""

from pathlib import Path
from typing import Annotated

import typer

from streams.errors import WingbeatError

app = typer.Typer()


@app.command(help=__doc__)
def progress(
    profile: Annotated[str, typer.Option(help="The patient's name or folder.")],
    out: Annotated[Path | None, typer.Option(help="The page to write; by default named for the patient.")] = None,
    since: Annotated[str, typer.Option(help="The first day, such as 2026-03-31; by default the first session's.")] = "",
    until: Annotated[str, typer.Option(help="The last day; by default today.")] = "",
) -> None:
    from streams.files import write_atomic
    from wingbeat.clinic.course import course_of
    from wingbeat.clinic.progress.dates import read_date
    from wingbeat.clinic.progress.page import progress_file, progress_of
    from wingbeat.clinic.spreadsheets import file_name
    from wingbeat.profiles.profile import Profile
    from wingbeat.system.process import say

    days = read_date(since, "--since"), read_date(until, "--until")
    if out and not out.is_dir() and out.suffix.lower() not in (".html", ".htm"):  # it could be a recording
        raise WingbeatError(f"The report is a web page, so end {out} in .html. For a PDF, print it from a browser.")
    patient = Profile.open(profile)
    report = progress_of(patient, course_of(patient), *days)
    for problem in report.course.listing.unreadable:
        say(problem)
    if not report.sessions:
        say("No session was recorded in these dates, and the report says so.")
    if out is None or out.is_dir():
        out = (out or Path()) / file_name(patient, f"progress {report.since} to {report.until}.html")
    write_atomic(out, progress_file(report))
    print(out)
