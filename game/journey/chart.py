"""The map of the journey, in the units of its own picture."""

import math
from functools import lru_cache

import pygame

from game.journey.route import PLACES
from game.view import art, landmarks, props
from game.view.landmarks import placed
from game.view.palette import INK, css

WIDTH, HEIGHT = 740, 376
STOPS = (
    (78, 306), (218, 296), (362, 312), (508, 298), (652, 290), (610, 186), (462, 192), (312, 184), (156, 192),
    (112, 78), (280, 70), (452, 78), (638, 70),
)  # fmt: skip
BEADS = 7  # from one place to the next
_LAND = (
    "M30 250Q8 190 46 140Q20 60 80 26Q180 6 260 22Q360 4 450 24Q560 6 660 18Q730 40 712 120Q690 170 716 230"
    "Q738 330 670 354Q560 368 470 350Q420 330 400 356Q300 372 200 352Q110 372 44 352Q8 320 30 250Z"
)
_GROUND = ("#c9e8a2", "#a9dba0", "#fbe9bb", "#dcd0f6", "#d6d0ee", "#b4e4f2", "#f6d6a0", "#fdeab8", "#9fdcae", "#ffffff",
           "#fde0ea", "#f0e4fa", "#e4f0a8")  # fmt: skip


def spot(weeks: float) -> tuple[float, float]:
    """Where the road is after so many weeks. It is a Catmull-Rom curve through the stops."""
    leg = min(int(weeks), len(STOPS) - 2)
    a, b, c, d = (complex(*STOPS[min(max(leg + n, 0), len(STOPS) - 1)]) for n in (-1, 0, 1, 2))
    t = weeks - leg
    at = b + ((c - a) * t + (2 * a - 5 * b + 4 * c - d) * t**2 + (3 * b - a - 3 * c + d) * t**3) / 2
    return at.real, at.imag


def _sights() -> str:
    tree, pine = props.tree("#8fd07a", "#6fba6e"), props.pine("#79b7ad", "#62a3a3")
    peak, cherry = props.peak("#b9b0e0", "#9a9ad2", "#fffaf6"), landmarks.cherry("#ffd6e4", "#f8b4cc")
    things = (
        (props.WINDMILL, 142, 282, 0.34),
        (tree, 150, 346, 0.3),
        (pine, 276, 280, 0.34),
        (pine, 296, 286, 0.26),
        (pine, 280, 348, 0.3),
        (props.BOAT, 424, 368, 0.26),
        (props.PALM, 420, 284, 0.3),
        (landmarks.HIVE, 576, 340, 0.5),
        (peak, 566, 272, 0.15),
        (peak, 676, 236, 0.11),
        (landmarks.CASTLE, 540, 168, 0.26),
        (landmarks.PUMPKIN, 396, 236, 0.6),
        (landmarks.PYRAMID, 382, 166, 0.22),
        (landmarks.CACTUS, 240, 240, 0.36),
        (props.PALM, 222, 170, 0.3),
        (props.PALM, 66, 230, 0.34),
        (landmarks.SNOWMAN, 190, 122, 0.4),
        (landmarks.snowy_pine("#7fb8b8"), 186, 56, 0.3),
        (cherry, 356, 122, 0.3),
        (landmarks.PAGODA, 372, 58, 0.24),
        (landmarks.RAINBOW, 540, 56, 0.13),
        (landmarks.tent("#f79c8e"), 556, 124, 0.3),
    )
    return "".join(placed(*thing) for thing in things)


def _road(steps: int) -> str:
    points = [spot(number / BEADS / 3) for number in range((len(PLACES) - 1) * BEADS * 3 + 1)]

    def line(part: list[tuple[float, float]], colour: str, width: int, dashes: str = "none") -> str:
        course = " ".join(f"{x:.1f} {y:.1f}" for x, y in part)
        return (
            f'<path d="M{course}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round" '
            f'stroke-linejoin="round" stroke-dasharray="{dashes}"/>'
        )

    behind = points[: steps * 3 + 1]
    ahead = line(points, "#fffaee", 13) + line(points, css(INK), 4, "1 11")
    return ahead + line(behind, css(INK), 14) + line(behind, "#ffd447", 8)


@lru_cache(maxsize=2)
def chart(width: int, steps: int, mirror: bool) -> pygame.Surface:
    """The island, with the road in gold as far as it has been travelled."""
    sea = f'<rect width="{WIDTH}" height="{HEIGHT}" rx="20" fill="#a5e2e8"/>'
    land = f'<path d="{_LAND}" fill="#d9eeb4" stroke="#fbe9bb" stroke-width="9"/>'
    regions = "".join(
        f'<ellipse cx="{x}" cy="{y}" rx="{min(104, x - 24, WIDTH - 30 - x) * share}" '
        f'ry="{56 * share}" fill="{colour}" opacity="0.2"/>'
        for share in (1, 0.93, 0.86, 0.79, 0.72, 0.65, 0.58)  # soft at the edge
        for (x, y), colour in zip(STOPS, _GROUND, strict=True)
    )
    size = (width, math.ceil(width * HEIGHT / WIDTH))
    painted = art.paint(sea + land + regions + _sights() + _road(steps), size, (0, 0, WIDTH, HEIGHT))
    return pygame.transform.flip(painted, mirror, False)
