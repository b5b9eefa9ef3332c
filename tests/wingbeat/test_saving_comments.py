"""What people write into their files is still there after Wingbeat has saved them."""

import pytest

from game.app.stored import Preferences, Progress
from streams.files import read_toml, write_toml
from streams.prescription import Prescription
from tests.recorder.sessions import finger_mapping
from wingbeat.profiles.profile import Profile

PROFILE = """# Ann, left side
name = 'Ann'  # as she likes it
id = "abcd"
version = 1

# the old glove
[[mappings]]
parser = "finger"
name = "glove"
calibration = "gone.json"

# the Leap
[[mappings]]
parser = "finger"  # index only
calibration = "gone.json"

# she reads poorly
[preferences]
Text-Scale = 1.5  # do not lower
"""


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_a_profile_keeps_its_comments_their_places_and_its_order(tmp_path, encoding, newline):
    (file := tmp_path / "profile.toml").write_text(PROFILE, encoding=encoding, newline=newline)
    profile = Profile(tmp_path)
    profile.save_mapping(finger_mapping().with_thresholds({"up": 0.3}))
    profile.save_mapping(finger_mapping().model_copy(update={"name": "new"}))
    profile.save_section("preferences", Preferences(text_scale=1.25))
    profile.save_section("progress", Progress(stars=2))
    profile.remove_mapping("glove")
    text = file.read_text(encoding="utf-8")
    assert text.startswith(PROFILE.partition("\n\n")[0])
    assert '# the Leap\n[[mappings]]\nparser = "finger"  # index only\n' in text
    assert "# she reads poorly\n[preferences]\nText-Scale = 1.25  # do not lower\n" in text
    assert [(m.key, m.settings) for m in profile.mappings()] == [("finger", {"thresholds": {"up": 0.3}}), ("new", {})]


def test_a_prescription_keeps_its_comments():
    profile = Profile.create("Ann")
    (file := profile.folder / "prescription.toml").write_text("# week 3\nMinutes = 10\nrepetitions = 90 # was 60")
    profile.save_prescription(wanted := Prescription(repetitions=120, minutes=10, note='Two\n"lines"'))
    assert file.read_text().startswith("# week 3\nMinutes = 10\nrepetitions = 120 # was 60\n")
    assert profile.prescription() == wanted


@pytest.mark.parametrize(
    "text",
    [
        "# mine\n[a.x]\nn = 1\n[b]\nn = 1\n[a.y]\nn = 1\n",
        "# mine\na.x.n = 1\na.y.n = 1\nb = {n = 1}\nc = [{n = 1}]\n",
        "# mine\na = 1\n[[b]]\nn = 1\n[c]\n",
    ],
)
def test_any_layout_ends_with_the_right_values(tmp_path, text):
    wanted = {"top": True, "a": {"n": 2, "x": {"n": 2}, "z": {"n": [1]}}, "b": {"t": {"n": 1}}, "c": [{"n": 1}, {}]}
    (file := tmp_path / "a.toml").write_text(text)
    write_toml(file, wanted)
    assert read_toml(file) == wanted and "# mine" in file.read_text()


def test_emptying_a_table_that_had_no_heading_of_its_own_moves_no_comment(tmp_path):
    progress = "[progress]\nstars = 3\n\n[progress.difficulty]\npace = 1.5\n\n[progress.days.2026-01-05]\nseconds = 9\n"
    (file := tmp_path / "profile.toml").write_text(PROFILE.replace("# the old glove", progress))
    Profile(tmp_path).save_section("progress", Progress(stars=2))
    assert read_toml(file)["progress"]["days"] == {}
    assert "# the Leap\n[[mappings]]" in file.read_text() and '"finger"  # index only' in file.read_text()


def test_a_file_that_must_be_written_anew_keeps_the_comments_at_the_ends_of_lines_too(tmp_path, monkeypatch):
    monkeypatch.setattr("streams.toml_edit._merge", lambda *_: None)
    (file := tmp_path / "a.toml").write_text('# above\nn = 1  # do not lower\nroom = "#4"\n[a]  # left side\n')
    write_toml(file, wanted := {"n": 2, "room": "#4", "a": {}})
    assert read_toml(file) == wanted
    assert file.read_text().startswith("# above\n# n: do not lower\n# [a]: left side\nn = 2\n")
