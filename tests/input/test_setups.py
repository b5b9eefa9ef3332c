"""Set-up files and detection."""

import sys

import pytest
from typer.testing import CliRunner

from streams.errors import WingbeatError
from streams.model import StreamSpec
from streams.outlet import Outlet
from tests.support import ROOT
from wingbeat.commands.setup import app
from wingbeat.hardware.devices import Sighting, add_device, detect
from wingbeat.hardware.setups import read_setup, setup_of
from wingbeat.profiles.profile import Profile


def setup(*words, typed=None):
    done = CliRunner().invoke(app, list(map(str, words)), input=typed, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def test_a_version_1_file_opens_however_it_was_saved(tmp_path):
    clean = ROOT / "tests" / "formats" / "v1" / "setup.toml"
    expected = [entry.checked() for entry in read_setup(clean).use]
    assert (expected[0].hand, expected[1].ports) == ("left", ("COM3",))
    (odd := tmp_path / "é set up.toml").write_text(clean.read_text().upper(), "utf-16", newline="\r\n")
    assert [entry.checked() for entry in read_setup(odd).use] == expected


def test_it_travels_to_another_computer_without_patient_or_credentials(tmp_path, monkeypatch, home):
    setup("emotiv", typed="my-id\nmy-secret\n")
    setup("add", "emotiv", "--profile", "Zoë")
    setup("add", "mouse", "--profile", "Zoë", "--set", "vendor=0x046d")
    setup("add", "mouse", "--profile", "Zoë", "--set", "swap-buttons=true")
    setup("save", file := tmp_path / "set up.toml", "--profile", "Zoë")
    assert "Zoë" not in file.read_text("utf-8")
    holders = [path for path in tmp_path.rglob("*") if path.is_file() and b"my-secret" in path.read_bytes()]
    assert [path.parent for path in holders] == [home / "vendor"]
    assert sys.platform == "win32" or holders[0].stat().st_mode & 0o077 == 0
    with pytest.raises(WingbeatError, match="not a set-up"):
        setup("save", Profile.open("Zoë").folder / "profile.toml", "--profile", "Zoë")
    monkeypatch.setenv("WINGBEAT_HOME", str(tmp_path / "elsewhere"))
    setup("load", file, "--profile", "New")
    setup("remove", "emotiv", "--profile", "New")
    assert [entry.settings for entry in setup_of(Profile.open("New")).use] == [{"vendor": 0x046D, "swap_buttons": True}]
    assert "release_seconds=5" in setup("show", "--profile", "New")


@pytest.mark.parametrize(
    ("device", "setting", "told"),
    [
        ("os.system", "", "no device"),
        ("eego", 'library = "x.so"', "not a known key"),
        ("brainflow", 'other_info = "x.so"', "not a known key"),
        ("brainflow", 'serial_port = "../x"', "serial_port"),
        ("emotiv", 'host = "elsewhere"', "not a known key"),
        ("emotiv", 'client_secret = "x"', "not a known key"),
        ("cyberglove", 'ports = ["spy://x?file=y"]', "ports"),
        ("5dt", 'ports = ["/dev/tty/../sda"]', "ports"),
    ],
)
def test_a_file_cannot_name_code_files_or_credentials(tmp_path, home, device, setting, told):
    (file := tmp_path / "setup.toml").write_text(f'[[use]]\ndevice = "{device}"\nsettings = {{ {setting} }}')
    with pytest.raises(WingbeatError, match=told):
        setup("load", file, "--profile", "P")
    assert not home.exists()


def test_detection_in_its_own_process_offers_devices_and_live_streams(bench):
    _, _, settings = bench.fake("leap")
    bench.patch.setenv("WINGBEAT_DETECT", "leap,eego")
    bench.patch.setenv("WINGBEAT_LEAP_PORT", str(settings["port"]))
    with Outlet(StreamSpec("OtherAmp", "EEG", 100, ("Cz",))):
        offers = detect()
    assert [(offer.device, offer.parsers[0]) for offer in offers] == [("leap", "finger"), ("lsl", "brain-switch")]
    profile = Profile.create("P")
    for offer in [*offers, *(Sighting("cyberglove", "", {"ports": [port]}, ()) for port in ("COM3", "COM4"))]:
        add_device(profile, offer)
    listed = [(entry.device, entry.settings) for entry in setup_of(profile).use]
    assert listed == [("leap", {}), ("cyberglove", {"ports": ["COM3", "COM4"]})]


def test_the_commands_find_a_glove_and_test_its_channels(bench):
    bench.fake("5dt")
    bench.patch.setenv("WINGBEAT_DETECT", "5dt")
    assert "right hand, 14 sensors" in setup("detect", "--profile", "P", "--yes")
    assert [entry.device for entry in setup_of(Profile.open("P")).use] == ["5dt"]
    bench.drive("5dt")
    first, second, *_ = setup("test", "glove", "--seconds", 1).splitlines()
    assert first.split()[:3] == ["Thumb", "Near", "good"] and second.split()[:3] == ["Thumb", "Far", "dead"]
