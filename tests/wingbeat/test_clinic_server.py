"""`wingbeat review` over real HTTP, and in real Chromium."""

import io
import re
import socket
import zipfile
from datetime import datetime, timedelta

import httpx
import psutil
import pytest
from playwright.sync_api import expect

from recorder.xdf.reader import read_xdf
from streams import catalog
from streams.outlet import Outlet
from tests.parsers.examples import brain_switch
from tests.recorder.browser import chromium
from tests.recorder.sessions import finger_mapping, write_session
from tests.support import WINE, running, until
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.notes import read_notes
from wingbeat.clinic.server import serving
from wingbeat.exchange.bundles import new_key, public_key
from wingbeat.exchange.state import ClinicLink
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile

MARKUP = '<img src=x onerror="alert(1)">Zoë'


@pytest.fixture
def patient():
    profile = Profile.create(MARKUP)
    profile.save_mapping(finger_mapping())
    write_session(profile.sessions / "a #1.xdf", sizes=[1], started=datetime.now() - timedelta(1), eeg_channels=3)
    write_session(profile.sessions / "b.xdf", started=datetime.now() - timedelta(hours=1), pain=2)
    return profile


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, patient):
    with serving() as link:
        page, problems = browser.new_page(), []
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: problems.append(error))
        page.on("console", lambda message: "Content Security" in message.text and problems.append(message.text))
        page.on("request", lambda request: request.url.startswith(link.split("?")[0]) or problems.append(request.url))
        page.goto(link)
        yield page
        page.close()
    assert not problems


def client_of(link):
    address = link.split("/?")[0]
    return httpx.Client(base_url=address, headers={"Origin": address}, trust_env=False, timeout=90)


def test_a_real_session_is_not_compared_with_a_simulated_one():
    profile = Profile.create("Ann")
    for day, simulated in enumerate([True, False, False], start=1):
        write_session(profile.sessions / f"{day}.xdf", sizes=[1], started=datetime(2026, 1, day), simulated=simulated)
    with serving() as link, client_of(link) as client:
        client.get(link)
        until(lambda: "Compared with" in client.get(Caseload().url(profile, "3.xdf")).text)
        assert "no earlier session" in client.get(Caseload().url(profile, "2.xdf")).text


def test_it_listens_on_loopback_and_needs_the_token_its_host_and_its_origin(patient):
    with running("review", "--no-browser") as server, client_of(link := server.stdout.readline().strip()) as client:
        listening = [one.laddr.ip for one in psutil.Process(server.pid).net_connections() if one.status == "LISTEN"]
        if WINE:  # which does not tell whose a socket is; one on every interface would answer this address too
            with pytest.raises(ConnectionRefusedError):
                socket.create_connection(("127.0.0.2", client.base_url.port)).close()
        else:
            assert listening == ["127.0.0.1"]
        assert [client.get(path).status_code for path in ("/", "/?token=é", "/static/review.js")] == [403] * 3
        assert client.get(link, follow_redirects=True).status_code == 200
        assert client.get("/", headers={"Host": "example.invalid"}).status_code == 403
        url, form = f"{Caseload.url(patient)}/prescription", {"repetitions": 7}
        for origin in ("http://example.invalid", "null", "http://127.0.0.1:1"):
            assert client.post(url, json=form, headers={"Origin": origin}).status_code == 403
        assert patient.prescription().repetitions == 300
        assert client.post(url, json=form).status_code == 200 and patient.prescription().repetitions == 7
        server.terminate()
        assert "Traceback" not in server.communicate()[1]


def test_quit_ends_the_command_but_not_during_a_recording(browser, patient):
    with running("review", "--no-browser") as server, browser.new_page() as page:
        page.goto(server.stdout.readline().strip())
        page.get_by_role("link", name="Live recording").click()
        page.select_option("#patient", label=MARKUP)
        page.click("#start")
        expect(page.locator("#stop")).to_be_enabled(timeout=60_000)
        page.get_by_role("button", name="Quit").click()
        expect(page.locator("#quit")).to_contain_text("A recording is under way", timeout=60_000)
        page.click("#stop")
        page.wait_for_url("**/sessions/*", timeout=60_000)
        page.get_by_role("button", name="Quit").click()
        expect(page.locator("body")).to_contain_text("Wingbeat has ended", timeout=60_000)
        assert server.wait(60) == 0


def test_downloads_and_refusals(patient):
    (Profile.create("Broken").folder / "profile.toml").write_text("name = ")
    with serving() as link, client_of(link) as client:
        overview, session = client.get(link, follow_redirects=True).text, Caseload.url(patient, "a #1.xdf")
        assert "Strong pain" in overview and "Broken" in overview
        assert client.post(f"{session}/notes", json={"text": "kept"}).status_code == 200
        assert "1 of 1 attempt gave" in client.get(f"{session}/report.html").text
        assert client.get(f"{session}/movements.csv").text.count("counted") == 1
        assert zipfile.ZipFile(io.BytesIO(client.get(f"{session}/eeg.zip").content)).namelist() == ["a #1_raw.fif"]
        everything = zipfile.ZipFile(io.BytesIO(client.get(f"{Caseload.url(patient)}/all.zip").content))
        assert {"notes.json", "profile.toml", "tables/sessions.csv", "tables/b_movements.csv"} < set(
            everything.namelist()
        )
        assert everything.read("sessions/b.xdf") == (patient.sessions / "b.xdf").read_bytes()
        assert client.get(Caseload.url(patient, "../profile.toml")).status_code in (400, 404)
        assert client.post(f"{session}/notes", json={"text": " "}).status_code == 400
        assert client.post(f"{session}/thresholds", json={"finger": {"up": -1}}).status_code == 400
        assert patient.mappings()[0].settings == {} and len(read_notes(patient.folder)) == 1


def test_from_caseload_to_session_what_if_note_prescription_and_deletion(page, patient):
    expect(page.locator("#caseload")).to_contain_text("Strong pain")
    page.get_by_role("link", name=MARKUP).click()
    expect(page.locator("#chart-repetitions .bars .point").first).to_be_attached()
    page.locator("#sessions a").first.click()
    page.wait_for_selector("body[data-ready]")
    expect(page.locator("#since")).to_contain_text("Repetitions rose from 1 to 8")
    page.locator("input.threshold[data-command=up]").fill("0.25")
    page.get_by_role("button", name="Save for the patient").click()
    expect(page.locator("#save-thresholds")).to_contain_text("Saved")
    assert patient.mappings()[0].build().thresholds == {"up": 0.25, "down": 0.5}

    page.locator("#position").fill("12")
    page.get_by_label("Note", exact=True).fill(MARKUP)
    page.get_by_role("button", name="Note on this moment").click()
    expect(page.locator("#notes")).to_contain_text(f"0:12 {MARKUP}")
    expect(page.locator("#timeline")).to_contain_text("Notes")
    assert [(note.time, note.text) for note in read_notes(patient.folder)] == [(12, MARKUP)]
    assert page.locator("img").count() == 0

    page.locator("nav").get_by_role("link", name=MARKUP).click()
    page.get_by_label("Repetitions a day").fill("220")
    page.get_by_text("How far the game may adapt").click()
    page.get_by_label("Let the game move").check()
    page.get_by_label("Slowest pace").fill("3")
    page.get_by_role("button", name="Save the prescription").click()
    expect(page.locator("#prescription output")).to_contain_text("min_pace is above max_pace")
    page.get_by_label("Slowest pace").fill("0.5")
    page.get_by_label("Read the screens").select_option("On")
    page.get_by_role("button", name="Save the prescription").click()
    expect(page.locator("#prescription output")).to_contain_text("Saved")
    assert patient.prescription().repetitions == 220 and patient.prescription().limits.adapt_thresholds
    assert patient.table("speech") == {"version": 1, "on": True, "prescribed": True}
    assert page.locator("img").count() == 0

    page.get_by_text("Delete this patient").click()
    for name, answer in (("wrong", "Nothing was deleted"), (MARKUP, "no patients yet")):
        assert patient.folder.exists()
        page.locator("#delete input").fill(name)
        page.get_by_role("button", name="Delete everything").click()
        expect(page.locator("main")).to_contain_text(answer)
    assert not patient.folder.exists()


def test_a_brain_switch_is_set_to_another_trade_of_hits_against_false_clicks(page, patient):
    before = calibrate(patient, "brain-switch", [brain_switch.example(0)]).build().thresholds
    page.get_by_role("link", name=MARKUP).click()
    other = page.locator("input[type=radio]:not([checked])").first
    wanted = float(other.get_attribute("value"))
    other.check()
    page.get_by_role("button", name="Save this setting").click()
    expect(page.locator("main")).to_contain_text("Saved", timeout=60_000)
    assert patient.mappings()[1].build().thresholds == {"shoot": wanted} != before
    page.reload()
    assert float(page.locator("input[type=radio]:checked").get_attribute("value")) == wanted


def test_an_earlier_calibration_is_restored_on_the_page(page, patient):
    patient.save_mapping(good := finger_mapping().with_thresholds({"up": 0.3}))
    again = finger_mapping().calibration.model_copy(update={"summary": MARKUP})
    patient.save_mapping(finger_mapping().model_copy(update={"calibration": again}))
    page.get_by_role("link", name=MARKUP).click()
    page.get_by_role("button", name="Restore").click()
    expect(page.locator("#restored")).to_contain_text("Saved", timeout=60_000)
    expect(page.locator("#calibrations tr", has_text="In use")).to_contain_text("up 30%")
    assert patient.mappings() == [good] and page.locator("img").count() == 0


def test_a_fault_in_a_page_is_told_in_a_sentence(patient, monkeypatch):
    monkeypatch.setattr("wingbeat.clinic.trends.standing", None)
    with serving() as link, client_of(link) as client:
        answer = client.get(link, follow_redirects=True)
    assert answer.status_code == 500 and "TypeError" in answer.text and "Traceback" not in answer.text


def test_namesakes_are_joined_and_a_new_computer_accepted_on_the_page(page, patient):
    ClinicLink().save(patient.folder, reply_key=public_key(new_key()))
    write_session(Profile.create(MARKUP).sessions / "c.xdf", started=datetime.now() - timedelta(2))
    page.reload()
    page.locator("tr", has_text="Listed twice?").get_by_role("link").click()
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="They are the same person").click()
    expect(page.locator("#sessions tbody tr")).to_have_count(3, timeout=60_000)
    assert Profile.folders() == [patient.folder]
    page.locator("#new-computer summary").click()
    page.get_by_role("button", name="Accept the new computer").click()
    until(lambda: ClinicLink.load(patient.folder).moving)


def test_live_recording_of_picked_streams(page, patient):
    page.get_by_role("link", name="Live recording").click()
    page.select_option("#patient", label=MARKUP)
    expect(page.locator("#absent")).to_contain_text("LeapMotion is required but absent")
    expect(page.locator(".absent")).to_have_css("color", "rgb(179, 38, 30)")
    with Outlet(catalog.LEAP) as leap, Outlet(catalog.MARKERS) as markers, Outlet(catalog.MYO_EMG):
        hand, marks, emg = (
            page.locator(".stream", has_text=name) for name in ("LeapMotion", "WingbeatMarkers", "MyoEMG")
        )
        emg.get_by_label("Record").uncheck()
        expect(page.locator(".absent")).to_have_count(0)
        page.click("#start")

        def showing():
            leap.push_one(list(range(20)))
            markers.push_one([MARKUP])
            recorded = all(re.search(r"[1-9]\d* samples", card.inner_text()) for card in (hand, marks))
            return (
                recorded and MARKUP in marks.inner_text() and int(hand.locator("canvas").get_attribute("data-points"))
            )

        until(showing, 90)
        assert page.locator("img").count() == 0
        page.click("#stop")
        page.wait_for_selector("body[data-ready]")
    (file,) = patient.sessions.glob("2*.xdf")
    recording = read_xdf(file)
    assert recording.complete and {track.spec.name for track in recording.tracks} == {"LeapMotion", "WingbeatMarkers"}
    assert recording.markers()[0][1] == MARKUP


def test_a_folder_is_prepared_and_a_patient_paired_without_a_terminal(page, patient, tmp_path):
    page.get_by_role("link", name="Home and clinic").click()
    for answer in ("There is no folder", "New sessions: 0"):
        page.get_by_label("Folder or stick").fill(str(tmp_path / "stick"))
        page.get_by_role("button", name="Exchange").click()
        expect(page.locator("#exchange output")).to_contain_text(answer)
        (tmp_path / "stick").mkdir(exist_ok=True)
    ending = page.locator("#clinic-key b").inner_text()
    page.get_by_role("link", name="Caseload").click()
    page.get_by_role("link", name=MARKUP).click()
    page.locator("#pair summary").click()
    page.get_by_label("Folder or stick").fill(str(tmp_path / "stick"))
    page.get_by_role("button", name="Pair and send").click()
    expect(page.locator("#pair output")).to_contain_text(f"ends in {ending}. Sent: 2.")
