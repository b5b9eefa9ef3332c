import pytest
from hypothesis import given
from hypothesis import strategies as st

from streams.errors import WingbeatError
from wingbeat.clinic import programmes
from wingbeat.clinic.numbers import Allowed, read_number, readings, written
from wingbeat.clinic.questions import Question
from wingbeat.profiles.profile import Profile

COUNT, MINUTES = Allowed(1, 5000, whole=True), Allowed(0, 180)


@pytest.mark.parametrize(
    ("texts", "meant"),
    [
        (["7,5", "7.5", " 7,50 ", "٧٫٥", "۷.۵", "７．５", "७.५", "\u200f7,5", "+7,5"], 7.5),
        (["1 000", "1\u00a0000", "1\u202f000", "1'000", "1’000", "١٬٠٠٠", "1.000,0", "1,000.00", "1 000,0"], 1000),
        ([",125", "0.125", "0,125"], 0.125),
        (["−2", "-2,", "- 2"], -2),
        (["1,00,000", "100 000"], 100_000),
    ],
)
def test_one_meaning(texts, meant):
    assert [readings(text) for text in texts] == [[meant]] * len(texts)


@pytest.mark.parametrize("text", ["", "-", ",", "7 5", "7,5,1", "1.00.0", "7½", "10²", "1e3", "nan", "1_0", "9" * 400])
def test_what_is_no_number_is_refused_with_what_is_allowed(text):
    with pytest.raises(WingbeatError, match="Minutes: type a number from 0 to 180"):
        read_number(text, "Minutes", MINUTES)


def test_two_meanings_are_asked_unless_the_field_takes_only_one():
    assert (read_number("1.500", "", COUNT), read_number("7,500", "", MINUTES)) == (1500, 7.5)
    with pytest.raises(Question) as asked:
        read_number("1.000", "Repetitions", COUNT, {})
    answers = [{asked.value.key: answer} for answer in asked.value.choices.values()]
    assert [read_number("1.000", "Repetitions", COUNT, one) for one in answers] == [1000, 1]
    with pytest.raises(Question):
        read_number("2.000", "Repetitions", COUNT, answers[0])


@given(st.integers(-(10**7), 10**7), st.integers(0, 4))
def test_what_a_field_shows_is_read_back_without_a_question(digits, places):
    assert readings(written(digits / 10**places)) == [digits / 10**places]


def test_a_slip_in_one_exercise_is_asked_about_although_the_day_changes_little():
    profile, rows = Profile.create("Ann"), [{"level": name, "minutes": "5"} for name in ("meadow", "nest", "orchard")]
    programmes.save(profile, {"exercises": rows}, {})
    rows[1]["minutes"] = "15"
    with pytest.raises(Question, match="minutes of exercise 2 from 5 to 15"):
        programmes.save(profile, {"exercises": rows}, {})
    assert profile.programme().minutes == 15
