"""The record, typed numbers, own levels, imports, the key and the network, in Chromium in two languages."""

import re
from datetime import date, datetime, timedelta

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect

from recorder.xdf.reader import read_xdf
from streams import catalog
from streams.outlet import Outlet
from tests.foreign.senders import brainvision
from tests.input.camera.clips import write_clip
from tests.recorder.browser import chromium
from tests.recorder.sessions import finger_mapping, write_session
from tests.support import until
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.inbox import exchange_at_clinic
from wingbeat.clinic.record import read_record
from wingbeat.clinic.server import serving
from wingbeat.exchange.bundles import new_key, public_key
from wingbeat.exchange.state import Clinic, ClinicLink
from wingbeat.profiles.profile import Profile

MARKUP = '<img src=x onerror="alert(1)">'


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def patient():
    profile = Profile.create("Player 1")
    profile.save_mapping(finger_mapping())
    write_session(profile.sessions / "a.xdf", sizes=[1], started=datetime.now() - timedelta(1))
    return profile


@pytest.fixture(params=["en-GB", "de-DE"])
def page(browser, patient, request):
    with serving() as link, browser.new_context(locale=request.param) as context:
        page, problems = context.new_page(), []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("dialog", lambda dialog: dialog.accept() if dialog.type == "confirm" else problems.append(dialog))
        # The charts are slow, and have tests of their own.
        page.route(re.compile(r"/static/(plotly|trends|session-).*js$"), lambda route: route.fulfill(body=""))
        page.visit = lambda path: page.goto(link.split("/?")[0] + path)
        page.goto(link)
        yield page
    assert not problems


def press(page, words):
    page.get_by_role("button", name=words, exact=True).click()


def test_a_record_is_kept_searched_and_archived(page, patient):
    Profile.create("Player 1")
    page.reload()
    assert len(set(page.locator("#caseload a").all_inner_texts())) == 2
    page.visit(Caseload.url(patient))
    page.get_by_label("Name", exact=True).fill("Zoë O’Brien-Straße")
    page.get_by_label("Record number").fill("A-0042")
    page.get_by_label("Affected side").select_option("left")
    page.get_by_label("Goals").fill(f"Hold a cup\n{MARKUP}")
    press(page, "Save the details")
    expect(page.locator("#who")).to_contain_text("Record no. A-0042 · Affected side: left")
    page.get_by_label("Name of the test").fill(MARKUP)
    page.get_by_label("Score", exact=True).fill("31,5")
    press(page, "Add the score")
    expect(page.locator("#scores tbody")).to_contain_text("31.5")
    page.get_by_label("New note").fill(f"One line\n{MARKUP}")
    page.locator("#add-entry [name=day]").fill("2026-03-04")
    press(page, "Add the note")
    page.locator("#entries summary").click()
    page.get_by_label("The note").fill(f"Two lines\n{MARKUP}")
    press(page, "Keep the change")
    expect(page.locator("#entries .lines")).to_contain_text("Two lines")
    assert page.locator("#entries .lines").inner_text() == f"Two lines\n{MARKUP}" and not page.locator("img").count()
    assert [entry.day for entry in read_record(patient.folder).entries] == [date(2026, 3, 4)]
    page.locator("#scores").get_by_role("button", name="Remove").click()
    expect(page.locator("#scores tbody")).to_have_count(0)
    page.locator("#archive summary").click()
    press(page, "Archive")
    expect(page.locator("h1")).to_contain_text("Archived")
    page.visit("/")
    expect(page.locator("tbody a:visible")).to_have_text(["Player 1"])
    for typed in ("zoe o'brien", "STRASSE, Zoe", "obrien", "a0042"):
        page.fill("#find", typed)
        assert page.locator("tbody a:visible").all_inner_texts() == ["Zoë O’Brien-Straße"]


def test_a_session_is_moved_or_left_out_and_that_is_undone(page, patient):
    other = Profile.create(MARKUP)
    for choice, told in ((f"Move it to {MARKUP}", f"Moved to {MARKUP}"), ("Leave it out", "Left out")):
        page.visit(Caseload.url(patient, "a.xdf"))
        page.locator("#take-out summary").click()
        page.locator("#take-out select").select_option(label=choice)
        press(page, "Do this")
        expect(page.locator("#removals tbody")).to_contain_text(told)
        assert not page.locator("#sessions").count() and (other.sessions / "a.xdf").exists() == ("Moved" in told)
        press(page, "Undo")
        expect(page.locator("#sessions tbody tr")).to_have_count(1)


def test_numbers_are_read_as_typed_and_a_large_change_is_confirmed(page, patient):
    page.visit(Caseload.url(patient))
    said = page.locator("#prescription output")
    for label, typed in (("Minutes a day", "7,5"), ("Repetitions a day", "1.000"), ("Days a week", "٦")):
        page.get_by_label(label).fill("")
        page.get_by_label(label).press_sequentially(typed)
    press(page, "Save the prescription")
    press(page, "1000")
    expect(said).to_contain_text("repetitions a day from 300 to 1000")
    assert patient.prescription().repetitions == 300
    press(page, "Yes, save it")
    expect(said).to_contain_text("Saved")
    assert (patient.prescription().repetitions, patient.prescription().minutes) == (1000, 7.5)
    expect(page.get_by_label("Days a week")).to_have_value("6")
    expect(page.locator("#history tbody tr").first).to_contain_text("10007.56")
    page.get_by_label("Minutes a day").fill("75")
    press(page, "Save the prescription")
    said.get_by_role("button", name="Cancel").click()
    assert patient.prescription().minutes == 7.5


def test_an_own_level_is_made_and_prescribed_and_the_page_says_what_an_old_home_cannot_follow(page, patient):
    ClinicLink().save(patient.folder, reply_key=public_key(new_key()), home_prescription=patient.prescription())
    page.visit(Caseload.url(patient))
    expect(page.locator("#reception")).to_contain_text("Home has received the prescription")
    page.locator("#own-levels summary").click()
    page.get_by_role("link", name="Morning Meadow").click()
    page.get_by_label("Title").fill(MARKUP)
    page.get_by_label("Seconds for a movement").fill("4,5")
    press(page, "Save the level")
    expect(page.get_by_role("link", name=MARKUP)).to_be_visible()
    (file,) = (patient.folder / "levels").iterdir()
    assert "seconds_per_move = 4.5" in file.read_text() and "Morgenwiese" not in file.read_text()
    page.select_option("#ready", "One switch")
    page.locator("#programme li .level").first.select_option(file.stem)
    page.locator("#programme li .repetitions").first.fill("1 000")
    press(page, "Save the programme")
    press(page, "Yes, save it")
    expect(page.locator("#reception")).to_contain_text(f"your level {MARKUP}")
    expect(page.locator("#day")).to_contain_text("1140 repetitions")
    assert patient.prescription().exercise == "" and not page.locator("img").count()


def bring(page, patient, files):
    page.visit(Caseload.url(patient))
    page.locator("#importing summary").click()
    page.locator("#import [type=file]").set_input_files(files)


def test_recordings_are_imported_once_and_the_rest_is_refused_by_name(page, patient, tmp_path, home):
    (folder := tmp_path / "brought").mkdir()
    brainvision(folder / "Zoë.vhdr", np.random.default_rng(0).normal(0, 10, 500), 100, [])
    write_session(folder / "other.xdf", sizes=[1, 1], started=datetime(2026, 1, 1))
    (folder / "letter.txt").write_text("Dear colleague")
    bring(page, patient, sorted(folder.iterdir()))
    for told in ("Sessions added: 2. letter.txt is not a recording", "other.xdf is among this patient's sessions"):
        press(page, "Import")
        expect(page.locator("#import output")).to_contain_text(told)
    made = sorted(patient.sessions.glob("import-*.xdf"))
    assert len(made) == 2 and (folder / "other.xdf").read_bytes() in [file.read_bytes() for file in made]
    assert not list(home.glob(".import-*"))


def test_a_video_is_imported_with_progress_and_can_be_cancelled(page, patient, tmp_path, home, monkeypatch):
    """The camera's own tests cover the tracking. Here it sees a fist close four times, and waits half way."""
    from input.camera import channels, download, footage

    times, go_on = np.arange(120) / 15, []
    spec = channels.spec_of("hand", "left", 15, source="video")
    samples = np.tile(40 - 40 * np.cos(np.pi * times)[:, None], len(spec.labels))

    def follow(frames, part, folder, tick, level):
        for _ in range(5):
            tick()
        until(lambda: go_on)
        tick()
        return footage.Footage(times, {"left": samples, "right": samples * np.nan})

    monkeypatch.setattr(download, "ensure", lambda *arguments: False)
    monkeypatch.setattr(footage, "quarters_to_upright", lambda *arguments: 0)
    monkeypatch.setattr(footage, "follow", follow)
    write_clip(tmp_path / "clip.mp4", [np.zeros((48, 64, 3), np.uint8)] * 9, 15)
    bring(page, patient, tmp_path / "clip.mp4")
    page.get_by_label("In a video").select_option("close")
    page.locator("#import [name=day]").fill("2026-03-04")
    press(page, "Import")
    expect(page.locator("#import progress")).to_have_attribute("value", "0.5")
    with page.expect_request("**/cancel"):
        page.locator("#import .cancel").click()
    with page.expect_response("**/imports/*"):
        pass
    go_on.append(True)
    expect(page.locator("#import output")).to_contain_text("cancelled")
    press(page, "Import")
    page.wait_for_url("**/sessions/video-*")
    (file,) = patient.sessions.glob("video-*")
    recording = read_xdf(file)
    assert recording.started.date() == date(2026, 3, 4) and recording.events()[0][1]["repetitions"] == 4
    assert not list(home.glob(".import-*"))


def test_the_key_is_backed_up_and_restored(page, tmp_path, home):
    exchange_at_clinic(tmp_path)
    secret = Clinic.load(home).secret
    page.visit("/exchange")
    with page.expect_download() as download:
        page.get_by_role("link", name="Save a backup").click()
    Clinic.load(home).save(home, secret=new_key())
    (tmp_path / "saved again.txt").write_text(download.value.path().read_text(), "utf-16")
    page.get_by_label("The key's backup").set_input_files(tmp_path / "saved again.txt")
    press(page, "Restore the key")
    press(page, "Use the backup's key")
    expect(page.locator("#restore-key output")).to_contain_text("is in use")
    assert Clinic.load(home).secret == secret and public_key(secret) in page.locator("#clinic-key").inner_text()


def test_an_earlier_calibration_is_restored(page, patient):
    first = patient.mappings()
    again = finger_mapping().calibration.model_copy(update={"summary": "Again"})
    patient.save_mapping(finger_mapping().model_copy(update={"calibration": again}))
    page.visit(Caseload.url(patient))
    press(page, "Restore")
    expect(page.locator("#restored")).to_contain_text("Saved")
    assert patient.mappings() == first


def watchers():
    children = [child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE]
    return [child for child in children if "live-streams" in child.cmdline()]


def test_the_network_switch_warns_and_then_records_in_a_child(page, patient):
    """The child inherits the tests' LSLAPICFG, which keeps it on loopback."""
    page.visit("/live")
    page.get_by_role("switch").click()
    expect(page.locator("#network output")).to_contain_text("not encrypted")
    assert not watchers()
    press(page, "Use the network")
    expect(page.locator("#network-on")).to_be_visible()
    page.select_option("#patient", label="Player 1")
    assert until(watchers)[0].environ()["WINGBEAT_NETWORK"] == "1"
    with Outlet(catalog.MARKERS) as markers:
        page.click("#start")
        until(lambda: markers.push_one(["u"]) or "Latest: u" in page.locator("#streams").inner_text())
        page.get_by_role("switch").click()
        expect(page.locator("#network output")).to_contain_text("Stop it first")
        until(
            lambda: (
                markers.push_one(["u"])
                or (" 0 samples" not in (text := page.inner_text("#streams")) and "samples" in text)
            )
        )
        page.click("#stop")
        page.wait_for_url("**/sessions/*")
    (file,) = patient.sessions.glob("2*.xdf")
    assert read_xdf(file).complete and read_xdf(file).markers()[0][1] == "u"
    page.visit("/live")
    expect(page.get_by_role("switch")).to_be_checked()
    page.get_by_role("switch").click()
    expect(page.locator("#network-on")).to_be_hidden()
    assert not watchers()


def test_an_icon_shares_the_games_streams(page, tmp_path, monkeypatch):
    (desktop := tmp_path / "OneDrive" / "Desktop").mkdir(parents=True)  # as Windows often moves it
    monkeypatch.setattr("platformdirs.user_desktop_path", lambda: desktop)
    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    page.visit("/live")
    page.get_by_text("The game runs on another computer").click()
    page.locator("#network-icon button").click()
    press(page, "Make the icon")
    expect(page.locator("#network-icon output")).to_contain_text("Start the game with")
    assert ["play --network" in file.read_text() for file in desktop.iterdir()] == [True]
    assert all("Name=Wingbeat on the network\n" in file.read_text() for file in desktop.glob("*.desktop"))
