"""The report's sentences. They say what was recorded, and never what it means for the patient's health."""

from collections.abc import Sequence
from datetime import date

from recorder.analysis.sensors import CAMERA
from recorder.report import exercising
from recorder.report.words import count, figure
from streams.weekly import WeeklyCheck
from wingbeat.clinic.prescribed import Dose
from wingbeat.clinic.progress.dates import day_words, span_words
from wingbeat.clinic.progress.figures import FirstAndLast, ProgressReport, Week
from wingbeat.clinic.progress.typeset import clipped
from wingbeat.clinic.record import Score
from wingbeat.clinic.series import as_shown
from wingbeat.clinic.trends import pain_words

IN_PARAGRAPH = 3  # exercises, checks and scores, each
PAIN_DAYS = 6  # named for each kind of pain
FEW_DAYS = 3
SIMULATED = "Simulated or replayed play: these are not a patient's results."


def paragraph(progress: ProgressReport) -> str:
    """For a note. It stands without the sheet, so it carries its own dates and limits."""
    sentences = [SIMULATED] * progress.simulated
    sentences.append(f"Wingbeat exercise, {span_words(progress.since, progress.until)}: {_dose(progress)}")
    if progress.by_keys:
        sentences.append(f"Keys or a switch made {progress.by_keys:,} of the repetitions.")
    sentences += _ranges(progress.exercises)
    if repeated := [checks for checks in progress.checks if len(checks) > 1]:
        sentences.append(_listed("Range at the first and last weekly check", [*map(_checked, repeated)]))
    if progress.sessions or progress.answers:
        sentences.append(pain(progress, with_days=False))
    if progress.scores:
        sentences.append(_listed("Scores entered", [*map(_scored, progress.scores)]))
    if progress.course.lost_recordings:
        sentences.append(_unreadable(progress))
    if progress.checks or any(one.has_range for one in progress.exercises):
        sentences.append("Sensor figures are trends, not clinical measurements.")
    return " ".join(sentences)


def pain(progress: ProgressReport, with_days: bool = True) -> str:
    """No answer is never told as no pain."""
    if not progress.answers:
        return "No answer on pain was recorded."
    told = []
    for level in (2, 1):
        if days := [day for day, answer in progress.answers if answer == level]:
            when = f" ({_days(days, progress.length > 365)})" if with_days else ""
            told.append(f"{pain_words(level).lower()} in {len(days)}{when}")
    asked = f"The patient answered on pain in {count(len(progress.answers), 'session')}"
    return f"{asked} and reported {' and '.join(told) or 'none'}."


def prescribed(progress: ProgressReport) -> str:
    """What was prescribed, and how many days came up to it."""
    first, last = _asked(progress.doses[0]), _asked(progress.doses[-1])
    text = f"Prescribed: {first}." if first == last else f"Prescribed at first: {first}; at last: {last}."
    if changes := len(progress.doses) - 1:
        text += f" The prescription changed {count(changes, 'time')}."
    text += " A day counts from a third of its repetitions or minutes."
    if progress.adherence and (short := progress.adherence.short_days):
        text += f" {count(short, 'day')} of play had less."
    return f"{text} Last session: {day_words(max(progress.daily))}."


def limits(progress: ProgressReport) -> str:
    """Only those that bear on this report."""
    sentences = [
        "Wingbeat is not a certified medical device. This report makes no clinical or billing claim.",
        "It holds only what was recorded and has reached this computer, and cannot tell who played.",
    ]
    if progress.checks or any(one.has_range for one in progress.exercises):
        sentences.append(
            "Ranges are trends within one sensor and side, not goniometry: the sensor's place, the time of day and "
            "compensation change them."
        )
    sensors = {one.series.sensor for one in progress.exercises} | {checks[0].sensor for checks in progress.checks}
    if CAMERA in sensors:
        sentences.append("The camera estimates angles from a picture.")
    if any(one.first.success is not None for one in progress.exercises):
        sentences.append("Success depends on the threshold and the calibration.")
    return " ".join([*sentences, *_missing(progress)])


def range_change(one: FirstAndLast) -> str:
    """The difference of the two figures as they are printed, so that the row adds up."""
    if not one.last or one.first.size is None or one.last.size is None:
        return "–"
    first, last = as_shown(one.first.size), as_shown(one.last.size)
    return sign(last - first) + one.series.amount(abs(last - first))


def sign(difference: float) -> str:
    """What stands before a change."""
    return "+" if difference > 0 else "−" if difference < 0 else "±"


def has_few_days(one: FirstAndLast) -> bool:
    """Whether one good or bad day could make the whole difference."""
    return one.last is not None and min(one.first.days, one.last.days) < FEW_DAYS


def score_value(value: float) -> str:
    """With no separator of thousands, which reads as a decimal comma elsewhere."""
    return f"{round(value, 6):.10g}".replace("-", "−")


def _dose(progress: ProgressReport) -> str:
    if not progress.sessions:
        return "no session was recorded."
    days = f"{len(progress.daily):,} of {count(progress.length, 'day')}"
    total = f"{count(progress.daily.total(), 'repetition')} in {minutes(progress)} active minutes"
    return f"{count(len(progress.sessions), 'session')} on {days}, with {total}."


def minutes(progress: ProgressReport) -> str:
    """A few seconds of play do not become 0."""
    return figure(progress.minutes, 0 if progress.minutes >= 10 else 1)


def _ranges(exercises: Sequence[FirstAndLast]) -> list[str]:
    ranged = [one for one in exercises if one.has_range]
    if any(one.last for one in ranged):
        return [_listed("Median range in play, first week to last", [*map(_ranged, ranged)])]
    return [_listed("Median range in play", [*map(_ranged, ranged)])] if ranged else []


def _ranged(one: FirstAndLast) -> str:
    weeks: list[Week] = [one.first, one.last] if one.last else [one.first]
    sizes = " to ".join(one.series.amount(week.size) for week in weeks)
    remarks = ["too little data to compare"] * (not one.last) + ["few days"] * has_few_days(one)
    remarks += ["recalibrated"] * bool(one.series.recalibrations)
    return f"{clipped(one.series.title, 70)} {clipped(sizes, 50)}" + (f" ({', '.join(remarks)})" if remarks else "")


def _checked(checks: Sequence[WeeklyCheck]) -> str:
    ends = [checks[0], checks[-1]]
    first, last = (exercising.check_cell(ends, at, "range") for at in (0, 1))
    sizes = clipped(f"{first.text} to {last.text}", 50)
    return f"{clipped(exercising.check_title(checks[0]), 70)} {sizes}" + ("" if last.change else " (within noise)")


def _scored(scores: Sequence[Score]) -> str:
    ends = [scores[0], scores[-1]] if len(scores) > 1 else scores
    values = " to ".join(f"{score_value(score.value)} ({day_words(score.day)})" for score in ends)
    return f"{clipped(scores[-1].name, 50)}: {values}"


def _listed(lead: str, items: Sequence[str]) -> str:
    more = [f"and {len(items) - IN_PARAGRAPH} more"] * (len(items) > IN_PARAGRAPH)
    return f"{lead}: {'; '.join([*items[:IN_PARAGRAPH], *more])}."


def _days(days: Sequence[date], year: bool) -> str:
    each = list(dict.fromkeys(days))
    named = ", ".join(day_words(day, year) for day in each[-PAIN_DAYS:])
    return named + (f" and {count(len(each) - PAIN_DAYS, 'earlier day')}" if len(each) > PAIN_DAYS else "")


def _asked(dose: Dose) -> str:
    return f"{count(dose.repetitions, 'repetition')} or {dose.minutes:g} min, {count(dose.days_per_week, 'day')} a week"


def _unreadable(progress: ProgressReport) -> str:
    return f"{count(progress.course.lost_recordings, 'recording')} of unknown date could not be read."


def _missing(progress: ProgressReport) -> list[str]:
    """The recordings that the figures lack."""
    recorded, removals = progress.within(progress.course.listing.sessions), progress.record.removals
    left_out = sum(not one.to and (not one.started or progress.holds(one.started.date())) for one in removals)
    sentences = []
    if uncounted := len(recorded) - len(progress.sessions):
        reasons = "a second copy, simulated, shared with another player or without play"
        sentences.append(f"Not counted: {count(uncounted, 'recording')} ({reasons}).")
    if left_out:
        sentences.append(f"The therapist left out {count(left_out, 'recording')}.")
    if cut := sum(not session["complete"] for session in progress.sessions):
        sentences.append(f"{count(cut, 'recording')} broke off early.")
    if progress.course.damaged:
        sentences.append("The history of prescriptions or of acknowledged pain could not be read.")
    return sentences + [_unreadable(progress)] * bool(progress.course.lost_recordings)
