"""The record, moved sessions, own levels, receipts and the clinic's key, between two computers."""

import json
import re
import shutil
import zipfile
from datetime import date, datetime, timedelta

import pytest

from game.rules.level import load_level
from recorder.xdf.reader import read_xdf
from recorder.xdf.writer import write_xdf
from streams.errors import WingbeatError
from streams.prescription import Prescription
from tests.game.app.test_programme import no_window, patient_with, play  # noqa: F401
from tests.recorder.sessions import write_session
from tests.support import ROOT
from tests.wingbeat.test_clinic_exchange import world  # noqa: F401
from wingbeat.clinic import keys, moving, own_levels, patients, programmes
from wingbeat.clinic.importing import Import, ImportWishes
from wingbeat.clinic.merging import merge, namesakes
from wingbeat.clinic.notes import add_note, read_notes
from wingbeat.clinic.receipts import reception
from wingbeat.clinic.record import Score, editing, labels, read_record
from wingbeat.exchange import levels
from wingbeat.exchange.at_home import exchange
from wingbeat.exchange.state import Clinic, ClinicLink
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost
from wingbeat.profiles.profile import Profile
from wingbeat.system import privacy

# ruff: noqa: F811


def names(profile):
    return sorted(file.name for file in profile.sessions.glob("*.xdf"))


def undo(profile):
    moving.put_back(profile, read_record(profile.folder).removals[0].id, patients.all_profiles()[0])


def states(world):
    return [fate.state for fate in reception(world.copy())]


@pytest.mark.parametrize("moved", [False, True])
def test_the_exchange_neither_brings_a_session_back_nor_undoes_a_rename(world, moved):
    world.deliver()
    with world.clinic():
        copy, other = world.copy(), Profile.create("Ben")
        write_session(other.sessions / "one.xdf", sizes=[1, 1], started=datetime(2026, 1, 1))
        copy.rename("Zoë Public")
        add_note(copy.folder, "one.xdf", "on the session")
        moving.take_out(copy, copy.sessions / "one.xdf", other if moved else None)
        assert [note.session for note in read_notes(other.folder)] == ["one_2.xdf"] * moved
        ClinicLink.load(copy.folder).save(copy.folder, received=[])  # as when home is paired afresh
        assert world.deliver().sessions == 0 and not names(copy) and world.copy().name == "Zoë Public"
        assert Profile.open("zoë public").folder == copy.folder
        undo(copy)
    assert (copy.sessions / "one.xdf").read_bytes() == (world.patient.sessions / "one.xdf").read_bytes()
    assert names(other) == ["one.xdf"] and not read_notes(other.folder) and not read_record(copy.folder).removals
    assert [note.session for note in read_notes(copy.folder)] == ["one.xdf"]


def test_a_second_copy_goes_along_and_undoing_takes_nothing_that_the_other_patient_had():
    ann, ben, start = Profile.create("Ann"), Profile.create("Ben"), datetime(2026, 1, 1)
    for name, later in (("game", 0), ("live", 1), ("next", 9000)):
        write_session(
            ann.sessions / f"{name}.xdf", started=start + timedelta(seconds=later), sizes=[1] * (2 + later // 9000)
        )
    ben.sessions.mkdir()
    shutil.copy(ann.sessions / "live.xdf", ben.sessions / "his.xdf")
    moving.take_out(ann, ann.sessions / "game.xdf", ben)
    assert (names(ann), names(ben)) == (["next.xdf"], ["game.xdf", "his.xdf"])
    undo(ann)
    assert (len(names(ann)), names(ben)) == (3, ["his.xdf"])


def test_joining_keeps_the_record_and_what_can_be_undone(world):
    world.deliver()
    with world.clinic():
        added, third = Profile.create("ZOE  SECRET"), Profile.create("Ben")
        write_session(added.sessions / "out.xdf", sizes=[1, 1])
        write_session(third.sessions / "moved.xdf", sizes=[1], started=datetime(2026, 1, 1))
        moving.take_out(added, added.sessions / "out.xdf")
        moving.take_out(third, third.sessions / "moved.xdf", added)
        for profile, number in ((added, "A-1"), (world.copy(), "B-2")):
            with editing(profile.folder) as record:
                record.update(number=number, goals=number, scores=[Score(name="Test", value=1, day=date.today())])
        assert not namesakes(world.copy(), [added, world.copy()]), "two record numbers are two people"
        with editing(world.copy().folder) as record:
            record["number"] = ""
        merge(added, joined := world.copy(), patients.all_profiles()[0])
        record = read_record(joined.folder)
        assert (record.number, record.goals, len(record.scores)) == ("A-1", "A-1\nB-2", 2)
        undo(joined)
        undo(third)
    assert (names(joined), names(third)) == (["one.xdf", "out.xdf"], ["moved.xdf"])


def test_export_and_deletion_cover_the_new_files(tmp_path):
    profile = Profile.create("Ann", tmp_path / "own folder")
    write_session(profile.sessions / "a.xdf", sizes=[1])
    moving.take_out(profile, profile.sessions / "a.xdf")
    own_levels.save(profile, load_level("nest"), {"title": "For Ann"}, None)
    patients.export_patient(profile, tmp_path / "all.zip")
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        assert {"record.json", "left-out/a.xdf", "levels/own-for-ann.toml"} < set(archive.namelist())
    patients.delete_patient(profile)
    assert [file.name for file in profile.folder.rglob("*") if file.suffix != ".lock"] == []


def test_numbers_and_former_names_stay_out_of_the_log_of_any_process(monkeypatch):
    profile = Profile.create("P")
    with editing(profile.folder) as record:
        record.update(number="KX-2026/77", former_names=["Quillfeather"])
    profile.rename("Marchbanks")
    monkeypatch.setattr(privacy, "_phrases", {})
    assert privacy.scrub("KX-2026/77 Quillfeather Marchbanks in 2026") == "<private> <private> <private> in 2026"


def test_namesakes_are_told_apart_and_a_later_record_is_refused_by_name():
    profiles = [Profile.create(name) for name in ("Player 1", "player 1", "O’Brien", "O'Brién", "Ann")]
    assert len(set(labels(profiles).values())) == 5 and labels(profiles)[profiles[4].folder] == "Ann"
    assert "code" in labels(profiles)[profiles[2].folder]
    (profiles[0].folder / "record.json").write_text('{"version": 2}')
    with pytest.raises(WingbeatError, match="Update Wingbeat"):
        read_record(profiles[0].folder)


def test_an_own_level_travels_reaches_a_running_game_and_is_confirmed(world):
    world.deliver()
    assert states(world) == ["done"]
    name = own_levels.save(world.copy(), load_level("nest"), {"title": "Slow", "hold_seconds": "4,5"}, None)
    programmes.save(world.copy(), {"exercises": [{"level": name}]})
    world.deliver()
    assert states(world) == ["waiting"]
    with Session(world.patient, simulated=True) as session:
        host = SessionHost(session)
        assert "new plan" in host.exchange()
    assert [level.hold_seconds for level in host.levels() if level.name == name] == [4.5]
    world.deliver()
    assert states(world) == ["done"]
    with pytest.raises(WingbeatError, match="prescribed"):
        own_levels.remove(world.copy(), name)
    programmes.save(world.copy(), {"exercises": []})
    own_levels.remove(world.copy(), name)
    world.deliver()
    exchange(world.patient)
    assert not levels.own_files(world.patient)


def test_a_level_that_home_cannot_read_is_not_written_and_one_made_there_is_kept(world, monkeypatch):
    world.deliver()
    (mine := world.patient.folder / "levels" / "mine.toml").parent.mkdir()
    mine.write_text('title = "Made at home"')
    sent = {"later": {"game": "flight", "title": "Later", "wind": 1}, "mine": {"game": "flight", "title": "Sent"}}
    monkeypatch.setattr(levels, "packed", lambda profile: sent)
    world.deliver()
    exchange(world.patient)
    world.deliver()
    assert list(levels.own_files(world.patient)) == ["mine"] and load_level(mine).title == "Sent"
    assert ["Made at home" in file.read_text() for file in mine.parent.glob("*.old")] == [True]
    assert "Home cannot play Later" in reception(world.copy())[-1].words


@pytest.mark.parametrize("stored_by_the_first_release", [False, True])
def test_an_own_level_never_travels_in_the_prescription(world, stored_by_the_first_release):
    world.deliver()
    name = own_levels.save(world.copy(), load_level("meadow"), {"title": "Slow"}, None)
    if stored_by_the_first_release:
        world.copy().save_prescription(Prescription(exercise=name))
        world.deliver()
    else:
        patients.prescribe(world.copy(), {"exercise": name})
    assert world.copy().prescription().exercise == "" and world.copy().programme().exercises[0].level == name


def test_a_home_plays_on_when_it_lacks_the_prescribed_level():
    profile = patient_with()
    profile.save_prescription(profile.prescription().model_copy(update={"exercise": "not-here"}))
    room = play(profile)[1]
    assert [(one["reason"], one["level"]) for one in room.named("passed_over")] == [("level", "not-here")]
    assert room.named("round")


@pytest.mark.parametrize("present", ["nothing", "another key", "a damaged file"])
def test_a_restored_key_opens_what_waits_on_the_stick(world, tmp_path, present):
    clinic = tmp_path / "clinic"
    backup = keys.backup_text(Clinic.load(clinic).secret)
    (clinic / Clinic.FILE).unlink()
    if present == "another key":
        assert world.deliver().problems
    elif present == "a damaged file":
        (clinic / Clinic.FILE).write_text("{")
    with world.clinic():
        with pytest.raises(WingbeatError, match="damaged"):
            keys.restore_key(backup[:-9])
        keys.restore_key(backup)
    done = world.deliver()
    assert (done.sessions, done.problems) == (1, [])
    assert (clinic / "clinic-replaced-1.json").exists() == (present != "nothing")


def test_a_stored_record_opens_whole():
    folder = ROOT / "tests" / "formats" / "v1" / "clinic"
    assert read_record(folder).model_dump(mode="json") == json.loads((folder / "record.json").read_text())


def test_a_recording_that_another_patient_played_is_not_imported():
    tracks = read_xdf(ROOT / "tests" / "formats" / "v1" / "played-session.xdf").tracks
    events = next(track for track in tracks if track.spec.name == "WingbeatEvents")
    events.values[:, 0] = [re.sub('"profile": ?"id"', '"profile": "ann1"', text) for text in events.values[:, 0]]
    for profile in (Profile.create("Ann", id="ann1"), Profile.create("Ben")):
        job = Import(profile, ImportWishes(date.today()))
        write_xdf(job.place_of("played.xdf"), tracks)
        job.start()
        assert job.done.wait(60)
        assert len(names(profile)) == (profile.name == "Ann")
    assert "is Ann, not Ben" in job.problems[0]
