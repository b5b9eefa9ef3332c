"""Says one text at a time. Speech is made in a thread, so no frame waits for it."""

import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from functools import lru_cache

import numpy as np

from assets.music import RATE
from game.sound import Sound
from game.speech.engines import Engine, find_engine
from game.speech.speakable import pieces, speakable
from streams.errors import log

LATE_SECONDS = 3.0  # menus wait for the voice, so an engine or a sound card that hangs is given up on
FAILURES = 3  # in a row, after which the engine is left alone


class Voice:
    """Without an engine or a sound card it says nothing, and is never busy."""

    def __init__(self, sound: Sound, engine: Engine | None = None) -> None:
        self._sound, self._engine = sound, engine or find_engine()
        self._worker = ThreadPoolExecutor(1, "speech")
        self._coming: deque[Future[np.ndarray]] = deque()
        self._make = lru_cache(maxsize=48)(self._samples)  # a menu says the same few words over and over
        self._due = 0.0  # when the piece that sounds should end, or when the wait for the next began
        self._sounding, self._failures = False, 0

    def speaks(self, language: str) -> bool:
        """Whether anything would be heard in this language."""
        engine = self._engine
        return bool(engine and language in engine.languages and self._sound.available and self._failures < FAILURES)

    @property
    def busy(self) -> bool:
        """Whether a text is being made or heard."""
        return self._sounding or bool(self._coming)

    def say(self, text: str, language: str) -> None:
        """Begin this text, in place of the one before."""
        self.hush()
        if self.speaks(language):
            parts = pieces(speakable(text, language))
            self._coming.extend(self._worker.submit(self._make, part, language) for part in parts)
            self._due = time.monotonic()

    def hush(self) -> None:
        """Stop at once."""
        while self._coming:
            self._coming.pop().cancel()
        if self._sounding:
            self._sound.speak(None)
            self._sounding = False

    def step(self) -> None:
        """Call each frame."""
        if self.busy and time.monotonic() > self._due + LATE_SECONDS:
            self._failures += 1
            self.hush()
        self._sounding = self._sounding and self._sound.speaking
        if not self._sounding and self._coming and self._coming[0].done():
            self._play(self._coming.popleft())
        self._sound.lower_music(self.busy)

    def close(self) -> None:
        """Say no more."""
        self.hush()
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _samples(self, text: str, language: str) -> np.ndarray:
        assert self._engine
        return self._engine.samples(text, language)

    def _play(self, made: Future[np.ndarray]) -> None:
        if error := made.exception():
            log.error("Speech could not be made: %s", type(error).__name__)  # its message may quote a private note
            self._failures += 1
        elif len(samples := made.result()):
            self._sound.speak(samples)
            self._sounding, self._failures = True, 0
            self._due = time.monotonic() + len(samples) / RATE
