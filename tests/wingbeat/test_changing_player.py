"""Choosing a player when their files are damaged or the disk is full."""

import errno
import os
import threading
from contextlib import contextmanager

import pytest

from game.app.stored import Progress
from streams import disk
from streams.errors import WingbeatError
from wingbeat.live.session import Session
from wingbeat.playing.host import LAST_PLAYER, SessionHost
from wingbeat.playing.play import play
from wingbeat.profiles.profile import Profile

DAMAGES = [
    ("profile.toml", "[preferences]\ntext_scale = 9\n", "text_scale"),
    ("profile.toml", "[fusion]\nnonsense = 1\n", "nonsense"),
    ("profile.toml", "[outputs.nonsense]\nenabled = true\n", "nonsense"),
    ("prescription.toml", "repetitions = -1\n", "prescription.toml"),
]


@pytest.fixture
def players():
    ann, ben = Profile.create("Ann"), Profile.create("Ben")
    ann.save_section("progress", Progress(stars=3))
    ben.save_section("progress", Progress(stars=40))
    return ann, ben


@pytest.fixture
def host(players):
    with Session(players[0], simulated=True) as session:
        yield SessionHost(session)


@contextmanager
def full_disk():
    def refuse(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(disk, "sync", refuse)
        yield


def append(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


def stars(players):
    return [player.section("progress", Progress).stars for player in players]


@pytest.mark.parametrize(("file", "text", "named"), DAMAGES)
def test_a_player_who_cannot_be_opened_leaves_the_present_one_playing(host, players, file, text, named):
    append(players[1].folder / file, text)
    with pytest.raises(WingbeatError, match=named):
        host.choose_player(1)
    host.save()
    assert stars(players) == [3, 40]
    assert (host.name, host.session.profile.name) == ("Ann", "Ann")
    assert host.session.outputs is not None


def test_a_full_disk_does_not_give_one_player_the_progress_of_another(host, players):
    with full_disk():
        host.choose_player(1)
    host.save()
    assert host.name == "Ben"
    assert stars(players) == [3, 40]


def test_a_failure_to_save_is_told_until_saving_works_again(host):
    with full_disk():
        host.save()
    assert "Free some space" in host.problem()
    host.save()
    assert host.problem() == ""


@pytest.mark.parametrize(("file", "text", "named"), [*DAMAGES, ("profile.toml", "[cut", "profile.toml")])
def test_a_damaged_last_player_is_told_on_screen_and_others_can_play(players, home, monkeypatch, file, text, named):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr("wingbeat.playing.play.stop_event", threading.Event)
    (home / LAST_PLAYER).write_text("Ben", encoding="utf-8")
    append(players[1].folder / file, text)
    seen = []

    def read_and_go_on(app):
        seen.append((app.screen.title, app.screen.note, app.screen.auto))
        if len(seen) == 2:
            app.stop.set()
        app.screen.finish(0)

    play(None, on_frame=read_and_go_on)
    assert [title for title, *_ in seen] == ["That did not work", "Who is playing?"]
    assert named in seen[0][1]
    assert not seen[1][2], "nobody else's profile is opened unasked"


def test_a_damaged_player_named_on_the_command_line_is_refused(players, monkeypatch):
    monkeypatch.setattr("wingbeat.playing.play.stop_event", threading.Event)
    append(players[1].folder / "profile.toml", "[fusion]\nnonsense = 1\n")
    with pytest.raises(WingbeatError, match="nonsense"):
        play(Profile(players[1].folder), on_frame=lambda app: app.stop.set())
