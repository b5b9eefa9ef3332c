"""The notes, the signs under the singers, and the blossoms that they earn."""

from functools import lru_cache

import pygame

from game.view import art
from game.view.chicks import COLOURS, OUTLINE
from game.view.palette import GOLD, INK, PAPER, css
from streams.fingers import FINGERS

_SQUARE = (0, 0, 100, 100)
_QUAVER = "M47 62V12C47 8 52 7 54 11C59 22 78 24 78 44C78 50 72 52 71 46C69 38 63 35 57 34V72C57 96 20 98 20 77C20 65 35 58 47 62Z"  # noqa: E501
_DIGITS = ("M36 70L18 54", "M39 54L34 24", "M50 52L50 17", "M60 54L65 23", "M69 60L79 37")  # of a right hand's back


@lru_cache(maxsize=128)
def note(kind: int | None, px: int, long: bool = False) -> pygame.Surface:
    """A note in a singer's colour; a pale one for None. A long one, which is held, has a tail."""
    colour = css(PAPER) if kind is None else COLOURS[kind][0]
    tail = f'<rect x="44" y="70" width="51" height="15" rx="7.5" fill="{colour}"/>' * long
    shine = '<path d="M29 77Q30 70 38 69" fill="none" stroke="#fff" stroke-width="4.5"/>'
    shapes = f'<g {OUTLINE} stroke-width="6">{tail}<path d="{_QUAVER}" fill="{colour}"/>{shine}</g>'
    return art.paint(shapes, (px, px), _SQUARE)


@lru_cache(maxsize=4)
def disc(px: int) -> pygame.Surface:
    """The spotlight behind the singer whose note is due."""
    picture = art.paint(
        f'<circle cx="50" cy="50" r="49" fill="{css(PAPER)}" {OUTLINE} stroke-width="2"/>', (px, px), _SQUARE
    )
    picture.set_alpha(255, pygame.RLEACCEL)  # its solid middle is then copied, not blended
    return picture


def _hand(finger: int, left: bool) -> str:
    def digits(paths: str, colour: str, width: float) -> str:
        return f'<path d="{paths}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"/>'

    palm, others = "M33 54Q52 44 73 56Q74 74 65 86H42Q32 74 33 54Z", "".join(_DIGITS)
    shapes = (
        f'{digits(others, "#8b8fa6", 12)}<path d="{palm}" fill="#f6ead8" stroke="#8b8fa6" stroke-width="2.4"/>'
        f"{digits(others, '#f6ead8', 7.5)}{digits(_DIGITS[finger], css(INK), 17)}"
        f"{digits(_DIGITS[finger], COLOURS[finger][0], 9)}"
    )
    return f'<g transform="translate(100 0) scale(-1 1)">{shapes}</g>' if left else shapes


@lru_cache(maxsize=64)
def sign(voice: str, px: int, due: bool, left: bool) -> pygame.Surface:
    """What makes a singer sing: a hand with one finger marked, or a command's icon."""
    card = f'<rect x="4" y="4" width="92" height="92" rx="24" fill="{css(GOLD if due else PAPER)}" '
    card += f'{OUTLINE} stroke-width="{7 if due else 4}"/>'
    if voice in FINGERS:
        return art.paint(card + _hand(FINGERS.index(voice), left), (px, px), _SQUARE)
    picture, icon = art.paint(card, (px, px), _SQUARE), art.icon(voice, round(px * 0.62))
    picture.blit(icon, icon.get_rect(center=picture.get_rect().center))
    return picture


@lru_cache(maxsize=32)
def blossom(px: int, colour: str) -> pygame.Surface:
    """Five petals."""
    petal = '<path d="M50 50C28 34 34 6 50 8C66 6 72 34 50 50Z" transform="rotate({} 50 50)"/>'
    petals = "".join(petal.format(72 * number) for number in range(5))
    shapes = f'<g fill="{colour}" {OUTLINE} stroke-width="11">{petals}</g><g fill="{colour}">{petals}</g>'
    return art.paint(f'{shapes}<circle cx="50" cy="50" r="11" fill="#f7a81b"/>', (px, px), (-2, -2, 104, 104))
