"""The pictures of menu items, for patients who cannot read. Each is drawn in a square of 100."""

import zlib
from functools import lru_cache

import pygame

from game.view import art, text
from game.view.faces import FACES
from game.view.palette import INK, PAPER, css

_INK, _WHITE = css(INK), "#ffffff"
_GREEN, _RED, _BLUE, _SKY, _SAND, _WOOD = "#3fae63", "#e8604c", "#3d8fd6", "#bfe4f7", "#f6c99f", "#b9793c"
_SHIRTS = (_BLUE, _RED, _GREEN, "#9a6fd0", "#f29a2e", "#35b8b0")


def _shape(path: str, fill: str) -> str:
    return f'<path d="{path}" fill="{fill}"/>'


def _line(path: str, width: float = 6, colour: str = _INK) -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _band(path: str, colour: str, width: float = 9) -> str:
    """A coloured line with a dark edge."""
    return _line(path, width + 9) + _line(path, width, colour)


def _disc(x: float, y: float, radius: float, fill: str) -> str:
    return f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"/>'


def _box(x: float, y: float, width: float, height: float, fill: str, radius: float = 6) -> str:
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}" fill="{fill}"/>'


def _placed(shapes: str, x: float, y: float, scale: float = 1.0) -> str:
    return f'<g transform="translate({x} {y}) scale({scale})">{shapes}</g>'


def _turned(shapes: str, degrees: float) -> str:
    return f'<g transform="rotate({degrees} 50 50)">{shapes}</g>'


def _person(shirt: str) -> str:
    return _shape("M14 92C14 48 86 48 86 92Z", shirt) + _disc(50, 32, 22, _SAND)


_ARROW = "M8 38H52V16L92 50L52 84V62H8Z"
_UP, _DOWN = _turned(_shape(_ARROW, _BLUE), -90), _turned(_shape(_ARROW, _BLUE), 90)
_FIST = (
    _box(30, 68, 40, 26, _SAND)
    + _box(16, 20, 68, 56, _SAND, 16)
    + _line("M33 22V44M50 22V44M67 22V44M17 48H52Q60 56 50 62H38", 5)
)
_RULER = _box(4, 34, 92, 32, "#ffe9a3") + _line("M20 35V52M35 35V46M50 35V52M65 35V46M80 35V52", 4)
_WEBCAM = _shape("M28 92L40 68H60L72 92Z", "#9aa3b8") + _disc(50, 42, 34, _WHITE) + _disc(50, 42, 15, _BLUE)

SIGNS = {
    "play": _disc(50, 50, 44, _GREEN) + _shape("M38 27L76 50L38 73Z", _WHITE),
    "go-on": _shape(_ARROW, _GREEN),
    "back": _band("M34 36H60A22 22 0 0 1 60 80H30", _BLUE) + _shape("M6 36L38 10V62Z", _BLUE),
    "home": _box(22, 46, 56, 44, _WHITE, 2) + _shape("M6 50L50 10L94 50Z", _RED) + _box(41, 62, 18, 28, _WOOD, 2),
    "close": _disc(50, 50, 44, _RED) + _line("M35 35A23 23 0 1 0 65 35M50 22V50", 8, _WHITE),
    "finish": _shape("M30 8H70L92 30V70L70 92H30L8 70V30Z", _RED) + _line("M30 50H70", 14, _WHITE),
    "skip": _shape("M8 22L42 50L8 78Z", _BLUE) + _shape("M42 22L76 50L42 78Z", _BLUE) + _box(78, 22, 12, 56, _BLUE, 2),
    "yes": _band("M16 54L40 78L84 24", _GREEN, 12),
    "no": _band("M22 22L78 78M78 22L22 78", _RED, 12),
    "more": "".join(_disc(x, 50, 9, _INK) for x in (18, 50, 82)),
    "wait": _shape("M26 12H74C74 40 56 42 56 50S74 60 74 88H26C26 60 44 58 44 50S26 40 26 12Z", _SKY)
    + _shape("M30 88L50 68L70 88Z", _WOOD)
    + _line("M18 10H82M18 90H82", 8),
    "rest": _band("M68 52H78A10 11 0 0 1 76 74H66", _WHITE, 3)
    + _shape("M14 44H70V66Q70 88 48 88H36Q14 88 14 66Z", _SKY)
    + _line("M32 32Q24 24 32 18T32 6M52 32Q44 24 52 18T52 6M8 92H80", 5),
    "settings": "".join(_turned(_box(41, 5, 18, 90, "#9aa3b8", 4), angle) for angle in (0, 45, 90, 135))
    + '<circle cx="50" cy="50" r="31" fill="#9aa3b8" stroke="none"/>'
    + _disc(50, 50, 14, _WHITE),
    "levels": _box(44, 8, 12, 86, _WOOD, 2)
    + _shape("M22 16H76L92 29L76 42H22Z", _GREEN)
    + _shape("M78 50H24L8 63L24 76H78Z", _SKY),
    "mix": _box(12, 12, 76, 76, _WHITE, 16)
    + "".join(_disc(x, y, 4, _INK) for x, y in ((32, 32), (68, 32), (50, 50), (32, 68), (68, 68))),
    "map": _shape("M6 22L35 12L65 22L94 12V78L65 88L35 78L6 88Z", "#bfe3a0")
    + _line("M35 12V78M65 22V88", 3)
    + _line("M18 70Q34 40 50 56T76 40", 6, _RED)
    + _disc(78, 36, 7, _RED),
    "birds": _shape("M8 40L30 52C40 20 76 12 80 42C84 90 20 96 8 40Z", _RED)
    + _shape("M79 34L96 42L80 50Z", "#f7a81b")
    + _shape("M32 58Q50 46 60 58Q50 78 32 58Z", _WHITE)
    + _disc(66, 38, 2, _INK),
    "collection": _shape("M10 46V36Q10 16 30 16H70Q90 16 90 36V46Z", _WOOD)
    + _box(10, 46, 80, 40, _WOOD, 3)
    + _box(41, 38, 18, 22, "#ffe9a3", 3),
    "bests": _line("M28 22H10Q8 48 32 50M72 22H90Q92 48 68 50M50 62V82", 7)
    + _shape("M27 10H73V38C73 72 27 72 27 38Z", "#f7a81b")
    + _box(30, 80, 40, 12, _WOOD, 2),
    "weekly": _box(10, 16, 80, 74, _WHITE)
    + _box(10, 16, 80, 18, _RED)
    + _line("M30 8V22M70 8V22")
    + _line("M24 76L42 60L54 68L76 46", 8, _GREEN),
    "exercise": _line("M8 50H92", 9) + _box(16, 24, 18, 52, _BLUE) + _box(66, 24, 18, 52, _BLUE),
    "practise": _shape("M26 62C2 60 4 30 26 30C30 4 66 4 72 26C98 24 100 60 76 62C66 74 38 74 26 62Z", _SKY)
    + _disc(24, 80, 7, _SKY)
    + _disc(9, 92, 3, _SKY),
    "note": _box(6, 20, 88, 62, _WHITE) + _line("M8 24L50 58L92 24"),
    "new-player": _placed(_person(_WHITE), -4, 12, 0.85) + _band("M78 14V42M64 28H92", _GREEN, 6),
    "change-player": _placed(_person(_GREEN), 30, 6, 0.72) + _placed(_person(_BLUE), -2, 26, 0.75),
    "search": _band("M62 62L86 86", _WOOD) + _disc(41, 41, 31, _SKY),
    "keyboard": _box(4, 24, 92, 54, _WHITE)
    + _line("".join(f"M{x} {y}h1" for x in (19, 34, 49, 64, 79) for y in (38, 51)) + "M30 66H70", 7),
    "switch": _shape("M22 64C22 18 78 18 78 64Z", _RED) + _box(8, 62, 84, 22, "#9aa3b8"),
    "other-way": _placed(_shape(_ARROW, _BLUE), 30, -4, 0.68)
    + _placed(_turned(_shape(_ARROW, _SKY), 180), 2, 36, 0.68),
    "device": _line("M38 6V28M62 6V28M50 68V76Q50 92 72 92H88", 8) + _shape("M22 28H78V44C78 78 22 78 22 44Z", _BLUE),
    "camera": _WEBCAM,
    "camera-off": _WEBCAM + _band("M12 12L88 88", _RED),
    "calibrate": _turned(_RULER, -35),
    "earlier": _disc(54, 50, 38, _WHITE) + _line("M54 28V52L70 60") + _shape("M2 42H32L17 64Z", _BLUE),
    "keep": _turned(_line("M50 60V96") + _shape("M32 6H68L62 18V40L76 60H24L38 40V18Z", _RED), 30),
    "text-size": _line("M6 84L20 48L34 84M12 73H28", 7) + _line("M44 84L69 16L94 84M53 63H85", 10),
    "sound": _line("M38 74V22L84 12V64M38 36L84 26", 8) + _disc(25, 76, 13, _BLUE) + _disc(71, 66, 13, _BLUE),
    "speech": _shape("M6 36H24L48 14V86L24 64H6Z", _BLUE) + _line("M62 36Q72 50 62 64M76 22Q98 50 76 78", 7),
    "mirror": _shape("M38 20V80H6Z", _BLUE)
    + _shape("M62 20V80H94Z", _WHITE)
    + _line("M50 6V20M50 34V48M50 62V76M50 90v4"),
    "less-motion": _shape("M6 84H78Q92 84 90 54Q80 44 74 56V70H20Z", "#bfe3a0")
    + _disc(42, 48, 27, _WOOD)
    + _line("M42 48Q52 46 52 56Q42 68 30 54Q28 34 48 34M80 48L76 32M87 48L94 34", 4),
    "full-screen": _box(6, 14, 88, 72, _SKY) + _line("M20 44V28H36M64 28H80V44M80 56V72H64M36 72H20V56"),
    "language": _disc(50, 50, 42, _SKY) + _line("M50 8C20 30 20 70 50 92C80 70 80 30 50 8M12 36H88M12 64H88", 4),
    "choice-time": _line("M38 7H62M50 7V20", 8)
    + _disc(50, 57, 36, _WHITE)
    + _shape("M50 57V30A27 27 0 0 1 76 64Z", _RED),
    "only-up": _UP,
    "only-down": _DOWN,
    "only-fist": _FIST,
    "up-and-down": _placed(_UP, -6, 6, 0.66) + _placed(_DOWN, 40, 28, 0.66),
    "all-movements": _placed(_UP, 0, 0, 0.52) + _placed(_DOWN, 48, 0, 0.52) + _placed(_FIST, 22, 45, 0.56),
    **FACES,
}


def _painted(shapes: str, px: int) -> pygame.Surface:
    edged = f'<g stroke="{_INK}" stroke-width="5" stroke-linejoin="round" stroke-linecap="round">{shapes}</g>'
    return art.paint(edged, (px, px), (0, 0, 100, 100))


@lru_cache(maxsize=128)
def sign(name: str, px: int) -> pygame.Surface:
    """One of SIGNS."""
    return _painted(SIGNS[name], px)


@lru_cache(maxsize=32)
def player(name: str, px: int) -> pygame.Surface:
    """A person, whose shirt has a colour that goes with this name and bears its first letter."""
    picture = _painted(_person(_SHIRTS[zlib.crc32(name.encode(errors="replace")) % len(_SHIRTS)]), px)
    letter = text.outlined(name[:1].upper() or "?", px * 0.32, PAPER)
    picture.blit(letter, letter.get_rect(center=(px / 2, px * 0.76)))
    return picture


@lru_cache(maxsize=32)
def numbered(picture: pygame.Surface, number: int) -> pygame.Surface:
    """A picture with a number in its corner, to tell it from others of its kind."""
    marked, radius = picture.copy(), picture.get_height() * 0.22
    middle = (marked.get_width() - radius - 1, marked.get_height() - radius - 1)
    pygame.draw.aacircle(marked, INK, middle, radius)
    digits = text.label(str(number), radius * 1.5, PAPER)
    marked.blit(digits, digits.get_rect(center=middle))
    return marked


@lru_cache(maxsize=8)
def toggle(on: bool, px: int) -> pygame.Surface:
    """A setting's state: its knob is to the right and bears a tick when it is on."""
    knob = _disc(70 if on else 30, 50, 19, _WHITE) + (_line("M61 51L68 58L79 43", 5) if on else "")
    return _painted(_box(4, 25, 92, 50, _GREEN if on else "#c9ccd6", 25) + knob, px)


@lru_cache(maxsize=8)
def marker(px: int, mirror: bool) -> pygame.Surface:
    """Points at the item that is lit, so that colour is not the only sign."""
    return pygame.transform.flip(_painted(_band("M34 16L68 50L34 84", _WHITE, 14), px), mirror, False)
