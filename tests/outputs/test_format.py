import shutil

from game.pointer.radar import RadarSettings
from parsers.fusion.settings import FusionSettings
from tests.support import ROOT
from wingbeat.live.outputs import OutputHub
from wingbeat.profiles.profile import Profile


def test_version_1_tables_open_with_everything_unarmed(tmp_path):
    shutil.copy(ROOT / "tests" / "formats" / "v1" / "profile-with-outputs.toml", tmp_path / "profile.toml")
    profile = Profile(tmp_path)
    brain = profile.section("fusion", FusionSettings).brain
    assert (brain.burst_count, brain.burst_seconds) == (5, 10)
    assert profile.section("radar", RadarSettings).turn_seconds == 20
    assert OutputHub(profile, None).unarmed() == ["stimulator", "katana"]
