"""A patient with five degrees of range and a few slow movements, whose dose is met by its minutes."""

import random
import re

import pytest

from tests.wingbeat.flags.courses import DAYS, flags_on
from tests.wingbeat.flags.test_flag_rules import FALLING, WEEKDAYS, steady
from tests.wingbeat.progress.patients import practice, progress, session
from tests.wingbeat.progress.test_progress_figures import told
from wingbeat.clinic.progress.drawing import dose_chart


@pytest.mark.parametrize(("lost", "fewest", "most"), [(2.5, 36, 40), (0, 0, 2)])
def test_losing_half_of_five_degrees_is_flagged_and_keeping_them_is_not(lost, fewest, most):
    flagged = 0
    for dice in map(random.Random, range(40)):
        sessions = [steady(day, degrees=5 - lost * day / DAYS + dice.gauss(0, 0.4)) for day in WEEKDAYS]
        flagged += FALLING in flags_on(DAYS - 1, sessions)
    assert fewest <= flagged <= most


def test_the_report_shows_a_gain_of_under_a_degree():
    text = told([session(at, practice(4.6 if at < 7 else 5.4)) for at in range(14)])
    assert "4.6° to 5.4°" in text and "+0.8°" in text


@pytest.mark.parametrize(("repetitions", "unit"), [(6, "active minutes"), (150, "repetitions")])
def test_the_reports_bars_show_what_the_days_counted_by(repetitions, unit):
    sessions = [session(at, practice(5, repetitions=repetitions)) for at in range(14)]
    text = told(sessions)
    assert f"Bars: {unit} a day" in text and "A day counts from a third" in text
    tops = re.findall(r'class="bar" d="M[\d.]+ 19.0V([\d.]+)', dose_chart(progress(sessions)))
    assert tops == ["11.20"] * 14, "half of the dose, in either unit"
