"""Text in Atkinson Hyperlegible, a typeface made for readers with low vision. `typefaces` fills in what it lacks."""

import unicodedata
from contextlib import suppress
from functools import lru_cache

import pygame

from game.view import typefaces
from game.view.palette import INK, Colour
from game.view.typefaces import Style

LEADING = 1.15
ELLIPSIS = "…"
LONGEST_WORD = 40  # letters; type is not made smaller to keep a web address on one line


@lru_cache(maxsize=96)
def _font(style: Style, px: int) -> pygame.font.Font:
    if not _font.cache_info().currsize:
        pygame.register_quit(_font.cache_clear)  # a font does not outlive pygame.quit()
    made = pygame.font.Font(style.file, px)
    if style.script:
        with suppress(pygame.error):  # an SDL_ttf that was built without HarfBuzz cannot join letters
            made.set_script(style.script)
            made.set_direction(pygame.DIRECTION_RTL if style.backwards else pygame.DIRECTION_LTR)
    return made


def font(px: float, style: Style | None = None) -> pygame.font.Font:
    """The typeface at this size in pixels."""
    if not pygame.font.get_init():
        pygame.font.init()
        _font.cache_clear()
    return _font(style or Style(typefaces.packaged()[0]), max(round(px), 4))


def _pieces(line: str, px: float) -> list[tuple[str, pygame.font.Font]]:
    if line.isascii() and line.isprintable():
        return [(line, font(px))]
    return [(letters, font(px, style)) for letters, style in typefaces.runs(line)]


def width_of(line: str, px: float) -> int:
    """Of one line, in pixels."""
    return sum(face.size(letters)[0] for letters, face in _pieces(line, px))


@lru_cache(maxsize=512)
def label(text: str, px: float, colour: Colour = INK) -> pygame.Surface:
    """One line of text. The surface is shared: copy it before changing it."""
    usual = font(px)
    pieces = [(letters, face) for letters, face in _pieces(text, px) if face.size(letters)[0]]
    if all(face is usual for _, face in pieces):
        return usual.render("".join(letters for letters, _ in pieces), True, colour)
    drawn = [(face.render(letters, True, colour), face.get_ascent()) for letters, face in pieces]
    room = round(px * 0.3)  # above and below alike, for taller scripts, so that the line keeps its middle
    line = pygame.Surface(
        (sum(piece.get_width() for piece, _ in drawn), usual.get_height() + 2 * room), pygame.SRCALPHA
    )
    left = 0
    for piece, ascent in drawn:
        line.blit(piece, (left, room + usual.get_ascent() - ascent))
        left += piece.get_width()
    return line


@lru_cache(maxsize=64)
def outlined(text: str, px: float, colour: Colour) -> pygame.Surface:
    """Light text with a dark edge, legible on any landscape."""
    edge, dark = max(round(px / 11), 1), label(text, px)
    surface = pygame.Surface((dark.get_width() + 2 * edge, dark.get_height() + 2 * edge), pygame.SRCALPHA)
    for angle in range(0, 360, 20):
        offset = pygame.Vector2(edge, 0).rotate(angle)
        surface.blit(dark, (round(edge + offset.x), round(edge + offset.y)))
    surface.blit(label(text, px, colour), (edge, edge))
    return surface


@lru_cache(maxsize=256)
def fitted(text: str, px: int, size: tuple[int, int], least: int, step: int) -> tuple[tuple[str, ...], int]:
    """The lines and the type size at which a text fills a box: `px`, less in steps if need be, down to `least`.

    What has no room even then is left out, and the last line ends with an ellipsis.
    """
    while True:
        if px <= least or len(text) * px * px <= 6 * size[0] * size[1]:  # else it is plainly too large to try
            lines, room = wrap(text, px, size[0]), int(size[1] / (px * LEADING))
            if len(lines) <= room and all(width_of(word, px) <= size[0] for word in _words(text)):
                return tuple(lines), px
            if px <= least:
                return _shortened(lines, max(room, 1), px, size[0]), px
        px -= step


def _words(text: str) -> list[str]:
    """Those that should not be broken. Chinese and Japanese have no spaces, and a line may end anywhere."""
    words = [word for word in text.split() if len(word) <= LONGEST_WORD]
    return [word for word in words if not any(unicodedata.east_asian_width(letter) == "W" for letter in word)]


def _shortened(lines: list[str], count: int, px: float, width: float) -> tuple[str, ...]:
    if len(lines) <= count:
        return tuple(lines)
    last = lines[count - 1]
    while last and width_of(last + ELLIPSIS, px) > width:
        last = last[:-1]
    return (*lines[: count - 1], last + ELLIPSIS)


def wrap(text: str, px: float, width: float) -> list[str]:
    """Lines no wider than `width`. A word that is too long for a line is broken."""
    lines = []
    for paragraph in text.replace("\0", "").split("\n"):
        line = ""
        for word in paragraph.split():
            if line and width_of(f"{line} {word}", px) <= width:
                line += f" {word}"
                continue
            if line:
                lines.append(line)
            *full, line = [word] if width_of(word, px) <= width else _broken(word, px, width)
            lines += full
        lines.append(line)
    return lines


def _broken(word: str, px: float, width: float) -> list[str]:
    parts = [""]
    for letter in word:
        if parts[-1] and width_of(parts[-1] + letter, px) > width:
            parts.append("")
        parts[-1] += letter
    return parts
