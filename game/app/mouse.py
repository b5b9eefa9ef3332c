"""What a click of the system's mouse is: a choice by pointing, a switch, or the echo of a parser's own click."""

import math
from typing import Literal

from game.pointer.overlay import MenuPointer

AIMED_SECONDS = 8.0  # after the mouse has moved, a click on a choice is meant for that choice


class ClickReader:
    """Many switch boxes send a click, wherever the pointer happens to lie."""

    def __init__(self) -> None:
        self._place: tuple[int, int] | None = None
        self._moved = -math.inf

    def move(self, place: tuple[int, int], now: float) -> None:
        """The pointer is here."""
        if place != self._place:
            self._place, self._moved = place, now

    def meaning(
        self, now: float, pointer: MenuPointer | None, switch_wanted: bool, on_a_choice: bool
    ) -> Literal["echo", "switch", "point"]:
        """Of a click at this time."""
        if pointer:
            return "echo" if pointer.is_desktops() else "point"
        aimed = on_a_choice and now - self._moved < AIMED_SECONDS
        return "switch" if switch_wanted and not aimed else "point"
