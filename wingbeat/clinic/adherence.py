"""How much of what was prescribed has been done. Each day is held against the dose in force on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from recorder.analysis.summary import Summary
from wingbeat.clinic.prescribed import Dose, Doses

ENOUGH = 1 / 3  # of the day's dose, for the day to count
MINUTES_A_MOVEMENT = 0.5  # at most: a game that runs while nobody moves is no exercise


@dataclass(frozen=True)
class Adherence:
    """`days` had enough of their dose, and `short_days` had play but less. `prescribed` is a number of days."""

    days: int
    short_days: int
    prescribed: float

    @property
    def share(self) -> float:
        """From 0 to 1."""
        return min(1.0, self.days / max(1.0, self.prescribed))


def adherence(sessions: Sequence[Summary], doses: Doses, first: date, last: date) -> Adherence:
    """Of counted sessions, from the first day to the last, both included."""
    shares = dose_shares([one for one in sessions if first <= one["when"].date() <= last], doses)
    enough = sum(share >= ENOUGH for share in shares.values())
    days = (first + timedelta(number) for number in range((last - first).days + 1))
    return Adherence(enough, len(shares) - enough, sum(doses.on(day).days_per_week for day in days) / 7)


def dose_shares(sessions: Sequence[Summary], doses: Doses) -> dict[date, float]:
    """The share of its dose that was done on each day with play."""
    days: dict[date, list[Summary]] = {}
    for session in sessions:
        days.setdefault(session["when"].date(), []).append(session)
    return {day: _share(played, doses.on(day)) for day, played in days.items()}


def _share(sessions: Sequence[Summary], dose: Dose) -> float:
    """As in the game, either the repetitions or the minutes fulfil a dose."""
    repetitions = sum(session["repetitions"] for session in sessions)
    minutes = sum(min(session["active_minutes"], MINUTES_A_MOVEMENT * _movements(session)) for session in sessions)
    return float(max(repetitions / dose.repetitions, minutes / dose.minutes))


def _movements(session: Summary) -> int:
    """Trying counts, also where it failed. Without a sensor, only the commands tell of it."""
    return int(max(session["repetitions"], session["attempts"] or session.get("commands", 0)))
