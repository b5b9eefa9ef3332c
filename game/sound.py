"""Plays the game's sounds and music. Without a sound card it is silent, and nothing else changes."""

import ctypes
import os
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np
import pygame

from assets import music
from game.contract import Game
from game.rules.base import Effect
from streams.errors import log

MUSIC, VOICE = 0, 1  # the reserved channels
LOWERED = 0.25  # the music's volume under the voice
RUN = 5  # coins in a row climb this many notes of the scale


@contextmanager
def _hushed() -> Iterator[None]:
    """Without a sound card, ALSA prints eight lines that look like a crash."""
    with ExitStack() as undo:
        if sys.platform == "linux":
            with suppress(OSError), Path(os.devnull).open("wb") as nothing:
                undo.callback(os.close, errors := os.dup(2))
                undo.callback(os.dup2, errors, 2)
                os.dup2(nothing.fileno(), 2)
        yield


def _open_mixer() -> bool:
    if _lacks_speakers():
        return False
    try:
        pygame.mixer.quit()  # a plug-in may have opened it in another format
        with _hushed():
            pygame.mixer.init(music.RATE, -16, 1, 512, allowedchanges=0)
        pygame.mixer.set_num_channels(12)
        pygame.mixer.set_reserved(2)
    except (pygame.error, NotImplementedError):
        return False
    return True


def _lacks_speakers() -> bool:
    """On Windows, SDL would wait 8 s for some to be plugged in, while the window stands blank."""
    if sys.platform == "win32":
        return "SDL_AUDIODRIVER" not in os.environ and not ctypes.windll.winmm.waveOutGetNumDevs()
    return False


class Sound:
    """Music and a round's effects are made in the background, so no frame waits. Other sounds are made on first use."""

    def __init__(self, muted: bool = False) -> None:
        self._muted, self._run, self._volume = muted, 0, 1.0
        self._game = Game()  # whose own sounds come first
        self._tune: str | None = None
        self._sounds: dict[tuple[type[Game], str, int], pygame.mixer.Sound | None] = {}
        self._tunes: dict[tuple[type[Game], str], pygame.mixer.Sound] = {}
        self._worker = ThreadPoolExecutor(1, "music")
        self._open = _open_mixer()

    @property
    def available(self) -> bool:
        """Whether there is a sound card to play on."""
        return self._open and pygame.mixer.get_init() is not None

    @property
    def muted(self) -> bool:
        """Whether the patient has turned the sound off."""
        return self._muted

    @muted.setter
    def muted(self, muted: bool) -> None:
        if muted != self._muted:
            self._muted = muted
            if self.available:
                pygame.mixer.stop()
                self._worker.submit(self._try_music)

    def use(self, game: Game) -> None:
        """Take sounds and tunes from this game, where it has its own."""
        self._game = game

    def prepare(self, effects: Iterable[tuple[str, int]]) -> None:
        """Make these effects of the game in use, each a name and a step. One can take as long as a whole frame."""
        if self.available and not self._muted:
            for name, step in effects:
                self._worker.submit(self._effect, self._game, name, step)  # if it fails, `play` fails again and tells

    def play(self, name: str, step: int = 0) -> None:
        """A sound of the game's or of `assets.music.EFFECTS`, `step` notes higher; other names have no sound."""
        if not self.available or self._muted:
            return
        if sound := self._effect(self._game, name, step):
            sound.play()

    def effects(self, effects: Iterable[Effect]) -> None:
        """The sounds for what happened in a round."""
        for effect in effects:
            self.play(effect.kind, effect.step + (self._run if effect.kind == "coin" else 0))
            self._run = {"coin": (self._run + 1) % RUN, "miss": 0}.get(effect.kind, self._run)

    def music(self, landscape: str | None) -> None:
        """Loop this landscape's tune; None for quiet."""
        if landscape != self._tune:
            self._tune = landscape
            if self.available:
                self._worker.submit(self._try_music)

    @property
    def speaking(self) -> bool:
        """Whether the voice is heard."""
        return self.available and pygame.mixer.Channel(VOICE).get_busy()

    def speak(self, samples: np.ndarray | None) -> None:
        """Play speech in place of any before it, also when the other sounds are muted. None stops it."""
        if self.available and samples is None:
            pygame.mixer.Channel(VOICE).stop()
        elif self.available and samples is not None:
            pygame.mixer.Channel(VOICE).play(pygame.mixer.Sound(buffer=samples.tobytes()))

    def lower_music(self, lowered: bool) -> None:
        """Make room for the voice, or give it back."""
        volume = LOWERED if lowered else 1.0
        if volume != self._volume and self.available:
            self._volume = volume
            for tune in list(self._tunes.values()):  # the channel's own volume belongs to its fades
                tune.set_volume(volume)

    def close(self) -> None:
        """Give the sound card back."""
        was_open, self._open = self._open, False
        self._worker.shutdown(cancel_futures=True)
        if was_open:
            pygame.mixer.quit()

    def _effect(self, game: Game, name: str, step: int) -> pygame.mixer.Sound | None:
        key = (type(game), name, step)
        if key not in self._sounds:
            samples = game.sound(name, step)
            if samples is None and name in music.EFFECTS:
                samples = music.effect(name, step)
            self._sounds[key] = None if samples is None else _sound(samples)
        return self._sounds[key]

    def _try_music(self) -> None:
        try:
            self._start_music()
        except Exception as error:  # the executor would keep it to itself; play goes on without music
            log.error("The music could not be started", exc_info=error)

    def _start_music(self) -> None:
        game, name = self._game, self._tune or ""
        key = (type(game), name)
        if name and not self._muted and key not in self._tunes:
            own = game.tune(name)
            samples = music.tune(name) if own is None else own
            if self.available:
                self._tunes[key] = _sound(samples)
        if not self.available:
            return
        if name and name == self._tune and not self._muted:
            self._tunes[key].set_volume(self._volume)
            pygame.mixer.Channel(MUSIC).play(self._tunes[key], loops=-1, fade_ms=800)
        else:
            pygame.mixer.Channel(MUSIC).fadeout(300)


def _sound(samples: np.ndarray) -> pygame.mixer.Sound:
    return pygame.mixer.Sound(buffer=(samples * 32767).astype(np.int16).tobytes())
