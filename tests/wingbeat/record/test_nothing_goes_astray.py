"""Where the record, the flags, the report and the downloads meet."""

import io
import zipfile
from datetime import date, datetime
from urllib.parse import unquote

import pytest

from game.rules.level import load_level
from tests.recorder.sessions import write_session
from tests.wingbeat.progress.test_spreadsheets import tables
from tests.wingbeat.test_clinic_exchange import world  # noqa: F401
from tests.wingbeat.test_clinic_server import client_of
from wingbeat.clinic import moving, own_levels, pain, patients, programmes
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.course import course_of
from wingbeat.clinic.glances import Glances
from wingbeat.clinic.importing import Import, ImportWishes
from wingbeat.clinic.merging import merge
from wingbeat.clinic.progress.page import progress_of, sheets_html
from wingbeat.clinic.server import serving
from wingbeat.profiles.profile import Profile

# ruff: noqa: F811


@pytest.fixture
def ann():
    profile = Profile.create("Ann")
    write_session(profile.sessions / "a.xdf", sizes=[1], pain=2, profile=profile.id, started=datetime(2026, 1, 1))
    return profile


def test_strong_pain_is_not_left_out_without_a_question(ann):
    address = f"{Caseload.url(ann, 'a.xdf')}/take-out"
    with serving() as link, client_of(link) as client:
        client.get(link, follow_redirects=True)
        asked = client.post(address, json={"answers": {}}).json()
        assert course_of(ann).pain and "Strong pain" in asked["message"]
        client.post(address, json={"answers": {asked["question"]["key"]: "yes"}})
    assert not course_of(ann).sessions


def test_moving_a_misfiled_session_leaves_the_patients_own_of_the_same_time(ann):
    ben = Profile.create("Ben")
    misfiled = write_session(ann.sessions / "b.xdf", sizes=[1, 1], profile=ben.id, started=datetime(2026, 1, 1))
    moving.take_out(ann, misfiled, ben)
    assert [[one["file"] for one in course_of(who).sessions] for who in (ann, ben)] == [["a.xdf"], ["b.xdf"]]


def test_a_damaged_history_is_not_reported_as_a_lost_recording(ann):
    (ann.folder / "prescriptions.json").write_text("{")
    report = sheets_html(progress_of(ann, course_of(ann)))
    assert "of unknown date" not in report and "history of prescriptions" in report


def test_tables_are_named_for_the_patient_and_everything_has_the_workbook(ann):
    with serving() as link, client_of(link) as client:
        client.get(link, follow_redirects=True)

        def everything():
            return zipfile.ZipFile(io.BytesIO(client.get(f"{Caseload.url(ann)}/all.zip").content))

        assert tables(io.BytesIO(everything().read("tables/sessions.xlsx")))["Patient"][0]["name"] == "Ann"
        (ann.folder / "record.json").write_text("{")
        assert "sessions/a.xdf" in everything().namelist()
        for path, name in (("sessions.csv", "Ann sessions.csv"), ("sessions/a.xdf/movements.csv", "Ann a movements")):
            assert name in unquote(client.get(f"{Caseload.url(ann)}/{path}").headers["content-disposition"])


def test_an_upload_that_a_crash_left_is_removed_and_one_under_way_is_not(ann, home):
    (left := home / ".import-crashed" / "brought").mkdir(parents=True)
    (left / "hand.mp4").write_bytes(b"video")
    job = Import(ann, ImportWishes(date.today()))
    (arriving := job.place_of("other.mp4")).write_bytes(b"video")
    with serving():
        assert not left.parent.exists() and arriving.exists()
    job.stop()
    assert not list(home.glob(".import-*"))


def test_joining_keeps_the_prescribed_level_when_both_have_one_of_its_name(world):
    world.deliver()
    with world.clinic():
        added = Profile.create("Zoë Secret")
        for profile, seconds in ((world.copy(), "2"), (added, "5")):
            name = own_levels.save(profile, load_level("nest"), {"title": "Slow", "hold_seconds": seconds}, None)
        programmes.save(added, {"exercises": [{"level": name}]})
        merge(added, joined := world.copy(), patients.all_profiles()[0])
    (exercise,) = joined.programme().exercises
    assert own_levels.level_of(joined, exercise.level).hold_seconds == 5


def test_a_row_of_the_caseload_is_kept_only_while_nothing_changes(ann):
    glances, today = Glances(), date(2026, 1, 1)

    def look(day=today):
        return glances.of(ann, day, float("inf"))

    assert glances.of(ann, today, deadline=0).pending == 1
    assert look() is look() and "Strong pain" in look().standing.flags
    seen = pain.Acknowledgement(session=datetime(2026, 1, 1), on=datetime.now().astimezone())
    pain.add_acknowledged(ann.folder, [seen])
    assert "Strong pain" not in look().standing.flags
    assert "No session for 30 days" in look(date(2026, 1, 31)).standing.flags and not look().unreadable
    (ann.sessions / "a.xdf").write_text("written over")
    assert look().unreadable == 1
