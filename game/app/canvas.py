"""Drawing in the units of a 1280×720 stage, sharp at any window size, and mirrored for neglect."""

from copy import copy
from dataclasses import dataclass
from typing import Literal

import pygame

from game.app.stored import Preferences
from game.view import art, text
from game.view.palette import GOLD, INK, PAPER, Colour

WIDTH, HEIGHT = 1280, 720
Box = tuple[float, float, float, float]
# When a text is read aloud: if it has words; always and at once, as the choice that is lit; once in a sitting; never.
Aloud = Literal["words", "choice", "once", "never"]


@dataclass(frozen=True)
class Written:
    """A text of this frame."""

    words: str
    aloud: Aloud = "words"


class Canvas:
    """Places are mirrored with the screen; text and pictures are not."""

    def __init__(self, surface: pygame.Surface, chosen: Preferences) -> None:
        self.surface, self.mirror, self.text_scale = surface, chosen.mirror, chosen.text_scale
        self.still = chosen.reduced_motion
        self.written: list[Written] = []  # in the order drawn, which is the order in which it is read aloud
        self.scale = min(surface.get_width() / WIDTH, surface.get_height() / HEIGHT)
        self._left = (surface.get_width() - WIDTH * self.scale) / 2
        self._top = (surface.get_height() - HEIGHT * self.scale) / 2

    def at_edge(self, top: bool) -> "Canvas":
        """The stage pushed to the top or bottom of a tall window, so that its cards keep off the bird's lanes."""
        pushed = copy(self)
        pushed._top = 0 if top else 2 * self._top
        return pushed

    def px(self, length: float) -> int:
        """A length in pixels."""
        return max(1, round(length * self.scale))

    def point(self, x: float, y: float) -> tuple[int, int]:
        """A place in pixels."""
        return round(self._left + (WIDTH - x if self.mirror else x) * self.scale), round(self._top + y * self.scale)

    def rect(self, box: Box) -> pygame.Rect:
        """(left, top, width, height) in pixels."""
        x, y, width, height = box
        return pygame.Rect(self.point(x + width if self.mirror else x, y), (self.px(width), self.px(height)))

    def panel(self, box: Box, colour: Colour = PAPER) -> None:
        """A card."""
        rect = self.rect(box)
        self.surface.blit(art.panel((rect.width, rect.height), colour), rect)

    def picture(self, picture: pygame.Surface, x: float, y: float) -> None:
        """A picture, centred here."""
        self.surface.blit(picture, picture.get_rect(center=self.point(x, y)))

    def text(self, words: str, box: Box, size: float, colour: Colour = INK, aloud: Aloud = "words") -> None:
        """Centred and wrapped text, as large as the patient asked for and the box can hold."""
        self.tell(words, aloud)
        rect = self.rect(box)
        lines, px = text.fitted(words, self.px(size * self.text_scale), rect.size, self.px(16), self.px(2))
        for number, line in enumerate(lines):
            label = text.label(line, px, colour)
            y = rect.centery + (number - (len(lines) - 1) / 2) * px * text.LEADING
            self.surface.blit(label, label.get_rect(center=(rect.centerx, y)))

    def tell(self, words: str, aloud: Aloud = "words") -> None:
        """Have these words read aloud like a text, without drawing them."""
        self.written.append(Written(words, aloud))

    def bar(self, box: Box, share: float, colour: Colour = GOLD, mark: float | None = None) -> None:
        """A bar filled to `share`, with a line at `mark`."""
        rect = self.rect(box)
        self._pill(rect, INK, rect.height / 2)
        inner = rect.inflate(-self.px(6), -self.px(6))
        if share > 0:
            length, full = max(1, round(inner.width * min(share, 1.0))), art.pill(inner.size, colour, inner.height / 2)
            end = min(length // 2, inner.height)  # the full bar with its middle left out
            self.surface.blit(full, inner, (0, 0, length - end, inner.height))
            self.surface.blit(full, inner.move(length - end, 0), (inner.width - end, 0, end, inner.height))
        if mark is not None:
            line = pygame.Rect(0, 0, self.px(10), rect.height + self.px(10))
            line.center = (round(inner.left + inner.width * mark), rect.centery)
            self._pill(line, INK, self.px(4))
            self._pill(line.inflate(-self.px(5), -self.px(5)), PAPER, self.px(2))

    def _pill(self, rect: pygame.Rect, colour: Colour, radius: float) -> None:
        self.surface.blit(art.pill(rect.size, colour, radius), rect)
