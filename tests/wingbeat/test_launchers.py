"""Launchers, started as a desktop starts them."""

import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from streams.errors import WingbeatError
from tests.support import ROOT, wingbeat
from tests.systems import needs_posix
from wingbeat import __version__
from wingbeat.profiles.profile import Profile
from wingbeat.system import launchers
from wingbeat.system.launchers import STARTER, write_launcher

posix = needs_posix("sh")


def start(launcher, **env):
    """The launcher's output, with no Wingbeat on the PATH unless `env` brings one."""
    if launcher.suffix == ".desktop" and not shutil.which("gio"):
        pytest.skip("needs gio")
    words = [shutil.which("gio"), "launch", launcher] if launcher.suffix == ".desktop" else [launcher]
    env = {**os.environ, "PATH": os.defpath, **env}
    return subprocess.run(words, env=env, capture_output=True, text=True, timeout=60, check=True).stdout


@pytest.mark.parametrize("suffix", [".desktop", ".command", ".bat"])
def test_a_launcher_holds_no_path_of_this_computer(tmp_path, suffix):
    Profile.create("Zoë O'Neil")
    wingbeat("setup", "launcher", file := tmp_path / f"Play{suffix}", "--profile", "zoë o'neil")
    text = file.read_text("utf-8")
    assert 'play --profile "Zoë O\'Neil"' in text
    assert not any(str(place) in text for place in (tmp_path, ROOT, sys.prefix))


@pytest.mark.parametrize(("profile", "shares_the_icons_game"), [("", True), ("Ben", False)])
def test_a_patients_own_batch_launcher_never_shows_anothers_game(tmp_path, profile, shares_the_icons_game):
    write_launcher(file := tmp_path / "Play.bat", ["play"], profile, terminal=False)
    assert ("NO_CONSOLE=1" in file.read_text()) == shares_the_icons_game


@posix
@pytest.mark.parametrize("suffix", [".desktop", ".command"])
def test_it_starts_this_installation_without_the_path(tmp_path, suffix, monkeypatch):
    monkeypatch.setenv("WINGBEAT_HOME", str(tmp_path / "dä ta $x"))
    write_launcher(file := tmp_path / f"Play{suffix}", ["--version"], terminal=False)
    assert start(file).strip() == f"wingbeat {__version__}"


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_it_finds_the_usual_data_folder(tmp_path, monkeypatch):
    for name in ("WINGBEAT_HOME", "XDG_DATA_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    write_launcher(file := tmp_path / "Play.desktop", ["--version"], terminal=False)
    assert start(file).strip() == f"wingbeat {__version__}"


@posix
@pytest.mark.parametrize("suffix", [".desktop", ".command"])
@pytest.mark.parametrize("starter", ["absent", "stale"])
def test_else_it_looks_on_the_path_and_hands_the_name_over_whole(tmp_path, home, suffix, starter, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "moved" / "python"))
    write_launcher(file := tmp_path / f"Play{suffix}", ["play"], "Zoë O'Neil (2)", terminal=False)
    if starter == "absent":
        (home / STARTER).unlink()
    (stand_in := tmp_path / "wingbeat").write_text('#!/bin/sh\nprintf "%s|" "$@"')
    stand_in.chmod(0o755)
    assert start(file, PATH=f"{tmp_path}:{os.defpath}", LC_ALL="C.UTF-8") == "play|--profile|Zoë O'Neil (2)|"


def test_playing_once_is_enough_for_a_launcher_brought_from_elsewhere(home):
    wingbeat("play", "--headless", "--seconds", 1)
    assert sys.executable in next(home.glob(f"{STARTER}*")).read_text("utf-8")


@pytest.mark.parametrize("name", ["$(x)", "a%b", 'a"b', "a&b", "a\nb"])
def test_a_name_that_a_shell_would_read_is_refused(tmp_path, name):
    with pytest.raises(WingbeatError, match="cannot hold"):
        write_launcher(tmp_path / "a.bat", ["play"], name, terminal=False)


@pytest.mark.parametrize("flags", [[], ["--network"]])
def test_review_writes_a_launcher_for_the_therapist(tmp_path, flags):
    wingbeat("review", "--launcher", tmp_path / "Wingbeat.desktop", *flags)
    assert f" wingbeat {' '.join(['review', *flags])}\n" in (tmp_path / "Wingbeat.desktop").read_text()


def test_a_launcher_gets_the_python_with_a_console_after_an_icon_was_used(home, monkeypatch):
    monkeypatch.setattr(launchers, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(sys, "executable", r"C:\Programs\Wingbeat\pythonw.exe")
    launchers.note_installation()
    assert r'@"C:\Programs\Wingbeat\python.exe" "-P" "-m" "wingbeat" %*' in (home / "start.cmd").read_text()


def test_the_starter_of_the_installed_program_does_not_spell_out_the_users_name(home, monkeypatch):
    monkeypatch.setattr(launchers, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setenv("LOCALAPPDATA", r"C:\Users\Jürgen\AppData\Local")
    monkeypatch.setattr(sys, "executable", r"c:\users\Jürgen\AppData\Local\Programs\100%\python.exe")
    launchers.note_installation()
    assert (home / "start.cmd").read_text("ascii").count(r'"%LOCALAPPDATA%\Programs\100%%\python.exe"') == 2
