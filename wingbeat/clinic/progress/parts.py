"""Each part of the report as a block, at its full length."""

from collections.abc import Sequence

from recorder.report import exercising
from recorder.report.words import count, percent
from streams.games import KEYS_SOURCE
from streams.weekly import MEASURES, Measure, WeeklyCheck
from wingbeat.clinic.progress import drawing, wording
from wingbeat.clinic.progress.blocks import Block, TableCell
from wingbeat.clinic.progress.dates import day_words, span_words
from wingbeat.clinic.progress.figures import FirstAndLast, ProgressReport, Week
from wingbeat.clinic.progress.typeset import clipped
from wingbeat.clinic.record import Score


def parts(progress: ProgressReport) -> list[Block]:
    """In the order in which they are printed."""
    return [
        Block("summary", "Summary", lines=[wording.paragraph(progress)]),
        _goals(progress),
        _dose(progress),
        *([_exercises(progress)] if progress.exercises else []),
        _checks(progress),
        Block("pain", "Pain", lines=[wording.pain(progress)]),
        _scores(progress),
        Block("limits", "Limits", notes=[wording.limits(progress)]),
    ]


def _goals(progress: ProgressReport) -> Block:
    lines = [" ".join(line.split()) for line in progress.record.goals.splitlines() if line.strip()]
    return Block("goals", "Goals", lines=lines or ["None entered."])


def _dose(progress: ProgressReport) -> Block:
    if not progress.adherence:
        return Block("dose", "Dose", lines=["No session was recorded in these dates."])
    tiles = [
        (f"{len(progress.daily):,} of {progress.length:,}", "days with data"),
        (percent(progress.adherence.share), "of prescribed days counted"),
        (f"{len(progress.sessions):,}", "session" if len(progress.sessions) == 1 else "sessions"),
        (f"{progress.daily.total():,}", "repetitions"),
        (wording.minutes(progress), "active minutes"),
    ]
    days, unit = drawing.days_a_bar(progress), drawing.bar_unit(progress)
    key = f"Bars: {unit} a day" if days == 1 else f"Bars: {unit} on a day played, as the mean of {days} days"
    key += ". Dashed: the day's dose." + " ▲ strong pain, △ some pain." * any(pain for _, pain in progress.answers)
    notes = [f"{key} {wording.prescribed(progress)}"]
    return Block("dose", "Dose", tiles, drawing.dose_chart(progress), drawing.DOSE_HEIGHT, notes=notes)


def _exercises(progress: ProgressReport) -> Block:
    columns = [("Exercise", 62), ("First week", 37), ("Last week", 37), ("Change", 14), ("Each session", 34)]
    note = "Bold: the median range in the sensor's own unit, or else repetitions a day."
    if any(one.series.recalibrations for one in progress.exercises):
        note += " Dotted: a new calibration."
    rows = [_exercise(one, progress) for one in progress.exercises]
    return Block("exercises", "Exercises: first week against last", columns=columns, rows=rows, notes=[note])


def _exercise(one: FirstAndLast, progress: ProgressReport) -> list[TableCell]:
    remarks = [count(one.repetitions, "repetition")]
    if not one.has_range:
        remarks.append("no sensor" if one.series.sensor == KEYS_SOURCE else "no range measured")
    if recalibrations := len(one.series.recalibrations):
        remarks.append(f"recalibrated {recalibrations}×")
    year = progress.length > 365
    return [
        TableCell(text=clipped(one.series.title, 80), small=", ".join(remarks)),
        _week(one, one.first, year),
        _week(one, one.last, year) if one.last else TableCell(text="No later week", small="too little data to compare"),
        TableCell(_change(one), small="few days" * wording.has_few_days(one)),
        TableCell(picture=drawing.trend(one, progress)),
    ]


def _week(one: FirstAndLast, week: Week, year: bool) -> TableCell:
    when, daily = f"{span_words(week.first, week.last, year)}, {count(week.days, 'day')}", round(week.daily_repetitions)
    # A game that asks for small movements means them to give no command.
    success = "" if week.success is None or one.series.sized_by else f"· {percent(week.success)} success"
    if not one.has_range:
        return TableCell(f"{daily} a day", success, when)
    return TableCell(clipped(one.series.amount(week.size), 30), success, when)


def _change(one: FirstAndLast) -> str:
    if one.has_range or not one.last:
        return clipped(wording.range_change(one), 30)
    difference = round(one.last.daily_repetitions) - round(one.first.daily_repetitions)
    return f"{wording.sign(difference)}{abs(difference)}"


def _checks(progress: ProgressReport) -> Block:
    if not progress.checks:
        return Block("checks", "Weekly checks", lines=["None in these dates."])
    columns = [("Movement", 64), ("Range", 40), ("Hold", 40), ("Speed", 40)]
    rows = []
    for checks in progress.checks:
        when = f"{count(len(checks), 'check')}, {span_words(checks[0].day, checks[-1].day)}"
        title = TableCell(text=clipped(exercising.check_title(checks[0]), 80), small=when)
        rows.append([title, *(_checked(checks, measure) for measure in MEASURES)])
    return Block("checks", "Weekly checks: first against last", columns=columns, rows=rows)


def _checked(checks: Sequence[WeeklyCheck], measure: Measure) -> TableCell:
    """A check that was broken off lacks the later measures, so each has its own first and last."""
    made = [check for check in checks if check.figure(measure)]
    if not made:
        return TableCell(text="–")
    first, last = (exercising.check_cell([made[0], made[-1]], at, measure) for at in (0, 1))
    if len(made) == 1:
        return TableCell(clipped(first.text, 50), small="measured once")
    verdict = f"{last.change} beyond noise" if last.change else "within noise"
    if (made[0], made[-1]) != (checks[0], checks[-1]):
        verdict += f", {span_words(made[0].day, made[-1].day)}"
    return TableCell(clipped(f"{first.text} → {last.text}", 50), small=verdict)


def _scores(progress: ProgressReport) -> Block:
    if not progress.scores:
        return Block("scores", "Scores", lines=["None entered for these dates."])
    columns = [("Score", 64), ("First", 46), ("Last", 46), ("Change", 28)]
    rows = [_scored(scores, progress) for scores in progress.scores]
    notes = ["* Taken before these dates."] * any(scores[0].day < progress.since for scores in progress.scores)
    return Block("scores", "Scores, as the therapist entered them", columns=columns, rows=rows, notes=notes)


def _scored(scores: Sequence[Score], progress: ProgressReport) -> list[TableCell]:
    name = TableCell(text=clipped(scores[-1].name, 100))
    first, last = (
        TableCell(wording.score_value(score.value), f"on {day_words(score.day)}" + "*" * (score.day < progress.since))
        for score in (scores[0], scores[-1])
    )
    if len(scores) == 1:
        return [name, first, TableCell(text="–"), TableCell(text="–")]
    difference = scores[-1].value - scores[0].value
    return [name, first, last, TableCell(wording.sign(difference) + wording.score_value(abs(difference)))]
