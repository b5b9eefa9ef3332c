"""One session as one page: a file that works offline, or the same page within the therapist's server."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from markupsafe import Markup

from recorder.analysis import measures
from recorder.analysis.sensors import of_main_sensor
from recorder.analysis.session import Analysis, analyse
from recorder.analysis.summary import Summary, summarise
from recorder.analysis.video import video_count
from recorder.reading import is_readable
from recorder.report import assets, exercising, words
from recorder.report.previous import previous_summary
from recorder.report.rendering import templates
from recorder.report.timeline import timeline_data
from streams.errors import WingbeatError
from streams.files import write_atomic
from streams.foreign.markers import CueNames

LISTED_FAILURES = 200


def render_page(
    analysis: Analysis,
    previous: Summary | None = None,
    *,
    title: str = "",
    slots: Mapping[str, Markup] | None = None,
    static_url: str | None = None,
) -> str:
    """The page as HTML.

    A server puts its own controls in `slots` (head, top, what_if, moment, bottom), and offers `assets.FILES` under
    `static_url`. Without one, the page holds everything and may load nothing.
    """
    summary, moves = summarise(analysis), measures.movements(analysis)
    panels, problems = _eeg_panels(analysis)
    return (
        templates(Path(__file__).with_name("templates"))
        .get_template("session.html")
        .render(
            title=title or ("Wingbeat session" if summary["is_session"] else analysis.path.name),
            analysis=analysis,
            measured=of_main_sensor(analysis),
            summary=summary,
            previous=previous,
            video=video_count(analysis.log),
            warnings=analysis.warnings + problems,
            movements=moves,
            several=len({movement.source for movement in moves}) > 1,
            failures=[attempt for attempt in analysis.attempts if not (attempt.counted or attempt.repetition)],
            listed=LISTED_FAILURES,
            panels=panels,
            words=words,
            exercising=exercising,
            weekly_checks=exercising.checks_card([summary]),
            measures=measures,
            data=_script_json(timeline_data(analysis)),
            slots=dict.fromkeys(("head", "top", "what_if", "moment", "bottom"), "") | dict(slots or {}),
            static_url=static_url,
            assets=assets,
            inline=_inline,
        )
    )


def write_report(xdf: Path, out: Path, cues: CueNames | None = None) -> Analysis:
    """Write the self-contained page of a recording, compared with the session before it in the same folder."""
    if is_readable(out.name) or (out.exists() and xdf.exists() and out.samefile(xdf)):
        raise WingbeatError(f"The page would replace the recording {out}. Give --out a name that ends in .html.")
    analysis = analyse(xdf, cues=cues)
    page = render_page(analysis, previous_summary(xdf, summarise(analysis)))
    write_atomic(out, page.encode(errors="replace"))
    return analysis


def _eeg_panels(analysis: Analysis) -> tuple[list[Any], list[str]]:
    if not analysis.has_eeg:
        return [], []
    try:
        from recorder.eeg.panels import recording_panels

        return recording_panels(analysis.recording), []
    except Exception as error:  # anyone's EEG may come here, and the timeline is still worth seeing
        return [], [f"The EEG maps could not be drawn ({error})."]


def _inline(name: str) -> Markup:
    return Markup(assets.FILES[name].read_text(encoding="utf-8").replace("</script", r"<\/script"))


def _script_json(data: dict[str, Any]) -> Markup:
    """JSON that cannot end its script element, whatever a marker says."""
    text = json.dumps(data, separators=(",", ":"))
    if "NaN" in text or "Infinity" in text:  # Python writes them, but they are not JSON
        text = json.dumps(json.loads(text, parse_constant=lambda _: None), separators=(",", ":"))
    return Markup(text.replace("<", r"\u003c"))
