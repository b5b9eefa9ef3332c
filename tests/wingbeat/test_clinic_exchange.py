"""Two computers, each with its own Wingbeat home, and a stick between them."""

import errno
import io
import json
import shutil
import zipfile
from contextlib import contextmanager
from datetime import timedelta
from types import SimpleNamespace

import pyrage
import pytest

from streams.errors import WingbeatError
from tests.recorder.sessions import finger_mapping, write_session
from tests.support import ROOT, wingbeat
from wingbeat.clinic import orders, patients
from wingbeat.clinic.controls import calibrations_of
from wingbeat.clinic.inbox import exchange_at_clinic
from wingbeat.clinic.merging import merge, namesakes
from wingbeat.clinic.notes import add_note, read_notes
from wingbeat.exchange import bundles
from wingbeat.exchange.at_home import Exchange, exchange, pair
from wingbeat.exchange.state import KEY_FILE, Clinic, ClinicLink, HomeLink
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost
from wingbeat.profiles import history
from wingbeat.profiles.profile import Profile


@pytest.fixture
def world(tmp_path, monkeypatch):
    @contextmanager
    def clinic():
        with monkeypatch.context() as patch:
            patch.setenv("WINGBEAT_HOME", str(tmp_path / "clinic"))
            yield

    def deliver():
        with clinic():
            return exchange_at_clinic(stick)

    (stick := tmp_path / "stick").mkdir()
    deliver()
    patient = Profile.create("Zoë Secret")
    patient.save_mapping(finger_mapping())
    write_session(patient.sessions / "one.xdf", sizes=[1])
    pair(patient, stick)
    assert exchange(patient) == Exchange(sent=1)
    copy = tmp_path / "clinic" / "profiles" / "Zoë Secret"
    return SimpleNamespace(clinic=clinic, deliver=deliver, stick=stick, patient=patient, copy=lambda: Profile(copy))


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file() and file.suffix != ".lock"}


def forge(world, members, **changes):
    manifest = {"id": "abcd", "name": "New", "written": "2026-01-01T00:00:00Z", "prescription": {}, "mappings": []}
    manifest |= {"reply_key": bundles.public_key(bundles.new_key()), **changes}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in {"manifest.json": json.dumps(manifest), **members}.items():
            archive.writestr(name, content)
    key = bundles.recipient((world.stick / KEY_FILE).read_text())
    (world.stick / "to-clinic" / "forged.age").write_bytes(pyrage.encrypt(packed.getvalue(), [key]))


def test_sessions_arrive_encrypted_and_importing_twice_changes_nothing(world, tmp_path):
    for file, content in contents(world.stick).items():
        assert "Secret" not in str(file) and b"Secret" not in content and b"LeapMotion" not in content
        assert file.name == KEY_FILE or content.startswith(b"age-encryption.org/v1")
    assert world.deliver().sessions == 1
    assert (world.copy().sessions / "one.xdf").read_bytes() == (world.patient.sessions / "one.xdf").read_bytes()
    before = contents(tmp_path)
    again = world.deliver()
    assert (again.sessions, again.replies, again.problems) == (0, 0, []) and contents(tmp_path) == before
    for bundle in list((world.stick / "to-clinic").iterdir()):
        shutil.copy(bundle, bundle.with_name(f"copy of {bundle.name}"))
    assert world.deliver().sessions == 0 and len(list(world.copy().sessions.iterdir())) == 1


def test_a_lost_bundle_is_sent_again_until_the_clinic_has_it(world):
    shutil.rmtree(world.stick / "to-clinic")
    assert exchange(world.patient).sent == 1
    world.deliver()
    assert exchange(world.patient) == Exchange() and not list((world.stick / "to-clinic").iterdir())
    shutil.rmtree(world.stick)
    assert "Plug in the stick" in exchange(world.patient).message


def test_orders_come_back_once_and_an_old_reply_is_ignored(world):
    world.deliver()
    reply = world.stick / "to-home" / f"{world.patient.id}.age"
    old = reply.read_bytes()
    patients.prescribe(world.copy(), {"repetitions": "150"})
    patients.save_thresholds(world.copy(), {"finger": {"up": 0.3}}, [finger_mapping()])
    patients.lock_controls(world.copy(), {"lock_source": "finger", "lock_movement": "auto"})
    world.deliver()
    assert exchange(world.patient).updated
    assert world.patient.mappings()[0].settings == {"thresholds": {"up": 0.3}}
    assert world.patient.table("fusion")["lock_source"] == "finger"
    reply.write_bytes(old)
    assert not exchange(world.patient).updated and world.patient.prescription().repetitions == 150


def test_a_threshold_is_not_carried_over_to_another_calibration(world):
    world.deliver()
    patients.save_thresholds(world.copy(), {"finger": {"up": 0.3}}, [finger_mapping()])
    world.deliver()
    anew = finger_mapping().calibration.model_copy(update={"summary": "again"})
    world.patient.save_mapping(finger_mapping().model_copy(update={"calibration": anew}))
    exchange(world.patient)
    world.deliver()
    assert world.patient.mappings()[0].settings == world.copy().mappings()[0].settings == {}
    with pytest.raises(WingbeatError, match="calibrated again"):
        patients.save_thresholds(world.copy(), {"finger": {"up": 0.3}}, [finger_mapping()])


@pytest.mark.parametrize("where", ["member", "id", "session", "name"])
def test_a_bundle_cannot_write_outside_its_folder(world, tmp_path, where):
    members = {"session.xdf": (world.patient.sessions / "one.xdf").read_bytes()}
    if where == "member":
        forge(world, members | {"../../escape": "x", str(tmp_path / "escape"): "x"})
    else:
        forge(world, members, **{where: "../../../escape"})
    before = set(contents(tmp_path))
    assert len(world.deliver().problems) == (where in ("member", "id"))
    allowed = (tmp_path / "clinic" / "profiles", world.stick / "to-home")
    for file in set(contents(tmp_path)) - before:
        assert any(file.is_relative_to(folder) for folder in allowed)
        assert file.suffix != ".xdf" or (file.parent.name == "sessions" and file.parents[2] == allowed[0])


def test_damaged_and_impostors_bundles_are_named_and_the_rest_arrives(world):
    world.deliver()
    write_session(world.patient.sessions / "two.xdf", sizes=[1, 1])
    exchange(world.patient)
    (bundle,) = (world.stick / "to-clinic").iterdir()
    bundle.with_name("cut.age").write_bytes(bundle.read_bytes()[:-99])
    forge(world, {}, id=world.patient.id)
    done = world.deliver()
    assert done.sessions == 1 and "cut.age is damaged" in done.message and "not from their computer" in done.message


def test_a_deleted_patient_leaves_nothing_and_stays_away(world, tmp_path):
    world.deliver()
    with world.clinic():
        patients.delete_patient(world.copy())
    assert [file.name for file in contents(world.stick)] == [KEY_FILE]
    exchange(world.patient)
    assert world.deliver().sessions == 0 and not list((tmp_path / "clinic" / "profiles").iterdir())


def test_deleting_spares_other_files_in_a_folder_of_the_users_choosing(tmp_path):
    profile = Profile.create("Test", tmp_path / "documents")
    write_session(profile.sessions / "one.xdf", sizes=[1])
    profile.save_mapping(finger_mapping())
    (profile.sessions / "one.html").write_text("its report")
    others = {profile.folder / "letter.txt", profile.sessions / "minutes.odt", profile.calibrations / "scales.json"}
    for file in others:
        file.write_text("keep")
    patients.delete_patient(profile)
    assert set(contents(profile.folder)) == others


def test_a_control_removed_at_home_goes_at_the_clinic_and_the_clinics_own_stays(world):
    world.deliver()
    world.copy().save_mapping(finger_mapping().model_copy(update={"name": "in the clinic"}))
    world.patient.remove_mapping("finger")
    exchange(world.patient)
    world.deliver()
    assert [mapping.key for mapping in world.copy().mappings()] == ["in the clinic"]


def test_a_patient_added_at_the_clinic_is_joined_to_the_one_from_home_and_nothing_is_lost(world):
    world.deliver()
    with world.clinic():
        added, stranger = Profile.create("zoë secret"), Profile.create("Someone")
        patients.prescribe(added, {"repetitions": "77"})
        added.save_mapping(finger_mapping().model_copy(update={"name": "here"}))
        own = write_session(added.sessions / "one.xdf", sizes=[1, 1]).read_bytes()
        add_note(added.folder, "one.xdf", "first visit")
        assert [p.folder for p in namesakes(world.copy(), patients.all_profiles()[0])] == [added.folder]
        for wrong in ((stranger, world.copy()), (world.copy(), added), (world.copy(), world.copy())):
            with pytest.raises(WingbeatError, match="Only a patient added here"):
                merge(*wrong)
        merge(added, world.copy())
    joined = world.copy()
    assert not added.folder.exists() and [mapping.key for mapping in joined.mappings()] == ["finger", "here"]
    (note,) = read_notes(joined.folder)
    assert (joined.sessions / note.session).read_bytes() == own != (joined.sessions / "one.xdf").read_bytes()
    world.deliver()
    assert exchange(world.patient).updated and world.patient.prescription().repetitions == 77


def test_a_new_computer_is_accepted_once_the_therapist_says_so(world):
    world.deliver()
    patients.prescribe(world.copy(), {"repetitions": "150"})
    (world.patient.folder / HomeLink.FILE).unlink()
    write_session(world.patient.sessions / "two.xdf", sizes=[1, 1])
    pair(world.patient, world.stick)
    exchange(world.patient)
    assert "accept that on their page" in world.deliver().message
    patients.accept_new_computer(world.copy())
    done = world.deliver()
    assert (done.sessions, done.problems) == (1, [])
    assert exchange(world.patient) == Exchange(updated=True) and world.patient.prescription().repetitions == 150
    forge(world, {}, id=world.patient.id)
    assert "not from their computer" in world.deliver().message


def test_a_patient_in_a_folder_of_the_users_choosing_gets_sessions_and_replies(world, tmp_path):
    world.deliver()
    moved = Profile(world.copy().folder.rename(tmp_path / "elsewhere"))
    write_session(world.patient.sessions / "two.xdf", sizes=[1, 1])
    (world.patient.sessions / "._two.xdf").write_bytes(b"\0\5\x16\7")
    assert exchange(world.patient).sent == 1
    patients.prescribe(moved, {"repetitions": "150"})
    with world.clinic():
        assert exchange_at_clinic(extra=[moved.folder]).sessions == 1 and not Profile.folders()
    assert (moved.sessions / "two.xdf").exists() and exchange(world.patient).updated
    assert not patients.sessions_of(world.patient).unreadable


def test_a_full_disk_at_the_clinic_is_named_and_the_bundle_arrives_later(world, monkeypatch):
    def no_room(*files):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(shutil, "copyfileobj", no_room)
        assert "no room to unpack" in world.deliver().message
    assert world.deliver().sessions == 1


def test_the_command_at_both_ends(world, tmp_path):
    assert "New sessions: 1" in wingbeat("sync", env={"WINGBEAT_HOME": str(tmp_path / "clinic")}).stdout
    assert "no folder" in wingbeat("sync", "--profile", "Zoë Secret", "--folder", tmp_path / "gone", code=1).stderr


def test_files_of_format_1_open():
    folder = ROOT / "tests/formats/v1/clinic"
    assert Clinic.load(folder).deleted == ["abcd"] and HomeLink.load(folder).received == ["abcd_1.age"]
    assert ClinicLink.load(folder).thresholds["finger"].thresholds == {"up": 0.3}
    for model, name in ((bundles.FromHome, "from-home.json"), (bundles.FromClinic, "from-clinic.json")):
        assert model.model_validate_json((folder / name).read_text()).prescription.repetitions == 150


@pytest.mark.parametrize("file", [ClinicLink.FILE, "profile.toml"])
def test_a_damaged_patient_at_the_clinic_holds_back_only_their_own_sessions(world, file):
    world.deliver()
    other = Profile.create("Ben")
    pair(other, world.stick)
    for profile in (world.patient, other):
        write_session(profile.sessions / "two.xdf", sizes=[1, 1])
        exchange(profile)
    damaged = world.copy().folder / file
    whole = damaged.read_bytes()
    damaged.write_bytes(b"{ cut")
    done = world.deliver()
    assert (done.sessions, done.replies) == (1, 1) and done.message.count(str(damaged)) == 1
    assert sorted(folder.name for folder in damaged.parent.parent.glob("[!.]*")) == ["Ben", "Zoë Secret"]
    damaged.write_bytes(whole)
    done = world.deliver()
    assert (done.sessions, done.problems) == (1, [])
    assert (world.copy().sessions / "two.xdf").read_bytes() == (world.patient.sessions / "two.xdf").read_bytes()


def turn(profile):
    """What the quick check does for an armband that was put on turned."""
    (mapping,) = profile.mappings()
    channels = mapping.calibration.channels
    turned = mapping.calibration.model_copy(update={"channels": channels[1:] + channels[:1]})
    assert turned != mapping.calibration
    profile.save_mapping(mapping.model_copy(update={"calibration": turned}))


def recalibrated(**changes):
    calibration = finger_mapping().calibration.model_copy(update={"summary": "again", **changes})
    return finger_mapping().model_copy(update={"calibration": calibration})


def round_trip(world):
    world.deliver()
    exchange(world.patient)
    assert not world.deliver().problems
    return [fate.state for fate in orders.fates(world.copy())]


def test_a_threshold_holds_after_the_armband_is_turned(world):
    world.deliver()
    patients.save_thresholds(world.copy(), {"finger": {"up": 0.3}}, [finger_mapping()])
    world.deliver()
    assert [fate.state for fate in orders.fates(world.copy())] == ["waiting"]
    turn(world.patient)
    assert exchange(world.patient).updated
    assert round_trip(world) == ["done"]
    patients.save_thresholds(world.copy(), {"finger": {"down": 0.4}}, [finger_mapping()])  # from an earlier session
    assert round_trip(world) == ["done"]
    assert world.patient.mappings()[0].settings == {"thresholds": {"up": 0.3, "down": 0.4}}
    assert len(history.past_calibrations(world.patient)) == 1
    assert not exchange(world.patient).updated


def test_an_order_that_cannot_be_applied_is_not_noted_and_the_therapist_sees_it(world):
    world.deliver()
    patients.save_thresholds(world.copy(), {"finger": {"up": 0.3}}, [finger_mapping()])
    world.patient.save_mapping(recalibrated())
    assert round_trip(world) == ["failed"]
    assert set(HomeLink.load(world.patient.folder).applied) == {"prescription"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(orders, "FLAGGED_FOR", timedelta(0))
        assert "have ended" in orders.fates(world.copy())[0].words
    history.restore(world.patient, history.past_calibrations(world.patient)[1].id)
    assert round_trip(world) == ["done"] and world.patient.mappings()[0].settings == {"thresholds": {"up": 0.3}}


def test_a_lock_to_a_control_that_home_has_lost_is_not_announced(world):
    world.deliver()
    patients.lock_controls(world.copy(), {"lock_source": "finger", "lock_movement": "auto"})
    world.deliver()
    world.patient.remove_mapping("finger")
    assert not exchange(world.patient).updated and "locks" not in HomeLink.load(world.patient.folder).applied
    assert round_trip(world) == ["failed"]


def test_the_therapist_restores_a_calibration_at_home_once(world):
    world.patient.save_mapping(good := finger_mapping().with_thresholds({"up": 0.3}))
    round_trip(world)
    world.patient.save_mapping(recalibrated())
    round_trip(world)
    new, old = calibrations_of(world.copy())
    assert (new.in_use, old.in_use) == (True, False)
    orders.restore_calibration(world.copy(), old.id)
    assert [fate.state for fate in orders.fates(world.copy())] == ["waiting"]
    assert round_trip(world) == []
    assert world.patient.mappings() == world.copy().mappings() == [good]
    world.patient.save_mapping(recalibrated())
    round_trip(world)
    assert world.patient.mappings() == world.copy().mappings() == [recalibrated()]


def test_an_unusable_calibration_from_home_displaces_nothing_and_is_shown(world):
    world.deliver()
    world.patient.remove_mapping("finger")  # as the first release left it
    world.patient.save_mapping(recalibrated(usable=False))
    assert round_trip(world) == ["failed"] and world.copy().mappings() == [finger_mapping()]
    (old,) = [past for past in calibrations_of(world.copy()) if not past.in_use]
    orders.restore_calibration(world.copy(), old.id)
    world.deliver()
    assert round_trip(world) == [] and world.patient.playable() == [finger_mapping()]


def test_what_travels_has_no_key_that_the_first_release_refuses():
    folder = ROOT / "tests/formats/v1/clinic"
    for model, name in ((bundles.FromHome, "from-home.json"), (bundles.FromClinic, "from-clinic.json")):
        assert set(model.model_fields) == set(json.loads((folder / name).read_text()))


def test_a_lock_from_the_clinic_is_in_force_at_once(world):
    world.patient.save_mapping(finger_mapping().model_copy(update={"name": "second"}))
    round_trip(world)
    with Session(world.patient, simulated=True) as session:
        host = SessionHost(session)
        assert [source.key for source in host.sources() if source.active] == ["finger"]
        patients.lock_controls(world.copy(), {"lock_source": "second", "lock_movement": "auto"})
        world.deliver()
        assert "new plan" in host.exchange()
        assert [source.key for source in host.sources() if source.active] == ["second"]
