"""Dates as people type them. One that can be read in two ways is refused, never guessed."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, timedelta

from streams.errors import WingbeatError

_MONTHS = (
    "january januar jänner", "february februar", "march märz maerz mrz", "april", "may mai", "june juni", "july juli",
    "august", "september", "october oktober", "november", "december dezember",
)  # fmt: skip
_DAYS_AGO = {"today": 0, "heute": 0, "yesterday": 1, "gestern": 1}
_TIME = r"[t ]\d\d?:\d\d[\d:.+z-]*$"  # as a spreadsheet's cell or a session's `started` has it
_YEARS = range(1970, 2200)


def read_date(text: str, label: str) -> date | None:
    """None for an empty text. `label` names the field in an error."""
    typed = unicodedata.normalize("NFKC", text).casefold().strip()
    if not typed:
        return None
    if typed in _DAYS_AGO:
        return date.today() - timedelta(_DAYS_AGO[typed])
    readings = sorted(_readings(re.sub(_TIME, "", typed)))
    if len(readings) == 1:
        return readings[0]
    if readings:
        options = " or ".join(f"{one.isoformat()} for {day_words(one)}" for one in readings)
        raise WingbeatError(f"{label}: {text.strip()!r} can be read in more than one way. Write {options}.")
    raise WingbeatError(
        f"{label}: {text.strip()[:60]!r} is not a date. "
        "Give the day, the month and the year, as in 2026-03-31, 31.3.2026 or 31 March 2026."
    )


def day_words(day: date, year: bool = True) -> str:
    """Such as "3 Mar 2026", which nobody can misread."""
    return f"{day.day} {day:%b}" + (f" {day.year}" if year else "")


def span_words(first: date, last: date, year: bool = True) -> str:
    """Such as "3–9 Mar 2026"."""
    if first == last:
        return day_words(last, year)
    if (first.year, first.month) == (last.year, last.month):
        return f"{first.day}–{day_words(last, year)}"
    return f"{day_words(first, year and first.year != last.year)} – {day_words(last, year)}"


def _readings(typed: str) -> set[date]:
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", typed):
        typed = "-".join(compact.groups())
    parts = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", " ", typed))
    if len(parts) != 3:
        return set()
    found = set()
    for order in _orders(parts, dotted=typed.count(".") >= 2):
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        with suppress(ValueError, OverflowError):
            found.add(date(_year(year), _month(month), int(day)))
    return found


def _orders(parts: list[str], dotted: bool) -> tuple[str, ...]:
    """Where the day, the month and the year may stand. Those who write dots put the day first."""
    if len(parts[0]) == 4 and parts[0].isdecimal():
        return ("ymd",)
    if not parts[0].isdecimal():
        return ("mdy",)
    if dotted or not parts[1].isdecimal():
        return ("dmy",)
    return "dmy", "mdy", "ymd"


def _year(text: str) -> int:
    year = int(text) + (2000 if len(text) == 2 else 0)
    if year not in _YEARS:
        raise ValueError(text)
    return year


def _month(text: str) -> int:
    for number, names in enumerate(_MONTHS, start=1):
        if len(text) >= 3 and any(name.startswith(text) for name in names.split()):
            return number
    return int(text)
