"""The report as HTML: its sheets for the therapist's pages, and one file that needs nothing else."""

from datetime import date

from markupsafe import Markup

from wingbeat import __version__
from wingbeat.clinic.course import TherapyCourse
from wingbeat.clinic.pages import FILES, render
from wingbeat.clinic.progress import sheets, wording
from wingbeat.clinic.progress.dates import day_words, span_words
from wingbeat.clinic.progress.figures import ProgressReport, period
from wingbeat.clinic.progress.parts import parts
from wingbeat.clinic.progress.typeset import NAME, height
from wingbeat.clinic.record import read_record
from wingbeat.profiles.profile import Profile

_NAME_WIDTH = 140.0  # mm, beside the report's title
_RULE, _BANNER, _FOOT = 2.0, 7.0, 11.0  # mm


def progress_of(
    profile: Profile, course: TherapyCourse, since: date | None = None, until: date | None = None
) -> ProgressReport:
    """By default from the first session until today."""
    return ProgressReport(profile.name, read_record(profile.folder), course, *period(course, since, until))


def sheets_html(progress: ProgressReport) -> Markup:
    """Each sheet has the patient's name and the dates, so that one which comes loose can be filed again."""
    record = progress.record
    facts = [span_words(progress.since, progress.until), record.number and f"Record no. {record.number}"]
    line = " · ".join(filter(None, [*facts, record.side and f"Affected side: {record.side}"]))
    banner = wording.SIMULATED * progress.simulated
    head = max(NAME.line, height(progress.name, NAME, _NAME_WIDTH)) + height(line) + _RULE + _BANNER * bool(banner)
    return render(
        "progress_sheets",
        sheets=sheets.fitted(parts(progress), sheets.HEIGHT - head - _FOOT),
        name=progress.name,
        facts=line,
        banner=banner,
        made=f"Made on {day_words(date.today())} by Wingbeat {__version__}",
    )


def progress_file(progress: ProgressReport) -> bytes:
    """A whole page, with no script and nothing to fetch."""
    style = Markup(FILES["progress.css"].read_text(encoding="utf-8"))
    page = render("progress_file", name=progress.name, style=style, sheets=sheets_html(progress))
    return page.encode(errors="replace")
