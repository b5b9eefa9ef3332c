"""The game's colours. INK and MUTED on PAPER, PAPER on INK, ACCENT and GOOD, and INK on GOLD all reach 7:1."""

from collections.abc import Sequence

Colour = tuple[int, int, int]

INK: Colour = (28, 35, 64)
PAPER: Colour = (255, 250, 238)
GOLD: Colour = (255, 212, 71)
ACCENT: Colour = (12, 84, 112)
GOOD: Colour = (20, 92, 52)
MUTED: Colour = (72, 78, 104)


def luminance(colour: Sequence[int]) -> float:
    """Relative luminance as WCAG 2 defines it, from 0 to 1."""
    red, green, blue = (v / 255 / 12.92 if v <= 10 else ((v / 255 + 0.055) / 1.055) ** 2.4 for v in tuple(colour)[:3])
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(a: Sequence[int], b: Sequence[int]) -> float:
    """The WCAG contrast ratio, from 1 to 21."""
    dark, light = sorted((luminance(a), luminance(b)))
    return (light + 0.05) / (dark + 0.05)


def css(colour: Sequence[int]) -> str:
    """A colour as SVG writes it."""
    return "#{:02x}{:02x}{:02x}".format(*colour)
