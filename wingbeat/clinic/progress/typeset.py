"""How much paper a text takes, known without a browser. Every estimate errs on the large side."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

WIDTH = 184.0  # mm, between the margins of A4, which is narrower than Letter


class Type(NamedTuple):
    """A font's size and the height of its line, in mm. progress.css has the same."""

    size: float
    line: float


BODY, SMALL, NAME = Type(3.1, 4.0), Type(2.6, 3.3), Type(5.0, 6.0)


@lru_cache(maxsize=4096)  # fitting asks for the same texts again and again
def height(text: str, type: Type = BODY, width: float = WIDTH) -> float:
    """In mm, when it is wrapped at spaces, and within a word that is longer than a line."""
    room, lines, used = width / type.size, 1, 0.0
    for word in re.findall(r"[^ ]+ ?", text):
        if used and used + sum(map(_ems, word.rstrip())) > room:
            lines, used = lines + 1, 0.0
        for letter in word:
            if letter != " " and used + _ems(letter) > room:
                lines, used = lines + 1, 0.0
            used += _ems(letter)
    return lines * type.line if text else 0.0


def clipped(text: str, letters: int) -> str:
    """On one line, with an ellipsis where it is cut."""
    text = " ".join(text.split())
    return text if len(text) <= letters else text[: letters - 1].rstrip() + "…"


def _ems(letter: str) -> float:
    """At least the width in Arial and its twins, with room for bold type or a wider stand-in."""
    if letter in " iljtfI.,:;'!|/()":
        return 0.33
    if letter in "mwMW@%…—":
        return 1.02
    if ord(letter) < 0x250 or letter in "–−‘’“”":
        return 0.78 if letter.isupper() else 0.58
    if unicodedata.category(letter) == "So":  # emoji
        return 1.4
    return 1.05 if letter.isupper() or unicodedata.east_asian_width(letter) in "WF" else 0.8
