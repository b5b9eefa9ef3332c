"""The clinic has a new computer and only the key's backup, and homes must lose nothing by that."""

import shutil
from datetime import datetime

import pytest

from game.rules.level import load_level
from tests.recorder.sessions import write_session
from tests.wingbeat.test_clinic_exchange import world  # noqa: F401
from wingbeat.clinic import keys, own_levels, programmes
from wingbeat.clinic.receipts import reception
from wingbeat.exchange import levels
from wingbeat.exchange.at_home import exchange
from wingbeat.exchange.state import TO_CLINIC, Clinic, receipt_file

# ruff: noqa: F811


def plan_of(profile):
    return profile.prescription(), profile.programme(), levels.packed(profile)


def prescribe_an_own_level(world):
    world.deliver()
    name = own_levels.save(world.copy(), load_level("nest"), {"title": "Slow", "hold_seconds": "4,5"}, None)
    programmes.save(world.copy(), {"exercises": [{"level": name, "repetitions": "30"}]})
    world.deliver()
    exchange(world.patient)
    return plan_of(world.copy())


def replace_the_computer(world, folder):
    backup = keys.backup_text(Clinic.load(folder).secret)
    shutil.rmtree(folder)
    with world.clinic():
        keys.restore_key(backup)


def play(world):
    write_session(world.patient.sessions / "two.xdf", sizes=[1], started=datetime(2026, 1, 1))
    exchange(world.patient)


def assert_both_have(world, plan):
    assert not world.deliver().problems and not exchange(world.patient).updated
    assert plan_of(world.patient) == plan_of(world.copy()) == plan
    assert [fate.state for fate in reception(world.copy())] == ["done"]


def test_the_programme_and_its_levels_come_back_from_home(world, tmp_path):
    plan = prescribe_an_own_level(world)
    replace_the_computer(world, tmp_path / "clinic")
    play(world)
    assert_both_have(world, plan)


@pytest.mark.parametrize("played", [False, True])
def test_an_old_bundle_on_the_stick_does_not_bring_its_dose_back(world, tmp_path, played):
    old = next((world.stick / TO_CLINIC).iterdir()).read_bytes()
    plan = prescribe_an_own_level(world)
    replace_the_computer(world, tmp_path / "clinic")
    if played:
        play(world)
    (world.stick / TO_CLINIC / f"{world.patient.id}_0.age").write_bytes(old)  # it sorts first
    assert_both_have(world, plan)
    assert f"{world.patient.id}_0.age" not in [file.name for file in (world.stick / TO_CLINIC).iterdir()]


def test_a_receipt_that_comes_late_costs_no_level(world, tmp_path):
    plan = prescribe_an_own_level(world)
    replace_the_computer(world, tmp_path / "clinic")
    play(world)
    receipt_file(world.stick, world.patient.id).unlink()
    world.deliver()
    exchange(world.patient)
    assert_both_have(world, plan)


def test_a_level_that_an_older_copy_of_the_clinic_lacks_is_put_by_at_home(world, tmp_path):
    world.deliver()
    shutil.copytree(tmp_path / "clinic", tmp_path / "copy")
    prescribe_an_own_level(world)
    (file,) = levels.own_files(world.patient).values()
    made = file.read_bytes()
    shutil.rmtree(tmp_path / "clinic")
    (tmp_path / "copy").rename(tmp_path / "clinic")
    own_levels.save(world.copy(), load_level("meadow"), {"title": "Another"}, None)
    world.deliver()
    exchange(world.patient)
    assert not file.exists() and [old.read_bytes() for old in file.parent.glob("*.old")] == [made]
