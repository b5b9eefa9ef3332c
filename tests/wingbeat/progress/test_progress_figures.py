"""What the report says, and `wingbeat progress`."""

import html
import re
import shutil
from datetime import date, datetime

import pytest

from streams.errors import WingbeatError
from tests.support import ROOT, wingbeat
from tests.wingbeat.progress.patients import check, day, practice, progress, session
from wingbeat.clinic.progress.dates import read_date
from wingbeat.clinic.progress.figures import period
from wingbeat.clinic.progress.page import sheets_html
from wingbeat.clinic.record import Removal, Score


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", str(page))).split())


def told(*arguments, **options):
    return words(sheets_html(progress(*arguments, **options)))


@pytest.mark.parametrize(
    "text",
    ["2026-03-31", " 2026/3/31 ", "20260331", "31.3.2026", "31. 03. 26", "31/3/2026", "3/31/2026", "31 March 2026",
     "March 31st, 2026", "31. März 2026", "31-MAR-26", "２０２６－０３－３１", "2026-03-31T10:00:00+01:00"],
)  # fmt: skip
def test_a_date_is_read_as_people_type_it(text):
    assert read_date(text, "From") == date(2026, 3, 31)


@pytest.mark.parametrize("text", ["31.2.2026", "3 March", "March 2026", "soon", "1.1.202", "1/1/" + "9" * 5000, "0"])
def test_what_is_no_date_is_refused_with_an_example(text):
    with pytest.raises(WingbeatError, match=r"From: .* is not a date.*2026-03-31"):
        read_date(text, "From")


def test_a_date_with_two_readings_is_refused_with_both():
    with pytest.raises(WingbeatError, match="2026-03-04 for 4 Mar 2026 or 2026-04-03 for 3 Apr 2026"):
        read_date("3/4/2026", "From")
    assert read_date("4/4/2026", "From") == date(2026, 4, 4)


def test_the_period_runs_from_the_first_session_and_never_into_the_future():
    course = progress([session(3, practice(20))]).course
    assert period(course, None, None) == period(course, None, date(2199, 1, 1)) == (day(3), date.today())
    assert period(course, None, day(1)) == (day(1), day(1))
    for since, until in ((day(5), day(4)), (date(2199, 1, 1), None)):
        with pytest.raises(WingbeatError, match="The first day"):
            period(course, since, until)


def test_a_fall_under_recalibration_shows_in_degrees():
    sessions = [session(at, practice(29 - 4 * (at // 7), calibration=str(at // 7))) for at in range(35)]
    text = told(sessions)
    assert "recalibrated 4× 29° · 75% success 3–9 Mar, 7 days 13° · 75% success 31 Mar – 6 Apr, 7 days −16°" in text
    assert "29° to 13° (recalibrated)" in text
    assert "35 sessions on 35 of 56 days, with 4,200 repetitions in 350 active minutes" in text
    assert "25° to 21°" in told(sessions, since=7, until=20)
    assert "14 sessions on 14 of 14 days" in told(sessions, since=7, until=20)


@pytest.mark.parametrize("other", [{"sensor": "camera"}, {"side": "right"}, {"movement": "wrist-up"}])
def test_another_sensor_side_or_movement_is_never_compared(other):
    text = told([session(0, practice(20)), session(30, practice(40, **other))])
    assert text.count("No later week") == 2 and "20° to" not in text


def test_little_data_is_called_so():
    assert "20° (too little data to compare)" in told([session(at, practice(20)) for at in range(7)])
    assert "20° to 40° (few days)" in told([*(session(at, practice(20)) for at in range(7)), session(7, practice(40))])
    nothing = told([session(60, practice(20), pain=2)])
    assert "no session was recorded" in nothing and "No answer on pain" in nothing and "°" not in nothing


def test_keys_and_simulated_play_are_labelled():
    text = told([session(at, practice(None, "keys", "keys", "", repetitions=100 + at)) for at in (0, 20)])
    assert "Keys or a switch made 220 of the repetitions" in text and "120 a day 23 Mar, 1 day +20" in text
    simulated = session(0, practice(20), simulated=True)
    assert told([simulated]).count("not a patient's results") == 2, "on the sheet, and in the paragraph"
    mixed = told([simulated, session(1, practice(30))])
    assert "1 session on 1 of" in mixed and "Not counted: 1 recording" in mixed and "20°" not in mixed


def test_pain_counts_without_play_and_silence_is_not_no_pain():
    sessions = [session(0, practice(20)), session(1, practice(20), pain=0), session(2, active_minutes=0, pain=2)]
    assert "answered on pain in 2 sessions and reported strong pain in 1 (5 Mar)." in told(sessions)


def test_strong_pain_is_told_once_also_from_a_recording_that_does_not_count():
    assert "strong pain in 1 (3 Mar)" in told([session(0, practice(20), pain=2, players=["a", "b"])])
    assert "in 1 session and reported strong pain in 1 " in told([session(0, practice(20), pain=2) for _ in "ab"])


def test_a_programme_of_twelve_exercises_fits_whole_beside_long_goals_and_many_scores():
    names = [f"{part}-{way}" for part in ("index", "wrist", "palm", "hand", "arm", "thumb") for way in ("up", "down")]
    practised, checks = [practice(20, name) for name in names], [check(0, 20, name) for name in names[:6]]
    sessions = [session(at, *practised, weekly_checks=checks) for at in (0, 20)]
    scores = [Score(name=f"Scale {number}", value=1, day=day(0)) for number in range(30)]
    text = told(sessions, goals="Hold a cup. " * 400, scores=scores)
    assert text.count("240 repetitions") == 12 and "more exercise" not in text
    assert "the rest of the goals" in text and "more scores, those taken longest ago" in text


def test_the_limits_name_what_the_figures_lack():
    removals = [Removal(file="a.xdf", content="", started=datetime(2025, month, 5)) for month in (3, 9)]
    text = told([session(0, practice(20, sensor="camera"), complete=False)], removals=removals)
    assert "The therapist left out 1 recording. 1 recording broke off early." in text and "camera estimates" in text


def test_checks_are_held_against_their_noise():
    checks = [check(0, 20), check(7, 25, hold=4.5), check(14, 30, hold=None)]
    text = told([session(14, practice(20), weekly_checks=checks * 2)])
    assert "3 checks, 3–17 Mar 2025 20° → 30° rose beyond noise 4.0 s → 4.5 s within noise, 3–10 Mar 2025" in text


def test_a_score_starts_from_the_latest_before_the_dates_and_ignores_later_ones():
    taken = (("ARAT", 5, -30), ("ARAT", 10.1, -2), ("arat", 12.3, 40), ("ARAT", 50, 70))
    text = told([], scores=[Score(name=name, value=value, day=day(at)) for name, value, at in taken])
    assert "10.1 on 1 Mar 2025* 12.3 on 12 Apr 2025 +2.2 " in text


def test_the_command_reports_on_a_profile_and_a_session_of_the_first_release(tmp_path):
    stored, folder, out = ROOT / "tests/formats/v1", tmp_path / "patient", tmp_path / "page.html"
    shutil.copytree(stored / "played", folder)
    (folder / "sessions").mkdir()
    recording = shutil.copy(stored / "played-session.xdf", folder / "sessions")
    (folder / "sessions" / "bad.xdf").write_text("not a recording")
    done = wingbeat("progress", "--profile", folder, "--out", out, "--since", "1.1.2020")
    assert done.stdout.strip() == str(out) and "bad.xdf" in done.stderr
    page = out.read_text(encoding="utf-8")
    assert "1 session on 1 of" in words(page) and "1 recording of unknown date could not be read" in page
    assert not re.search(r"<script|https?:|src=", page)
    assert "end " in wingbeat("progress", "--profile", folder, "--out", recording, code=1).stderr
    assert "--until: " in wingbeat("progress", "--profile", folder, "--until", "3/4/2026", code=1).stderr
