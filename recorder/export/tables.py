"""CSV for spreadsheets: a row a session, and a row a movement. Save the text as `utf-8-sig` for Excel."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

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
)  # fmt: skip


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
    return csv_text(
        [*SESSION_COLUMNS, *(f"range_{command}" for command in Command)],
        ([*map(summary.get, SESSION_COLUMNS), *map(summary.get("ranges", {}).get, Command)] for summary in summaries),
    )


def movements_csv(analysis: Analysis) -> str:
    """A row for each attempt. Times are seconds from the session's start."""
    zero = analysis.span[0]
    rows = (
        (
            *(analysis.path.name, number, a.onset - zero, a.time - zero, a.stop - zero, a.trace.mapping.key, a.key),
            *(a.counted, a.outcome, a.threshold, a.peak, a.speed, a.sparc, a.reaction),
            *(a.channel, a.unit, a.travel, a.travel_speed),
        )
        for number, a in enumerate(analysis.attempts, start=1)
    )
    return csv_text(MOVEMENT_COLUMNS, rows)
