"""XLSX workbooks. Each cell has a type, so no locale can misread a number or a date, and no text is run."""

import io
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from recorder.analysis.summary import Summary
from recorder.export.tables import MOVEMENT_COLUMNS, SESSION_HEADER, session_record
from streams.vocabulary import Command
from streams.weekly import MEASURES, WeeklyCheck, recorded_checks

Row = Mapping[str, Any]
MAX_ROWS = 1_048_575  # what a sheet holds under its heading
CHECK_COLUMNS = (
    "day", "movement", "side", "sensor", "unit", "range", "hold_seconds", "speed", "range_scatter", "hold_scatter",
    "speed_scatter", "channels",
)  # fmt: skip
_SHARES = ("success", "range", "threshold", "fatigue", "signal_share", *(f"range_{command}" for command in Command))
# The numbered formats are the built-in ones, which each spreadsheet program shows in its user's own way.
_FORMATS: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "bottom": 1, "bg_color": "#E8EEF3"},
    "text": {"num_format": 49, "quote_prefix": True},  # it stays text when the cell is edited, too
    "number": {},
    "share": {"num_format": 9},
    "day": {"num_format": 14},
    "moment": {"num_format": 22},
}


@dataclass(frozen=True)
class Sheet:
    """A table. The columns in `shares` are shown as percentages."""

    name: str
    columns: Sequence[str]
    rows: Sequence[Row]
    shares: Sequence[str] = ()


def sessions_sheet(summaries: Iterable[Summary], more: Sequence[str] = ()) -> Sheet:
    """The columns of the CSV, and then `more` keys of the summaries."""
    rows = [session_record(summary) | {"started": _started(summary)} for summary in summaries]
    return Sheet("Sessions", [*SESSION_HEADER, *more], rows, _SHARES)


def movements_sheet(rows: Sequence[Row]) -> Sheet:
    """Of the `movement_records` of one session or many."""
    return Sheet("Movements", MOVEMENT_COLUMNS, rows, _SHARES)


def checks_sheet(summaries: Iterable[Summary]) -> Sheet:
    """A check that two recorders saved is there once."""
    checks = dict.fromkeys(recorded_checks(one for summary in summaries for one in summary.get("weekly_checks", ())))
    return Sheet("Weekly checks", CHECK_COLUMNS, [_check_row(one) for one in sorted(checks, key=lambda one: one.day)])


def xlsx_bytes(sheets: Iterable[Sheet]) -> bytes:
    """The file. A table that is too long for one sheet goes on in the next."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:  # no patient's data in the temporary folder
        formats = {name: book.add_format(settings) for name, settings in _FORMATS.items()}
        for sheet in sheets:
            for part, start in enumerate(range(0, len(sheet.rows) or 1, MAX_ROWS), start=1):
                page = book.add_worksheet(sheet.name if part == 1 else f"{sheet.name} {part}")
                _fill(page, sheet, sheet.rows[start : start + MAX_ROWS], formats)
    return file.getvalue()


def _started(summary: Summary) -> datetime | None:
    """On the patient's own clock: a cell has no time zone."""
    if summary["started"]:
        return datetime.fromisoformat(summary["started"]).replace(tzinfo=None)
    return summary.get("when")


def _check_row(check: WeeklyCheck) -> Row:
    row = dict(check) | {"channels": ", ".join(check.channels)}
    for measure in MEASURES:
        if figure := check.figure(measure):
            row["hold_seconds" if measure == "hold" else measure] = figure.value
            row[f"{measure}_scatter"] = figure.scatter
    return row


def _fill(page: Any, sheet: Sheet, rows: Sequence[Row], formats: Mapping[str, Any]) -> None:
    for column, name in enumerate(sheet.columns):
        values = [row.get(name) for row in rows]
        page.write_string(0, column, name, formats["heading"])
        page.set_column(column, column, _width(name, values))
        for line, value in enumerate(values, start=1):
            _write(page, (line, column), value, formats, name in sheet.shares)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(rows), len(sheet.columns) - 1)


def _width(name: str, values: Sequence[Any]) -> int:
    """In characters. A date in too narrow a column is shown as ####."""
    longest = max((len(str(value)) for value in values if isinstance(value, str | date)), default=0)
    return min(60, max(len(name), longest, 6) + 3)


def _write(page: Any, cell: tuple[int, int], value: Any, formats: Mapping[str, Any], is_share: bool) -> None:
    if isinstance(value, int | float):
        if math.isfinite(value):  # rounding also makes 0 and 1 of booleans, so that they add up
            page.write_number(*cell, round(value, 4), formats["share" if is_share else "number"])
    elif isinstance(value, date) and value.year > 1900:  # a spreadsheet's calendar begins there
        page.write_datetime(*cell, value, formats["moment" if isinstance(value, datetime) else "day"])
    elif value is not None and (text := str(value).encode(errors="replace").decode()):
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
            page.write_rich_string(*cell, text[0], text[1], text[2:], formats["text"])
        else:
            page.write_string(*cell, text, formats["text"])
