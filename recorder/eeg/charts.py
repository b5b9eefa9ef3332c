"""Small charts as inline SVG. They need no script or style sheet, so they work in any page and in print."""

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np
from markupsafe import Markup

WIDTH, HEIGHT = 640, 330
LEFT, RIGHT, TOP, BOTTOM = 64, 550, 16, 280
INK, RED, BLUE, GREY = "#1c2340", "#b2182b", "#2166ac", "#666c80"
SHADES = 8  # each way from white
Ticks = Sequence[tuple[float, str]]  # place from 0 to 1, and text
Line = tuple[str, str, Sequence[float], Sequence[float]]  # name, colour, x, y


def _text(x: float, y: float, words: str, anchor: str = "middle", colour: str = INK) -> Markup:
    return Markup('<text x="{:.0f}" y="{:.0f}" text-anchor="{}" fill="{}">{}</text>').format(
        x, y, anchor, colour, words
    )


def _x(place: float) -> float:
    return LEFT + place * (RIGHT - LEFT)


def _y(place: float) -> float:
    return BOTTOM - place * (BOTTOM - TOP)


def _chart(title: str, axes: tuple[str, str], across: Ticks, upward: Ticks, shapes: Sequence[Markup]) -> Markup:
    words = [_text(_x(place), BOTTOM + 18, text) for place, text in across]
    words += [_text(LEFT - 6, _y(place) + 4, text, "end") for place, text in upward]
    return Markup(
        '<svg role="img" aria-label="{}" viewBox="0 0 {} {}" width="100%" height="360" font-size="12" '
        'font-family="sans-serif">{}<path d="M{} {}V{}H{}" fill="none" stroke="{}"/>{}{}'
        '<g transform="rotate(-90)">{}</g></svg>'
    ).format(
        *(title, WIDTH, HEIGHT, Markup().join(shapes), LEFT, TOP, BOTTOM, RIGHT, INK, Markup().join(words)),
        _text(_x(0.5), HEIGHT - 8, axes[0]),
        _text(-_y(0.5), 16, axes[1]),
    )


def _shade(step: int) -> str:
    full = bytes.fromhex((BLUE if step > 0 else RED)[1:])
    return "#" + bytes(round(255 + (part - 255) * abs(step) / SHADES) for part in full).hex()


def _block(x: float, y: float, width: float, height: float, step: int) -> Markup:
    return Markup('<path d="M{:.1f} {:.1f}h{:.1f}v{:.1f}h-{:.1f}z" fill="{}"/>').format(
        x, y, width + 0.4, height + 0.4, width + 0.4, _shade(step)
    )


def cell_ticks(names: Sequence[object], every: int = 1, first: int = 0) -> Ticks:
    """Ticks at the middles of a heat map's cells."""
    return [((index + 0.5) / len(names), str(names[index])) for index in range(first, len(names), every)]


def heat_map(
    title: str, axes: tuple[str, str], across: Ticks, upward: Ticks, rows: Sequence[Sequence[float]], limit: float
) -> Markup:
    """`rows` from the bottom up; red at -`limit` and blue at +`limit`."""
    steps = np.round(np.clip(np.array(rows, dtype=float) / limit, -1, 1) * SHADES).astype(int)
    width, height, shapes = (RIGHT - LEFT) / steps.shape[1], (BOTTOM - TOP) / len(steps), []
    for number, row in enumerate(steps.tolist()):
        x = float(LEFT)
        for step, same in groupby(row):
            length = width * len(list(same))
            shapes.append(_block(x, BOTTOM - (number + 1) * height, length, height, step))
            x += length
    height = (BOTTOM - TOP) / (2 * SHADES + 1)
    shapes += [_block(RIGHT + 14, TOP + (SHADES - n) * height, 14, height, n) for n in range(-SHADES, SHADES + 1)]
    for sign in (-1, 0, 1):
        shapes.append(_text(RIGHT + 34, _y(0.5 + 0.47 * sign) + 4, f"{sign * limit:+g}" if sign else "0", "start"))
    return _chart(title, axes, across, upward, shapes)


def _scale(values: Sequence[float]) -> tuple[Callable[[float], float], Ticks]:
    low, high = min(values), max(max(values), min(values) + 1)
    step = next((size for size in (0.5, 1, 2, 5, 10, 20, 50) if (high - low) / size <= 8), (high - low) / 4)

    def place(value: float) -> float:
        return (value - low) / (high - low)

    return place, [(place(tick), f"{tick + 0:g}") for tick in np.arange(np.ceil(low / step) * step, high + 1e-9, step)]


def line_chart(
    title: str, axes: tuple[str, str], lines: Sequence[Line], marks: Sequence[tuple[float, float, str]] = ()
) -> Markup:
    """The first line solid and the others dashed, each named at its end; `marks` are lettered points."""
    x_of, across = _scale([x for line in lines for x in line[2]])
    y_of, upward = _scale([y for line in lines for y in line[3]])
    shapes, named = [], -100.0
    for index, (name, colour, xs, ys) in enumerate(lines):
        points = " ".join(f"{_x(x_of(x)):.1f},{_y(y_of(y)):.1f}" for x, y in zip(xs, ys, strict=True))
        line = Markup('<polyline points="{}" fill="none" stroke="{}" stroke-width="2.5" stroke-dasharray="{}"/>')
        end = _y(y_of(ys[-1]))
        named = named - 14 if abs(end - named) < 14 else end
        shapes += [
            line.format(points, colour, "6 4" if index else "none"),
            _text(RIGHT + 14, named, name, "start", colour),
        ]
    for x, y, letter in marks:
        shapes.append(
            Markup('<circle cx="{:.0f}" cy="{:.0f}" r="10" fill="{}"/>').format(_x(x_of(x)), _y(y_of(y)), INK)
        )
        shapes.append(_text(_x(x_of(x)), _y(y_of(y)) + 4, letter, colour="#fff"))
    return _chart(title, axes, across, upward, shapes)
