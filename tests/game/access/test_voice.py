"""From a text to the sound card, with the real engine."""

import os
import sys
import threading
from contextlib import closing

import numpy as np
import polib
import pygame
import pytest

from assets.music import RATE
from game import sound as sounds
from game.app import words
from game.speech import engines, voice
from game.speech.engines import Engine
from game.speech.speakable import LONGEST_PIECE, pieces, speakable
from game.speech.voice import Voice
from tests.support import until
from wingbeat.system.doctor import check_speech

needs_engine = pytest.mark.skipif(not engines.find_engine(), reason="there is no voice for this system")


@pytest.fixture
def sound(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    with closing(sounds.Sound()) as opened:
        yield opened


def stepped_until(speaker, condition):
    until(lambda: speaker.step() or condition())


def hum(text, language):
    return (9000 * np.sin(np.arange(1600) / 5)).astype("<i2").tobytes(), 16000


@pytest.mark.parametrize(
    ("language", "written", "spoken"),
    [
        ("en", "Text size: 125%", "Text size: 125 percent"),
        ("en", "1 s, then 2.5 s", "1 second, then 2.5 seconds"),
        ("en", "Today, 14:05", "Today, 14 oh 5"),
        ("en", "12 / 300", "12 of 300"),
        ("en", "3 sets at 40°", "3 sets at 40 degrees"),
        ("de", "Heute, 09:30 Uhr", "Heute, 9 Uhr 30"),
        ("de", "1 s oder 2.5 s, 3–4×", "eine Sekunde oder 2,5 Sekunden, 3 bis 4 mal"),
        ("de", "Größe: 50 %\nWeiter…", "Größe: 50 Prozent. Weiter."),
        ("en", "Hello, Łukasz Nguyễn!", "Hello, Lukasz Nguyen!"),
        ("en", "Hello, 李明!", "Hello,"),
        ("en", "محمد", ""),
    ],
)
def test_numbers_times_and_names_are_put_as_people_say_them(language, written, spoken):
    assert speakable(written, language) == spoken


def test_nothing_that_an_engine_would_obey_is_left_of_a_note():
    note = '<play file="a.wav"/> [[volm 0]] \\pau=9\\ $(x) `y` \0\x1b\ud800 &amp;'
    assert set(speakable(note, "en")) <= set("abcdefghijklmnopqrstuvwxyz0123456789 ./;")


def test_a_long_note_is_cut_between_sentences_and_loses_nothing():
    note = " ".join(f"This is sentence {number} of the note." for number in range(50))
    parts = pieces(note)
    assert " ".join(parts) == note
    assert all(len(part) <= LONGEST_PIECE and part.endswith("note.") for part in parts)


@needs_engine
@pytest.mark.parametrize("language", ["en", "de"])
def test_prompts_give_speech_of_a_likely_length(language):
    """Every tenth; `benchmarks/speech.py` speaks them all."""
    for entry in polib.pofile(str(words.FOLDER / "de.po"))[::10]:
        text = speakable(entry.msgid if language == "en" else entry.msgstr, language)
        seconds = len(engines.find_engine().samples(text, language)) / RATE
        assert 0.03 * len(text) < seconds < 1 + 0.2 * len(text), text


def test_resampling_keeps_the_pitch():
    made = Engine("hum", ("en",), hum).samples("a", "en")
    peak = np.abs(np.fft.rfft(made, RATE)).argmax()
    assert peak == pytest.approx(16000 / 5 / 2 / np.pi, abs=3)


def test_the_voice_never_blocks_lowers_the_music_and_drops_what_is_outdated(sound):
    may_go_on, made = threading.Event(), []

    def slow(text, language):
        may_go_on.wait()
        made.append(text)
        return hum(text, language)

    sound.music("meadow")
    until(lambda: pygame.mixer.Channel(sounds.MUSIC).get_sound())
    tune = pygame.mixer.Channel(sounds.MUSIC).get_sound()
    with closing(Voice(sound, Engine("slow", ("en",), slow))) as speaker:
        for text in ("one", "two", "three"):
            speaker.say(text, "en")
            speaker.step()
        assert speaker.busy and not sound.speaking and tune.get_volume() == sounds.LOWERED
        may_go_on.set()
        stepped_until(speaker, lambda: sound.speaking)
        stepped_until(speaker, lambda: not speaker.busy)
    assert "two" not in made and made[-1] == "three"
    assert tune.get_volume() == 1


def test_an_engine_that_fails_or_hangs_is_given_up(sound, monkeypatch):
    never = threading.Event()
    monkeypatch.setattr(voice, "LATE_SECONDS", 0.05)
    for make in (lambda text, language: 1 / 0, lambda text, language: never.wait()):
        with closing(Voice(sound, Engine("bad", ("en",), make))) as speaker:
            for _ in range(voice.FAILURES):
                speaker.say("Play", "en")
                stepped_until(speaker, lambda: not speaker.busy)
            assert not speaker.speaks("en")
    never.set()


def test_without_a_sound_card_or_an_engine_nothing_waits_and_the_doctor_says_why(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "none-such")
    with closing(sounds.Sound()) as deaf, closing(Voice(deaf, Engine("hum", ("en",), hum))) as speaker:
        speaker.say("Play", "en")
        speaker.step()
        assert not speaker.busy
    monkeypatch.setattr(engines, "find_engine", lambda: None)
    [finding] = check_speech()
    assert finding.verdict == "absent" and "py-nanotts" in finding.text


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script")
def test_the_mac_voice_gets_the_text_on_standard_input_only(tmp_path, monkeypatch):
    (say := tmp_path / "say").write_text(
        f"#!{sys.executable}\nimport sys, wave\nassert '--help' not in sys.argv and sys.stdin.read() == '--help'\n"
        "with wave.open(sys.argv[sys.argv.index('-o') + 1], 'wb') as file:\n"
        "    file.setparams((1, 2, 22050, 0, 'NONE', ''))\n    file.writeframes(b'\\0\\x10' * 22050)\n"
    )
    say.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    assert len(engines.SAY.samples("--help", "de")) / RATE == pytest.approx(1 + engines.BREATH_SECONDS)
