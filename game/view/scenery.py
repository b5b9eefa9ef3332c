"""The three landscapes as layers of SVG shapes, on a strip that joins up with itself.

Everything behind the lanes is kept light, so that the ink edge of a bird or coin reaches 3:1 against it.
"""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from game.view import props

WIDTH, HEIGHT = 1920, 720
Ground = Callable[[float], float]


@dataclass(frozen=True)
class Layer:
    """Shapes between two heights, which scroll at a share of the coins' speed."""

    depth: float
    top: int
    bottom: int
    shapes: str


@dataclass(frozen=True)
class Scenery:
    """A sky (colours at top, middle and horizon), a sun (x share, y, colour) and layers from far to near."""

    sky: tuple[str, str, str]
    sun: tuple[float, float, str]
    layers: Sequence[Layer]


def ridge(level: float, *waves: tuple[int, float, float]) -> Ground:
    """A line that repeats with the strip; each wave is (crests, height, phase)."""
    return lambda x: level + sum(size * math.sin(2 * math.pi * n * x / WIDTH + phase) for n, size, phase in waves)


def land(ground: Ground, colour: str, drop: float = 0) -> str:
    """Everything under a line, lowered by `drop`."""
    points = " ".join(f"{x} {ground(x) + drop:.1f}" for x in range(-12, WIDTH + 24, 12))
    return f'<path d="M-12 {HEIGHT + 9} L{points} V{HEIGHT + 9}Z" fill="{colour}"/>'


def put(shape: str, x: float, y: float, scale: float = 1.0) -> str:
    """A shape with its foot here, and again where the strip joins up."""
    places = (at for at in (x - WIDTH, x, x + WIDTH) if -250 * scale < at < WIDTH + 250 * scale)
    return "".join(f'<g transform="translate({at:.1f} {y:.1f}) scale({scale:.2f})">{shape}</g>' for at in places)


def strew(shapes: Sequence[str], count: int, ground: Ground, scale: float, deep: float = 6) -> str:
    """Shapes in turn, spread along a line and up to `deep` below it."""
    chance = random.Random(count * 31 + len(shapes))
    spots = [((n + chance.random() * 0.9) * WIDTH / count, 3 + chance.random() * deep, n) for n in range(count)]
    return "".join(
        put(shapes[n % len(shapes)], x, ground(x) + down, scale * (0.75 + chance.random() * 0.45))
        for x, down, n in sorted(spots, key=lambda spot: spot[1])
    )


def clouds(light: str, shade: str, extra: str = "") -> Layer:
    """The farthest layer, with any `extra` shapes in the sky."""
    heaps = ((150, 170, 0.95), (560, 290, 0.55), (860, 130, 0.75), (1290, 250, 1.05), (1680, 120, 0.55))
    shapes = [put(props.wisp(light), x, y) for x, y in ((400, 90), (1010, 300), (1500, 70), (1780, 280))]
    shapes += [put(props.cloud(light, shade), *heap) for heap in heaps]
    return Layer(0.06, 40, 320, "".join(shapes) + extra)


def _meadow() -> Scenery:
    far, hills = ridge(440, (2, 30, 1), (5, 20, 0), (9, 5, 2)), ridge(510, (3, 24, 3), (5, 12, 1))
    fields, near = ridge(596, (2, 18, 0), (5, 11, 4)), ridge(676, (3, 7, 1), (7, 5, 0))
    distant = [props.tree("#a9d8a4", "#95cb9c"), props.poplar("#a2d3a2", "#8fc59a")]
    trees = [props.tree("#8fd07a", "#6fba6e", "#ffb09c"), props.poplar("#84c87a", "#68b36e")]
    trees += [props.bush("#8fd07a", "#74bd70"), props.tree("#ffd9df", "#f5b8c8")]
    flowers = [props.flower("#fffaee"), props.grass("#4aa45c"), props.flower("#ffb3c1"), props.grass("#7ccb6b")]
    return Scenery(
        ("#7cc6f2", "#b9e4f7", "#fdf5d8"),
        (0.8, 150, "#fffbe0"),
        [
            clouds("#ffffff", "#e0f0fb"),
            Layer(0.12, 380, 550, land(far, "#b8dfd8") + land(ridge(478, (3, 18, 0), (7, 9, 1)), "#addac4")),
            Layer(0.25, 370, 630, strew(distant, 17, hills, 0.42) + put(props.WINDMILL, 760, hills(760), 0.8)
                  + put(props.cottage("#fff6e4", "#e5967c"), 1500, hills(1500), 0.75) + land(hills, "#c9e8a2")
                  + land(hills, "#b9e09a", 12) + land(ridge(562, (4, 14, 2), (3, 10, 0)), "#d9e9a0")
                  + strew([props.SHEEP], 7, hills, 0.7, 36)),
            Layer(0.5, 450, 692, land(fields, "#aadd7e") + land(fields, "#96d273", 10)
                  + strew(trees, 11, fields, 0.92, 30) + strew([props.grass("#82c568")], 26, fields, 0.4, 60)),
            Layer(1.0, 620, 720, strew([props.FENCE, props.bush("#6cc067", "#55ad60")], 6, near, 0.95)
                  + land(near, "#74c565") + land(near, "#5bb45f", 9) + strew(flowers, 44, near, 0.85, 38)),
        ],
    )  # fmt: skip


def _coast() -> Scenery:
    sea, swell = ridge(440), ridge(520, (12, 4, 0), (5, 3, 1))
    shore, dune = ridge(608, (3, 10, 0), (8, 5, 2)), ridge(678, (2, 10, 2), (5, 6, 0))
    isles = land(ridge(452, (3, 44, 0), (7, 16, 1), (16, 4, 0)), "#b2d6de")
    beach = [props.PALM, props.rock("#d5d2d2", "#b9b9c4"), props.HUT, props.PALM, props.grass("#a9c77e")]
    finds = [props.grass("#8dba72"), props.STARFISH, props.grass("#a9c77e"), props.SHELL]
    return Scenery(
        ("#6fcbe8", "#b4ebf0", "#fff3dc"),
        (0.66, 190, "#fffdf0"),
        [
            clouds("#ffffff", "#dcf3f6"),
            Layer(0.1, 380, 532, isles + land(sea, "#a5e2e8") + land(ridge(462, (9, 2, 0)), "#8dd8e4")
                  + strew([props.RIPPLE], 24, sea, 0.5, 60) + strew([props.BOAT], 3, sea, 0.36, 24)),
            Layer(0.24, 340, 620, put(props.LIGHTHOUSE, 900, 516) + land(swell, "#dcf6f5")
                  + land(swell, "#74cedd", 4) + land(ridge(566, (10, 5, 2), (3, 4, 0)), "#86dcdb")
                  + strew([props.RIPPLE], 19, swell, 0.8, 60) + put(props.BOAT, 1560, 540, 0.85)
                  + put(props.BOAT, 230, 532, 0.65)),
            Layer(0.5, 440, 698, land(ridge(596, (3, 10, 0), (8, 5, 2), (32, 2.5, 0)), "#f7fffc")
                  + land(shore, "#ecd7a8") + land(shore, "#fbe9bb", 12)
                  + strew(beach, 10, lambda x: shore(x) + 22, 0.95, 18)),
            Layer(1.0, 630, 720, land(dune, "#f6dba0") + land(dune, "#eecb8c", 10) + strew(finds, 26, dune, 1, 32)),
        ],
    )  # fmt: skip


def _mountains() -> Scenery:
    slope, wood = ridge(548, (3, 20, 1), (7, 9, 0)), ridge(616, (2, 16, 2), (5, 9, 0))
    near = ridge(680, (3, 8, 0), (8, 4, 1))
    far = strew([props.peak("#dcc4e4", "#c5b0dc", "#fdeef0")], 8, ridge(500), 0.85)
    peaks = strew([props.peak("#b9b0e0", "#9a9ad2", "#fffaf6")], 5, ridge(560), 1.15)
    pines = [props.pine("#79b7ad", "#62a3a3")] * 3 + [props.rock("#c9c8de", "#aeb0ce")]
    low = [props.grass("#5aa391"), props.flower("#e6dcff"), props.rock("#bdbcd6", "#9fa2c4"), props.flower("#fffaee")]
    return Scenery(
        ("#a9b4ee", "#f0cde0", "#ffe3bd"),
        (0.74, 270, "#fff8dc"),
        [
            clouds("#fff1ec", "#f6d5de", put(props.BALLOON, 700, 230, 0.7) + put(props.BALLOON, 1570, 250, 0.45)),
            Layer(0.14, 220, 585, far + land(ridge(505), "#dcc4e4") + peaks
                  + land(ridge(540, (4, 12, 0), (11, 5, 1)), "#ece0f0")),
            Layer(0.3, 460, 645, strew([props.pine("#a3c4d0", "#92b5c8")], 52, slope, 0.42) + land(slope, "#abcdd0")
                  + put(props.cottage("#fff6e4", "#c98f8a"), 820, slope(820) + 30, 0.7)),
            Layer(0.55, 465, 696, land(wood, "#a5d6b9") + land(wood, "#8ec7ae", 9) + strew(pines, 19, wood, 1, 34)),
            Layer(1.0, 635, 720, land(near, "#7cbfa0") + land(near, "#68ae97", 8) + strew(low, 34, near, 0.75, 32)),
        ],
    )  # fmt: skip


SCENERY: dict[str, Callable[[], Scenery]] = {"meadow": _meadow, "coast": _coast, "mountains": _mountains}
