"""Faces for the question how a patient feels, in a square of 100.

Tiredness is told by the eyelids and the letters of sleep; pain by the brows, the mouth and flashes. Colour only
repeats that. They are our own drawing and no validated pain scale.
"""

from game.view.palette import INK, css

_DARK = css(INK)


def _head(colour: str) -> str:
    return f'<circle cx="47" cy="54" r="41" fill="{colour}"/>'


def _stroke(path: str, width: float = 5) -> str:
    return f'<path d="{path}" fill="none" stroke-width="{width}"/>'


def _flash(x: float, y: float) -> str:
    bolt = "M12 0L0 19H9L4 36L23 13H13L21 0Z"
    return f'<path d="{bolt}" transform="translate({x} {y})" fill="#e8362b" stroke-width="3"/>'


def _sleep(x: float, y: float, size: float) -> str:
    letter = f"M{x} {y}h{size}l{-size} {size}h{size}"
    return f'<path d="{letter}" fill="none" stroke="#fff" stroke-width="9"/>' + _stroke(letter, 4.5)


_OPEN_EYES = "".join(f'<circle cx="{x}" cy="48" r="3" fill="{_DARK}"/>' for x in (32, 62))
_HEAVY_EYES = _stroke("M22 48H41M53 48H72") + f'<path d="M28 49a4 4 0 0 0 8 0M58 49a4 4 0 0 0 8 0" fill="{_DARK}"/>'
_SHUT_EYES = _stroke("M22 47Q31 56 40 47M54 47Q63 56 72 47")
_SQUEEZED_EYES = _stroke("M23 42L38 49L23 55M71 42L56 49L71 55")
_WORRIED_BROWS = _stroke("M22 39L38 32M72 39L56 32", 4)
_FROWN = _stroke("M33 76Q47 64 61 76")
_YAWN = f'<ellipse cx="47" cy="74" rx="8" ry="10" fill="{_DARK}"/>'
_CRY = '<path d="M27 81Q28 63 47 63T67 81Z" fill="#fff"/>' + _stroke("M40 65V80M54 65V80", 3)
_TEAR = '<path d="M16 58C6 72 10 78 16 78S26 72 16 58Z" fill="#7cc6f2" stroke-width="3"/>'

FACES = {
    "fine": _head("#a9e08f") + _OPEN_EYES + _stroke("M27 65Q47 88 67 65"),
    "a-little-tired": _head("#d5ebf7") + _HEAVY_EYES + _stroke("M36 73H58") + _sleep(78, 8, 14),
    "very-tired": _head("#a9c4ee") + _SHUT_EYES + _YAWN + _sleep(58, 16, 11) + _sleep(77, 5, 17),
    "some-pain": _head("#ffe3a1") + _OPEN_EYES + _WORRIED_BROWS + _FROWN + _flash(74, 2),
    "tired-with-pain": _head("#e6c9ec") + _SHUT_EYES + _WORRIED_BROWS + _FROWN + _flash(74, 2) + _sleep(5, 6, 15),
    "strong-pain": _head("#ffa48c") + _SQUEEZED_EYES + _WORRIED_BROWS + _CRY + _TEAR + _flash(74, 2) + _flash(2, 2),
}
