"""The programme editor and the weekly checks on the therapist's pages, in real Chromium."""

from datetime import date, datetime, timedelta

import pytest
from playwright.sync_api import expect

from game.rules.level import all_levels
from input.simulated_patient import Impairment
from recorder.xdf.writer import write_xdf
from streams.drills import all_drills
from streams.errors import WingbeatError
from streams.programme import Exercise, Programme
from tests.parsers.weekly_patients import checked
from tests.recorder.sessions import START, finger_mapping, session_tracks, with_events
from tests.wingbeat.test_clinic_server import browser, page  # noqa: F401
from wingbeat.clinic import patients, programmes
from wingbeat.profiles.profile import Profile

ROW = {"movement": "wrist", "side": "left", "level": "thermals", "repetitions": "40", "minutes": "7,5"}


@pytest.fixture
def patient():
    profile = Profile.create("Ann")
    profile.save_mapping(finger_mapping())
    profile.sessions.mkdir()
    passed = {
        "event": "passed_over",
        "number": 2,
        "movement": "elbow",
        "side": "left",
        "level": "<b>",
        "reason": "sensor",
    }
    for weeks, degrees in ((2, 20), (1, 21), (0, 34)):
        check = checked(Impairment(degrees=degrees, holds=5), weeks, date.today() - timedelta(weeks=weeks))
        events = [(START + 0.1, {"event": "weekly_check", **check.model_dump(mode="json")}), (START + 0.2, passed)]
        tracks = with_events(session_tracks(sizes=[1]), *events)
        write_xdf(profile.sessions / f"{weeks}.xdf", tracks, datetime.now() - timedelta(weeks=weeks, hours=1))
    return profile


def test_a_programme_is_put_together_from_pictures_and_the_checks_are_shown(page, patient):  # noqa: F811
    expect(page.locator("#caseload")).to_contain_text("Exercise passed over")
    page.get_by_role("link", name="Ann").click()
    expect(page.locator("#programme .passed-over")).to_contain_text(
        "Exercise 2 (Elbow, left side, <b>) was passed over"
    )
    ranges = page.locator("#weekly-checks td:first-of-type").all_inner_texts()
    assert ["rose" in text for text in ranges] == [True, False, False]
    assert "Arm and reach" not in page.locator("#ready").inner_text(), "a Leap sees no elbow"
    page.select_option("#ready", "Grasp and release")
    rows = page.locator("#programme li")
    rows.first.locator(".side").select_option("left")
    rows.nth(1).get_by_role("button", name="Remove").click()
    page.get_by_role("button", name="Add an exercise").click()
    assert "Elbow" not in page.locator("#movements").inner_text()
    page.locator("#movements").get_by_role("button", name="Pinch").click()
    offered = rows.last.locator(".level").inner_text()
    assert "carry" in offered and "reach" not in offered and "One Switch" not in offered
    rows.last.locator(".level").select_option("nest")
    rows.last.locator(".minutes").fill("7,5")
    rows.last.get_by_role("button", name="Earlier").click()
    page.get_by_role("button", name="Save the programme").click()
    expect(page.locator("#programme output")).to_contain_text("Saved")
    assert [(one.movement, one.side, one.level, one.minutes) for one in patient.programme().exercises] == [
        ("hand", "left", "meadow", 7),
        ("pinch", "left", "nest", 7.5),
        ("wrist", "left", "thermals", 6),
    ]
    assert (
        page.evaluate("[...document.querySelectorAll('#programme img')].map(img => img.naturalWidth > 0)") == [True] * 5
    )
    page.fill("[name=days_per_week]", "6")
    page.get_by_role("button", name="Save the prescription").click()
    expect(page.locator("#prescription output")).to_contain_text("Saved")
    assert (patient.prescription().days_per_week, len(patient.programme().exercises)) == (6, 3)
    page.locator("#sessions a").first.click()
    expect(page.locator("#weekly-checks")).to_contain_text("Index finger down (Leap Motion)")
    expect(page.locator(".passed-over")).to_contain_text("no sensor that was connected")


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"side": ""}, "Exercise 1: Choose the left or the right side"),
        ({"level": "berries"}, "cannot be played with this movement"),
        ({"level": "nowhere"}, "no level 'nowhere'"),
        ({"movement": "knee"}, "no movement called 'knee'"),
        ({"repetitions": "1.000"}, "digits alone"),
        ({"minutes": "0"}, "minutes"),
    ],
)
def test_what_does_not_fit_together_is_refused_and_nothing_changes(changes, told):
    programmes.save(profile := Profile.create("Ann"), {"exercises": [ROW]})
    with pytest.raises(WingbeatError, match=told):
        programmes.save(profile, {"exercises": [ROW | changes]})
    assert profile.programme().exercises == (Exercise(**ROW | {"minutes": 7.5}),)


def test_every_ready_programme_fits_together_and_one_sensor_can_see_it():
    levels = {level.name: level for level in all_levels()}
    for rows in programmes.READY.values():
        drills = [all_drills()[row[0]] for row in rows if row[0]]
        assert all(programmes.fits(row[0] and all_drills()[row[0]], levels[row[1]]) for row in rows)
        assert not drills or set.intersection(*(set(drill.sensors) for drill in drills))


def test_the_released_route_replaces_a_programme_and_never_locks_out_an_old_home():
    programmes.save(profile := Profile.create("Ann"), {"exercises": [ROW]})
    patients.prescribe(profile, {"exercise": "", "repetitions": "40", "minutes": "7.5"})
    assert not profile.programme().exercises
    patients.prescribe(profile, {"exercise": "nest", "repetitions": "50"})
    assert profile.prescription().exercise == ""
    assert profile.programme() == Programme(exercises=[Exercise(level="nest", repetitions=50, minutes=20)])
