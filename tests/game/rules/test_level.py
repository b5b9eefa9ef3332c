import re

import pytest

from game.flight.level import Level
from game.rules.definition import LANDSCAPES
from game.rules.level import DEFAULT_LEVEL, all_levels, load_level
from streams.errors import WingbeatError
from tests.support import ROOT

V1 = ROOT / "tests" / "formats" / "v1" / "level.toml"


def test_the_levels_cover_every_aim_and_landscape_in_both_languages():
    levels = all_levels()
    assert levels[0].name == DEFAULT_LEVEL
    assert {level.aim for level in levels} >= {"range", "holding", "speed", "alternating", "grip", "two-hands"}
    assert {level.landscape for level in levels} >= set(LANDSCAPES)
    assert [level.name for level in levels if getattr(level, "collision_ends", False)] == ["classic"]
    assert all(level.purpose and level.text("de")[1] not in ("", level.purpose) for level in levels)


def test_a_version_1_file_opens():
    level = load_level(str(V1))
    assert (level.name, level.lanes) == ("level", 4)
    assert (level.text("de")[0], level.text("fr")[0]) == ("Küchenfenster", "Kitchen Window")


@pytest.mark.parametrize("typed", ["Long Beach", "LONG_BEACH", "long-beach.toml"])
def test_names_are_found_as_people_type_them(typed):
    assert load_level(typed).name == "long-beach"


def test_a_copy_saved_by_notepad_joins_the_menu(tmp_path):
    (tmp_path / "Für mich.TOML").write_text(V1.read_text("utf-8").replace("sweep", "Sweep"), "utf-16", newline="\r\n")
    assert load_level("für mich", tmp_path) in all_levels(tmp_path)
    assert len(all_levels(tmp_path)) == len(all_levels()) + 1


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("sped = 0.1", "did you mean 'speed'"),
        ("speed = 0,1", "decimals with a point"),
        ("speed = nan", "speed"),
        ("lanes = 1000000", "lanes"),
        ("lanes = 3\nreach = 3", "lower it"),
        ("seconds = 1", "5 or more"),
        ("version = 2", "Update Wingbeat"),
        ('landscape = "moon"', "'meadow'"),
    ],
)
def test_a_bad_file_is_named_with_the_remedy(tmp_path, line, told):
    (path := tmp_path / "mine.toml").write_text(f'title = "Mine"\n{line}\n')
    with pytest.raises(WingbeatError, match=rf"mine\.toml.*{told}"):
        load_level(path)


@pytest.mark.parametrize(("name", "told"), [("clasic", "Did you mean 'classic'"), ("no/such.toml", "cannot be read")])
def test_an_absent_level(name, told):
    with pytest.raises(WingbeatError, match=told):
        load_level(name)


def test_the_manual_names_every_level_and_key():
    named = set(re.findall(r"`([\w-]+)`", (ROOT / "docs" / "levels.md").read_text("utf-8")))
    assert named >= {level.name for level in all_levels()} | set(Level.model_fields) - {"name"}
