import shutil
import subprocess
import sys
import time

import pytest

from streams.errors import WingbeatError
from streams.vocabulary import Command
from tests.parsers.examples import finger
from tests.support import ROOT
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile


@pytest.mark.parametrize("name", ["Zoë Müller", "CON", 'a<b>:"c', "x" * 150])
def test_any_name_makes_a_profile_that_is_found_again(home, name):
    made = Profile.open(name, create=True)
    assert made.name == name
    assert made.folder.parent == home / "profiles"
    assert Profile.open(name.upper()).id == made.id


def test_two_patients_may_share_a_name():
    assert Profile.create("Ann").folder != Profile.create("ann").folder


def test_calibrating_again_keeps_keys_and_settings_but_not_thresholds(tmp_path):
    profile = Profile.open(tmp_path / "p", create=True)
    first = calibrate(profile, "finger", [finger.example(0)], {"repeat_seconds": 1})
    swapped = first.with_thresholds({Command.UP: 0.3}).model_copy(update={"keys": {Command.UP: Command.SHOOT}})
    profile.save_mapping(swapped)
    assert profile.mappings()[0].build().thresholds[Command.UP] == 0.3
    calibrate(profile, "finger", [finger.example(1)])
    (mapping,) = profile.mappings()
    assert (mapping.settings, mapping.commands) == ({"repeat_seconds": 1}, (Command.SHOOT, Command.DOWN))


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('parser = "finger"', 'parser = "os:system"', "no parser called"),
        ('calibration = "', 'calibration = "../', "must name a file in"),
        ('calibration = "', 'calibration = "x', "cannot be read"),
        ("repeat_seconds = 0.8", "repeat_seconds = -1", "mapping 1.*repeat_seconds"),
        ("version = 1", "version = 9", "Update Wingbeat"),
    ],
)
def test_a_bad_profile_is_named_with_the_place(tmp_path, old, new, told):
    folder = shutil.copytree(ROOT / "tests/formats/v1/profile", tmp_path / "p")
    text = (folder / "profile.toml").read_text(encoding="utf-8")
    assert old in text
    (folder / "profile.toml").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(WingbeatError, match=told):
        Profile.open(folder).mappings()


def test_a_version_1_profile_opens_whole_and_still_parses():
    profile = Profile.open(ROOT / "tests/formats/v1/profile")
    assert (profile.name, profile.prescription().repetitions) == ("Example é", 120)
    mappings = profile.mappings()
    assert [mapping.key for mapping in mappings] == ["finger", "emg", "myo-pose"]
    assert {press.command for press in mappings[0].build().run(finger.example(1))} == set(Command)
    assert all(mapping.build().thresholds for mapping in mappings)


def test_a_profile_is_whole_after_its_writer_is_killed(tmp_path):
    folder = shutil.copytree(ROOT / "tests/formats/v1/profile", tmp_path / "p")
    code = (
        "import sys; from wingbeat.profiles.profile import Profile\n"
        "profile = Profile.open(sys.argv[1]); mapping = profile.mappings()[0]\n"
        "for n in range(10**6):\n"
        "    profile.save_mapping(mapping.with_thresholds({'up': 0.1 + n % 9 / 10})); print(n, flush=True)"
    )
    for delay in (0.003, 0.011, 0.023):
        with subprocess.Popen([sys.executable, "-c", code, folder], stdout=subprocess.PIPE) as writer:
            assert writer.stdout.readline()
            time.sleep(delay)
            writer.kill()
        assert len(Profile.open(folder).mappings()) == 3


def test_lines_added_as_the_docs_say_reach_the_mapping():
    profile = Profile.create("Ann")
    calibrate(profile, "finger", [finger.example(0)], {"channels": "Index Proximal, Index Distal"}, "left")
    calibrate(profile, "finger", [finger.example(0)])
    with (profile.folder / "profile.toml").open("a") as file:
        file.write('keys = {up = "shoot"}\n[mappings.settings]\nrepeat_seconds = 2\n')
    left, plain = profile.mappings()
    assert left.settings == {"channels": ["Index Proximal", "Index Distal"]} and not left.keys
    assert plain.keys == {"up": "shoot"} and plain.settings == {"repeat_seconds": 2}


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ('keys = {up = "shoot"}', "outside its table"),
        ("repeat_seconds = 2", "outside its table"),
        ("[fusoin]", r"did you mean \[fusion"),
        ("[output.keyboard]", r"did you mean \[outputs"),
    ],
)
def test_a_stray_line_is_named_and_not_passed_over(line, told):
    profile = Profile.create("Ann")
    with (profile.folder / "profile.toml").open("a") as file:
        file.write(line)
    with pytest.raises(WingbeatError, match=told):
        profile.mappings()
