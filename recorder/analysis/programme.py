"""What a session's events tell of the programme and of the weekly check."""

from typing import Any

from pydantic import ValidationError

from recorder.analysis.log import Log, number
from streams.programme import PASSED_OVER, Programme
from streams.weekly import recorded_checks


def programme_summary(log: Log) -> dict[str, Any]:
    """The summary's keys `programme`, `passed_over` and `weekly_checks`."""
    try:
        programme = Programme.model_validate(log.start.get("programme")).model_dump(mode="json")
    except ValidationError:
        programme = None
    passed = [
        {"number": round(number(event.get("number")) or 0)}
        | {key: str(event.get(key) or "")[:200] for key in ("movement", "side", "level", "reason")}
        for _, event in log.all(PASSED_OVER)
    ]
    checks = [check.model_dump(mode="json") for check in recorded_checks(event for _, event in log.events)]
    return {"programme": programme, "passed_over": passed, "weekly_checks": checks}
