"""The formats that came with 0.2.0 open whole. That version wrote these files for its simulated patient."""

import json
import shutil

import pytest

from game.app.stored import Games, Preferences, Progress
from game.journey.travel import Journey
from game.rules.replay import replay
from streams.files import read_json, read_toml
from streams.programme import Programme
from tests.support import ROOT
from wingbeat.exchange.bundles import Plan, Receipt, Restores
from wingbeat.exchange.state import ReceiptSent
from wingbeat.hardware.agreement import Agreement
from wingbeat.profiles.exercising import Exercising
from wingbeat.profiles.history import past_calibrations, restorable
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.speech import Speech
from wingbeat.profiles.weekly import read_checks

STORED = ROOT / "tests" / "formats" / "v1" / "0.2.0"  # never edit it
FILES = {
    "profile/programme.toml": Programme,
    "profile/agreed-camera.toml": Agreement,
    "profile/receipt-sent.json": ReceiptSent,
    "bundles/plan.json": Plan,
    "bundles/receipt.json": Receipt,
    "bundles/restores.json": Restores,
}
TABLES = {
    "preferences": Preferences,
    "progress": Progress,
    "journey": Journey,
    "games": Games,
    "exercise": Exercising,
    "speech": Speech,
}


@pytest.fixture
def profile(tmp_path):
    return Profile(shutil.copytree(STORED / "profile", tmp_path / "profile"))


def assert_kept(stored, now):
    """`now` may have further keys."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert_kept(value, now[key])
    elif isinstance(stored, list):
        for old, new in zip(stored, now, strict=True):
            assert_kept(old, new)
    else:
        assert now == stored


def as_json(stored):
    return json.loads(json.dumps(stored, default=str))


@pytest.mark.parametrize("name", FILES)
def test_a_file_keeps_every_value(name):
    stored = (read_toml if name.endswith(".toml") else read_json)(STORED / name)
    assert_kept(as_json(stored), FILES[name].model_validate(stored).model_dump(mode="json"))


@pytest.mark.parametrize("name", TABLES)
def test_a_table_of_the_profile_keeps_every_value(profile, name):
    stored = profile.table(name)
    assert stored
    assert_kept(as_json(stored), profile.section(name, TABLES[name]).model_dump(mode="json"))


def test_the_programme_is_in_force_and_the_weekly_check_is_there(profile):
    assert [exercise.level for exercise in profile.programme().exercises] == ["thermals", "berries"]
    checks = [check.model_dump(mode="json") for check in read_checks(profile)]
    assert_kept(read_json(profile.folder / "checks.json")["checks"], checks)


def test_every_calibration_can_be_restored(profile):
    mappings = [restorable(profile, past.id) for past in past_calibrations(profile)]
    assert sorted(mapping.parser for mapping in mappings if mapping.playable) == ["emg", "finger", "fingers", "place"]


@pytest.mark.parametrize("game", ["flight", "glide", "carry", "song", "reach"])
def test_a_round_replays_to_its_score(game):
    events = [json.loads(line) for line in (STORED / "rounds" / f"{game}.jsonl").read_text("utf-8").splitlines()]
    (played,) = replay(events)
    assert played.score == events[-1]["score"] > 0
