import os
import subprocess
import sys

import numpy as np
import pygame
import pytest

from assets import music
from game.rules.base import Effect
from game.rules.definition import LANDSCAPES
from game.sound import Sound
from tests.support import until


@pytest.mark.parametrize("name", music.EFFECTS)
def test_an_effect_is_audible_and_neither_clips_nor_clicks(name):
    samples = music.effect(name, 4)
    assert 0.05 < np.abs(samples).max() < 0.8
    assert np.abs(samples[[0, -1]]).max() < 0.001


@pytest.mark.parametrize("place", LANDSCAPES)
def test_a_tune_is_quiet_and_loops_without_a_click(place):
    samples = music.tune(place)
    assert 0.05 < np.abs(samples).max() < 0.3
    assert abs(samples[0] - samples[-1]) < np.abs(np.diff(samples)).max()


def test_up_rises_and_down_falls():
    def climb(name):
        early, late = (np.abs(np.fft.rfft(half, 8192)).argmax() for half in np.array_split(music.effect(name), 2))
        return late - early

    assert climb("up") > 0 > climb("down")


def test_it_reaches_the_mixer_unless_muted(tmp_path, monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "disk")
    monkeypatch.setenv("SDL_DISKAUDIOFILE", str(heard := tmp_path / "heard.raw"))
    sound = Sound(muted=True)
    try:
        sound.music("coast")
        sound.effects([Effect("coin", 0, 0)])
        until(lambda: heard.stat().st_size > 8192)
        assert not any(heard.read_bytes())
        sound.muted = False
        until(lambda: any(heard.read_bytes()))
        sound.muted = True
        until(lambda: not pygame.mixer.get_busy())
    finally:
        sound.close()


def test_without_a_sound_card_it_is_silent(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "none-such")
    sound = Sound()
    sound.play("coin")
    sound.music("meadow")
    sound.muted = True
    assert not sound.available
    sound.close()


@pytest.mark.skipif(sys.platform != "linux", reason="ALSA is Linux's")
def test_a_missing_sound_card_prints_nothing_and_later_messages_still_show():
    script = "import sys; from game.sound import Sound; print(Sound().available, file=sys.stderr)"
    env = os.environ | {"SDL_AUDIODRIVER": "alsa", "AUDIODEV": "absent"}
    assert subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True).stderr == "False\n"
