"""Reads aloud what is on the screen: each text once, in the order in which it was drawn."""

import re
from collections.abc import Sequence

from game.app.canvas import Written
from game.speech.voice import Voice

_WORD = re.compile(r"[^\W\d_]{3}")  # a score or a weekday's letters are no sentence


def _key(line: Written) -> str:
    """A text whose numbers run, such as a count, stays the same text."""
    return line.words if line.aloud == "choice" else re.sub(r"\d+", "#", line.words)


def _readable(line: Written) -> bool:
    return line.aloud == "choice" or (line.aloud != "never" and bool(_WORD.search(line.words)))


class Narrator:
    """A text is read when it appears. It is broken off when it has gone, or when one that comes before it appears."""

    def __init__(self, voice: Voice) -> None:
        self.voice = voice
        self._shown: dict[str, Written] = {}
        self._waiting: list[str] = []  # keys of `_shown`
        self._reading = ""
        self._heard: set[str] = set()  # of the texts that are read only once
        self._screen: object = None
        self._quiet = False

    @property
    def busy(self) -> bool:
        """Whether anything on the screen is still to be heard."""
        return not self._quiet and (self.voice.busy or bool(self._waiting))

    def follow(self, screen: object, written: Sequence[Written], language: str, quiet: bool = False) -> None:
        """Call each frame with its texts. While `quiet`, they wait."""
        self._quiet = quiet
        shown = {_key(line): line for line in written if _readable(line)}
        other_screen, self._screen = screen is not self._screen, screen
        moved = any(line.aloud == "choice" and key not in self._shown for key, line in shown.items())
        fresh = [key for key, line in shown.items() if self._is_fresh(key, line, exact=other_screen or moved)]
        # Somebody who moves the light has heard enough of what stood there before.
        kept = [] if moved and self._had_choice() and not other_screen else self._waiting
        order = list(shown)
        self._shown, self._waiting = shown, [key for key in order if key in fresh or key in kept]
        if self._reading not in shown:
            if self._waiting or other_screen or not shown:
                self.voice.hush()
        elif self.voice.busy and fresh and (moved or order.index(fresh[0]) <= order.index(self._reading)):
            self.voice.hush()
        if quiet:
            self.voice.hush()
        self.voice.step()
        if self._waiting and not (self.voice.busy or quiet):
            self._read(self._waiting.pop(0), language)

    def _is_fresh(self, key: str, line: Written, exact: bool) -> bool:
        if line.aloud == "once" and line.words in self._heard:
            return False
        return key not in self._shown or (exact and line.words != self._shown[key].words)

    def _had_choice(self) -> bool:
        return any(line.aloud == "choice" for line in self._shown.values())

    def _read(self, key: str, language: str) -> None:
        line, self._reading = self._shown[key], key
        if line.aloud == "once":
            self._heard.add(line.words)
        self.voice.say(line.words, language)
