"""The flags in real Chromium, in an English and a German locale."""

import json
from datetime import date, datetime, time, timedelta

import pytest
from playwright.sync_api import expect

from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.outlet import Outlet
from tests.recorder.browser import chromium
from tests.recorder.sessions import START, finger_mapping, start_event, texts
from tests.support import until
from tests.wingbeat.flags.courses import Visit, record, record_course
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.server import serving
from wingbeat.profiles.profile import Profile


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(params=["en-GB", "de-DE"])
def page(request, browser):
    with serving() as link, browser.new_context(locale=request.param, base_url=link.split("/?")[0]) as context:
        page, problems = context.new_page(), []
        page.on("pageerror", lambda error: problems.append(error))
        page.goto(link)
        yield page
    assert not problems


def ago(days, hour=9):
    return datetime.combine(date.today() - timedelta(days), time(hour))


def row_of(page, name):
    page.goto("/")
    expect(page.locator("#pending")).to_have_count(0)
    return page.locator("#caseload tr", has_text=name)


def test_a_fall_is_told_in_degrees_with_its_recalibrations_and_weaker_evenings_are_none(page):
    ann, eve = Profile.create("Ann"), Profile.create("Eve")
    sizes = [29] * 4 + [21] * 2 + [13] * 4
    record_course(ann, [Visit(ago(10 - day), size, size / 0.75) for day, size in enumerate(sizes)])
    record_course(eve, [Visit(ago(8 - day, 9 if day < 4 else 19), 26 if day < 4 else 17, 26) for day in range(8)])
    expect(row_of(page, "Eve").locator(".flag")).to_have_count(0)
    expect(row_of(page, "Ann")).to_contain_text("Range falling")
    page.get_by_role("link", name="Ann").click()
    expect(page.locator("#flags")).to_contain_text("2 new calibrations")
    expect(page.locator("#chart-ranges .legend")).to_contain_text("new calibration")
    expect(page.locator("#sessions tbody tr").first).to_contain_text("13°")
    expect(page.locator("#sessions tr", has_text="New calibration")).to_have_count(2)


def test_strong_pain_outlasts_a_cut_copy_and_later_sessions_until_it_is_acknowledged(page):
    ann = Profile.create("Ann")
    record(ann.sessions / "live.xdf", Visit(ago(6) - timedelta(seconds=1), 30, 30), finger_mapping(), lifts=2)
    for day in (6, 5, 4, 3, 2):
        record(ann.sessions / f"{day}.xdf", Visit(ago(day), 30, 30, pain=2 * (day == 6)), finger_mapping())
    expect(row_of(page, "Ann")).to_contain_text("Strong pain")
    page.get_by_role("link", name="Ann").click()
    expect(page.locator("#sessions tbody tr").last).to_contain_text("Second copy")
    page.get_by_role("button", name="Acknowledge").click()
    expect(page.locator(".acknowledged")).to_contain_text(f"acknowledged on {date.today():%d %b %Y}")
    expect(row_of(page, "Ann")).not_to_contain_text("Strong pain")
    record(ann.sessions / "1.xdf", Visit(ago(1), 30, 30, pain=2), finger_mapping())
    expect(row_of(page, "Ann")).to_contain_text("Strong pain")


def test_token_play_is_no_adherence_and_more_days_do_not_rewrite_the_past(page):
    ann, tom = Profile.create("Ann"), Profile.create("Tom")
    for day in (6, 5, 4, 2, 1):
        record(ann.sessions / f"{day}.xdf", Visit(ago(day), 30, 30), finger_mapping())
        record(tom.sessions / f"{day}.xdf", Visit(ago(day), 30, 30, moves=False), finger_mapping())
    expect(row_of(page, "Tom")).to_contain_text("0 of 5 prescribed days")
    page.goto(Caseload.url(ann))
    page.get_by_label("Days a week").fill("7")
    page.get_by_role("button", name="Save the prescription").click()
    expect(page.locator("#prescription output")).to_contain_text("Saved")
    page.reload()
    expect(page.locator("#adherence b")).to_have_text("95%")  # today alone is asked for more


def test_play_by_keys_is_charted_as_such(page):
    kim = Profile.create("Kim")
    made = [START + 2 * number for number in range(1, 31)]
    events = [(START, start_event([])), (START + 1, {"event": "round", "level": "meadow"})]
    events += [(at, {"event": "repetition", "command": "up", "source": "keys"}) for at in made]
    events += [(START + 62, {"event": "round_end", "repetitions": 30})]
    markers = [(at + step, marker) for at in made for step, marker in ((0, "u"), (0.3, "u"), (0.6, "c"))]
    for day in (3, 2, 1):
        write_xdf(
            kim.sessions / f"{day}.xdf", [texts(catalog.MARKERS, markers), texts(catalog.EVENTS, events)], ago(day)
        )
    page.goto(Caseload.url(kim))
    expect(page.locator("#chart-repetitions .legend")).to_contain_text("with keys or a switch")
    expect(page.locator("#chart-success .legend")).to_contain_text("keys or a switch: coins taken")
    assert page.evaluate("document.getElementById('chart-repetitions').data[0].y") == [30] * 3


def test_live_recording_warns_of_another_player_and_files_the_session_under_them(page):
    ann, bob = Profile.create("Ann"), Profile.create("Bob")
    page.goto("/live")
    page.select_option("#patient", label="Ann")
    with Outlet(catalog.EVENTS) as events:
        page.click("#start")

        def warned():
            events.push_one([json.dumps(start_event([], profile=bob.id))])
            return "The game's player is Bob, not Ann" in page.locator("#absent").inner_text()

        until(warned, 60)
        page.click("#stop")
        expect(page.locator("#filed")).to_contain_text("It is filed under Bob")
    assert [len(list(one.sessions.glob("*.xdf"))) for one in (ann, bob)] == [0, 1]
