"""CSV for spreadsheets: a row a session, and a row a movement. Save the text as `utf-8-sig` for Excel."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from recorder.analysis.sensors import sensor_label
from recorder.analysis.session import Analysis
from recorder.analysis.summary import Summary
from streams.vocabulary import Command

SESSION_COLUMNS = (
    "file", "started", "level", "simulated", "complete", "active_minutes", "attempts", "repetitions", "goal",
    "success", "coins_taken", "coins_missed", "score", "range", "peak_speed", "sparc", "reaction_seconds", "fatigue",
    "pain", "tiredness", "signal_losses", "signal_share", "calibration",
)  # fmt: skip
MOVEMENT_COLUMNS = (
    "file", "number", "start_seconds", "time_seconds", "stop_seconds", "source", "command", "repetition", "outcome",
    "threshold", "range", "peak_speed", "sparc", "reaction_seconds", "channel", "unit", "travel", "travel_speed",
    "gave_command", "movement", "sensor",
)  # fmt: skip
# Last, so that no released column moves.
LATER_COLUMNS = ("gave_command", "counted_by", "feeling", "wingbeat", "sensor", "side", "leans", "shrugs")
SESSION_HEADER = (*SESSION_COLUMNS, *(f"range_{command}" for command in Command), *LATER_COLUMNS)
_UNSEEN = {"repetition": True, "outcome": "recorded"}


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """A table in which text stays text and numbers stay numbers."""
    text = io.StringIO()
    # Quoted, so that a spreadsheet which splits at semicolons finds no new cell within a text.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_cell(value) for value in row] for row in (header, *rows))
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, int | float):
        return round(value, 4)  # which also makes 0 and 1 of booleans
    text = "" if value is None else str(value).encode(errors="replace").decode()
    is_formula = text.lstrip().startswith(tuple("=+-@＝＋－＠")) or text.startswith(("\t", "\r", "\n"))
    return "'" + text if is_formula else text


def sessions_csv(summaries: Iterable[Summary]) -> str:
    """A row for each session."""
    return csv_text(SESSION_HEADER, ([*map(session_record(summary).get, SESSION_HEADER)] for summary in summaries))


def session_record(summary: Summary) -> Summary:
    """A summary with a key for each of the table's columns that it can fill."""
    ranges = {f"range_{key}": size for key, size in summary.get("ranges", {}).items()}
    return summary | ranges | (summary.get("compensation") or {})


def movements_csv(analysis: Analysis) -> str:
    """The table of `movement_records`."""
    return csv_text(MOVEMENT_COLUMNS, ([*map(row.get, MOVEMENT_COLUMNS)] for row in movement_records(analysis)))


def movement_records(analysis: Analysis) -> list[dict[str, Any]]:
    """A row for each attempt, and for each repetition that no sensor saw. Times are seconds from the start."""
    rows = attempt_records(analysis) + [
        {"time_seconds": one.time - analysis.span[0], "source": one.source, "command": one.command, **_UNSEEN}
        for one in analysis.counts.repetitions
        if one not in analysis.counts.attempt_of
    ]
    rows.sort(key=lambda row: row["time_seconds"])
    return [row | {"file": analysis.path.name, "number": number} for number, row in enumerate(rows, start=1)]


def attempt_records(analysis: Analysis) -> list[dict[str, Any]]:
    """Each attempt as plain values, under the names of the table's columns."""
    zero = analysis.span[0]
    return [
        {
            "start_seconds": attempt.onset - zero,
            "time_seconds": attempt.time - zero,
            "stop_seconds": attempt.stop - zero,
            "source": attempt.trace.mapping.key,
            "sensor": sensor_label(attempt.trace),
            "movement": attempt.movement.name,
            "command": str(attempt.key),
            "gave_command": attempt.counted,
            "repetition": attempt.repetition,
            "outcome": attempt.outcome,
            "threshold": attempt.threshold,
            "range": attempt.size,
            "peak_speed": attempt.speed,
            "sparc": attempt.sparc,
            "reaction_seconds": attempt.reaction,
            "channel": attempt.channel,
            "unit": attempt.unit,
            "travel": attempt.travel,
            "travel_speed": attempt.travel_speed,
        }
        for attempt in analysis.attempts
    ]
