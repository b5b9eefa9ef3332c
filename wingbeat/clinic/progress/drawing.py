"""The report's charts, as SVG in mm. Shapes tell everything, so a copy in black and white loses nothing."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from markupsafe import Markup

from wingbeat.clinic.progress.dates import day_words
from wingbeat.clinic.progress.figures import FirstAndLast, ProgressReport
from wingbeat.clinic.progress.typeset import WIDTH

DOSE_HEIGHT, TREND_WIDTH, TREND_HEIGHT = 23.0, 32.0, 7.0
MOST_BARS = 190
_LEFT, _TOP, _BASE = 9.0, 3.4, 19.0  # of the bars' area


def days_a_bar(progress: ProgressReport) -> int:
    """One, or whole weeks where a period is too long for that."""
    return 1 if progress.length <= MOST_BARS else 7 * math.ceil(progress.length / 7 / MOST_BARS)


def bar_unit(progress: ProgressReport) -> str:
    """What the bars of the dose show."""
    return "active minutes" if progress.by_minutes else "repetitions"


def dose_chart(progress: ProgressReport) -> Markup:
    """Repetitions or minutes a day against the goal, with pain above."""
    days = days_a_bar(progress)
    starts = [progress.since + timedelta(offset) for offset in range(0, progress.length, days)]
    by_minutes, doses = progress.by_minutes, map(progress.course.doses.on, starts)
    bars = [_daily_mean(progress.daily_minutes if by_minutes else progress.daily, start, days) for start in starts]
    goals = [dose.minutes if by_minutes else dose.repetitions for dose in doses]
    top, step = max([*bars, *goals]), (WIDTH - _LEFT) / len(starts)

    def y(amount: float) -> float:
        return _BASE - (_BASE - _TOP) * amount / top

    def middle(day: date) -> float:
        return _LEFT + step * ((day - progress.since).days // days + 0.5)

    thick = min(0.75 * step, 8)
    shapes = [
        f'<path class="bar" d="M{middle(start) - thick / 2:.2f} {_BASE}V{y(bar):.2f}h{thick:.2f}V{_BASE}z"/>'
        for start, bar in zip(starts, bars, strict=True)
        if bar
    ]
    steps = "".join(f"V{y(goal):.2f}h{step:.3f}" for goal in goals)
    shapes.append(f'<path class="goal" d="M{_LEFT} {y(goals[0]):.2f}{steps}"/>')
    shapes.append(f'<path class="axis" d="M{_LEFT} {_TOP}V{_BASE}H{WIDTH}"/>')
    shapes += [_label(_LEFT - 1, y(value) + 0.8, f"{value:.0f}", "end") for value in (0, top)]
    for day, pain in sorted(progress.answers, key=lambda answer: answer[1]):  # the strong is drawn over the lesser
        if pain:
            shapes.append(f'<path class="pain-{pain}" d="M{middle(day):.2f} .4l1.2 2.1h-2.4z"/>')
    for start in _labelled(starts):
        shapes.append(f'<path class="axis" d="M{middle(start):.2f} {_BASE}v.8"/>')
        shapes.append(_label(min(middle(start), WIDTH - 8), _BASE + 3.2, day_words(start, days > 1), "middle"))
    return _svg(WIDTH, DOSE_HEIGHT, f"{bar_unit(progress).capitalize()} a day", shapes)


def trend(one: FirstAndLast, progress: ProgressReport) -> Markup:
    """A dot for each session's range, or else its repetitions. The scale starts at 0, so noise looks small."""
    values = [(point.when.date(), point.size if one.has_range else point.repetitions) for point in one.series.points]
    known = [(day, value) for day, value in values if value is not None]
    top, base = max(value for _, value in known) or 1, TREND_HEIGHT - 0.4

    def x(day: date) -> float:
        return 0.6 + (TREND_WIDTH - 1.2) * ((day - progress.since).days + 0.5) / progress.length

    shapes = [f'<path class="axis" d="M0 {base}H{TREND_WIDTH}"/>']
    shapes += [f'<path class="recalibration" d="M{x(p.when.date()):.2f} 0V{base}"/>' for p in one.series.recalibrations]
    shapes += [
        f'<circle cx="{x(day):.2f}" cy="{base - (base - 0.6) * size / top:.2f}" r=".36"/>' for day, size in known
    ]
    return _svg(TREND_WIDTH, TREND_HEIGHT, "Each session", shapes)


def _daily_mean(daily: Mapping[date, float], start: date, days: int) -> float:
    played = [count for day, count in daily.items() if 0 <= (day - start).days < days]
    return sum(played) / len(played) if played else 0


def _labelled(starts: Sequence[date]) -> Sequence[date]:
    """Nine at most, whole weeks apart if there are that many."""
    return starts[:: 1 if len(starts) <= 9 else 7 * math.ceil(len(starts) / 63)]


def _label(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x:.2f}" y="{y:.2f}" text-anchor="{anchor}">{text}</text>'


def _svg(width: float, height: float, name: str, shapes: Sequence[str]) -> Markup:
    """The shapes hold numbers and dates only, and no user's text."""
    size = f'width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"'
    return Markup(f'<svg {size} role="img" aria-label="{name}">{"".join(shapes)}</svg>')
