"""What shows a round of any game, and what lies behind the menus meanwhile."""

import time
from collections.abc import Iterable, Iterator
from typing import Any

import pygame

from game.rules.base import Effect
from game.view import art
from game.view.landscape import landscape

MENU_SPEED = 0.04  # screen widths a second


class GameView:
    """Holds only what eases and sparkles. With `reduced_motion`, nothing may move but the player and the targets."""

    def __init__(self, mirror: bool = False, reduced_motion: bool = False) -> None:
        self.mirror, self.reduced_motion = mirror, reduced_motion
        self.distance = 0.0  # screen widths that the landscape has drifted
        self._unpainted: Iterator[object] = iter(())
        self._painted_for: object = None

    def draw(self, surface: pygame.Surface, round: Any) -> None:
        """The whole world of a round of the view's own game, at the surface's size."""
        raise NotImplementedError

    def update(self, dt: float, round: Any = None, effects: Iterable[Effect] = ()) -> None:
        """Let `dt` seconds pass and take in the round's effects. In menus there is no round."""
        if not self.reduced_motion:
            self.distance += dt * MENU_SPEED

    def backdrop(self, surface: pygame.Surface, landscape: str = "meadow") -> None:
        """The landscape alone."""
        self._scenery(surface, landscape)

    def emblem(self, px: int) -> pygame.Surface:
        """The picture beside the score."""
        return art.coin(px)

    def pictures(self, surface: pygame.Surface) -> Iterator[object]:
        """Paints, one at a time, what a round will ask for in this window."""
        return iter(())

    def paint_ahead(self, surface: pygame.Surface, seconds: float) -> bool:
        """Spend about this long on pictures that would else be painted in play. False once none is left."""
        if (window := (surface, surface.get_size(), self.mirror)) != self._painted_for:
            self._painted_for = window
            self._unpainted = self.pictures(surface) if min(surface.get_size()) else iter(())
        until = time.monotonic() + seconds
        return any(time.monotonic() >= until for _ in self._unpainted)

    def _scenery(self, surface: pygame.Surface, name: str) -> None:
        if min(surface.get_size()) > 0:
            landscape(name, surface.get_size(), self.mirror).draw(surface, self.distance)
