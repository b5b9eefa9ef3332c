"""The scenery of `glide`: islands that float over a sea of clouds. All is light, so that ink stands out."""

import random
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from game.view import props
from game.view.landscape import Place, scenery_of
from game.view.props import dots, fill, line
from game.view.scenery import HEIGHT, WIDTH, Layer, Scenery, put, ridge, strew


def _island(turf: str, rock: str, shade: str, things: str = "", fall: bool = False) -> str:
    water = fill("#e9fbff", "M40-4H58Q62 70 60 150H42Q44 70 40-4Z", 0.85) + line("#bfe6f5", 2.5, "M47 14V70M54 56V128")
    return (
        fill(rock, "M-104 0Q-98 26-76 38L-64 66L-44 60L-22 104L-6 96L6 126L30 80L50 74L64 44Q98 30 104 0Z")
        + fill(shade, "M104 0Q98 30 64 44L50 74L30 80L6 126L10 70L28 44L22 0ZM-64 66L-58 30L-44 60Z")
        + line(shade, 3, "M-84 26Q-50 38-14 32M-40 62Q-22 68-4 64")
        + fill(rock, "M-70 88L-58 84L-54 96L-63 108ZM40 108L50 104L51 116L44 122Z")
        + things
        + fill(turf, "M-110 2Q-112-10-90-12Q0-24 90-12Q112-10 110 2Q108 16 90 12Q80 26 62 15Q40 24 20 15Q4 30-14 16"
               "Q-36 24-54 14Q-72 26-86 12Q-108 16-110 2Z")
        + line("#ffffff", 3, "M-84-7Q-50-14-20-14").replace("<path", '<path opacity="0.45"')
        + (water + props.dots("#ffffff", 13, (38, 150), (52, 144), (66, 152)) if fall else "")
    )  # fmt: skip


def _on(*things: tuple[str, float, float]) -> str:
    """Things that stand on an island, each as (shape, x, scale)."""
    return "".join(f'<g transform="translate({x} -15) scale({scale})">{shape}</g>' for shape, x, scale in things)


def _cloud_bank(level: float, size: float, light: str, shade: str) -> str:
    """Billows in a row, lit from above, and solid below."""
    chance, count = random.Random(int(level)), round(WIDTH / (size * 1.25))
    billows = [
        ((n + chance.random() * 0.5) * WIDTH / count, level + chance.random() * size * 0.6, chance.uniform(0.75, 1.3))
        for n in range(count)
    ]
    lit = "".join(put(dots(light, size, (0, 0)), *billow) for billow in billows)
    shaded = "".join(put(dots(shade, size * 0.95, (size * 0.14, size * 0.26)), *billow) for billow in billows)
    return lit + shaded + fill(shade, f"M-9 {level + size * 0.6}H{WIDTH + 9}V{HEIGHT + 9}H-9Z")


def _rainbow() -> str:
    colours = ("#ffb9b0", "#ffdca6", "#fff6b8", "#c4f0c4", "#b9dcfa", "#d9c8f7")
    arcs = (
        line(colour, 13, f"M{-r} 0A{r} {r} 0 0 1 {r} 0") for colour, r in zip(colours, range(330, 0, -12), strict=False)
    )
    return f'<g opacity="0.55">{"".join(arcs)}</g>'


def _sea(far: str, banks: tuple[str, str, str], light: str, small: str, large: str) -> list[Layer]:
    wisps = "".join(put(props.wisp(light), x, y, 1.2) for x, y in ((180, 130), (700, 90), (1130, 220), (1620, 110)))
    return [
        Layer(0.03, 60, 620, far + wisps + _cloud_bank(520, 30, light, banks[0])),
        Layer(0.1, 150, 690, small + _cloud_bank(580, 44, light, banks[1])),
        Layer(0.22, 250, 720, large),
        Layer(0.6, 590, 720, _cloud_bank(690, 62, light, banks[2])),
    ]


def _scatter(*islands: tuple[str, float, float, float]) -> str:
    return "".join(put(*island) for island in islands)


def _morning() -> Scenery:
    def far(things: str) -> str:
        return _island("#c5e8c6", "#dfd9dc", "#cfcbd8", things)

    def near(things: str, fall: bool = False) -> str:
        return _island("#a4dc82", "#e6c4a0", "#d0a888", things, fall)

    pale, tree = props.tree("#c0e5c2", "#aedab8"), props.tree("#9bd683", "#7cc276", "#ffb09c")
    blossom, home = props.tree("#ffd9df", "#f5b8c8"), props.cottage("#fff6e4", "#e5967c")
    small = _scatter(
        (far(_on((pale, -20, 0.8), (pale, 40, 0.55))), 130, 400, 0.42), (far(_on((pale, 10, 0.7))), 760, 270, 0.3),
        (far(_on((pale, -30, 0.6))), 1180, 430, 0.36), (props.BALLOON, 1010, 330, 0.5), (far(""), 1640, 300, 0.28),
    )  # fmt: skip
    large = _scatter(
        (near(_on((props.WINDMILL, -30, 0.85), (props.SHEEP, 28, 0.8), (tree, 72, 0.5)), True), 980, 510, 0.95),
        (near(_on((blossom, -46, 0.8), (home, 30, 0.85))), 1640, 470, 0.8),
        (near(_on((tree, 0, 0.85), (props.SHEEP, -56, 0.9))), 330, 560, 0.6),
    )
    layers = _sea(put(_rainbow(), 620, 560), ("#dcedfa", "#e6f1fb", "#eef5fd"), "#ffffff", small, large)
    return Scenery(("#62b6f0", "#aee0f8", "#fff3d6"), (0.84, 170, "#fffbe0"), layers)


def _sunset() -> Scenery:
    def far(things: str) -> str:
        return _island("#f9d6b4", "#f0bdb4", "#e6adb0", things)

    def near(things: str, fall: bool = False) -> str:
        return _island("#fbe6ac", "#dfa592", "#c98e8c", things, fall)

    small = _scatter(
        (far(""), 240, 330, 0.32), (far(_on((props.HUT, 0, 0.9))), 700, 430, 0.4), (props.BALLOON, 1180, 300, 0.6),
        (far(""), 1500, 410, 0.36), (props.BOAT, 480, 560, 0.6), (props.BOAT, 1340, 562, 0.5),
    )  # fmt: skip
    large = _scatter(
        (near(_on((props.LIGHTHOUSE, -10, 0.72)), True), 1080, 500, 0.95),
        (near(_on((props.PALM, -50, 0.9), (props.HUT, 34, 0.8))), 260, 540, 0.72),
        (near(_on((props.PALM, -16, 0.8), (props.PALM, 30, 0.55))), 1680, 480, 0.6),
    )
    layers = _sea("", ("#fbcdb8", "#f9c4bd", "#f7cfcb"), "#fff0d8", small, large)
    return Scenery(("#b9a8e6", "#fbb9b4", "#ffe2a4"), (0.6, 440, "#fff6cf"), layers)


def _summits() -> Scenery:
    def near(things: str, fall: bool = False) -> str:
        return _island("#fbfdff", "#b9bde0", "#9fa4d2", things, fall)

    pine, chance = props.pine("#8cc4bb", "#72afb0"), random.Random(3)
    stars = dots("#ffffff", 2, *((chance.uniform(5, WIDTH - 5), chance.uniform(66, 280)) for _ in range(70)))
    far = stars + strew([props.peak("#cfdcf2", "#bccbea", "#f4faff")], 7, ridge(560), 0.8)
    small = strew([props.peak("#b4c0ea", "#98a6da", "#ffffff")], 4, ridge(610), 1.1)
    large = _scatter(
        (near(_on((pine, -50, 0.85), (props.cottage("#fff6e4", "#c98f8a"), 22, 0.8), (pine, 78, 0.5))), 1020, 470, 0.8),
        (near(_on((pine, -20, 0.9), (pine, 20, 0.6)), True), 1720, 520, 0.65),
    )
    layers = _sea(far, ("#d6e6f4", "#d9e0f6", "#e4e6fa"), "#f8fdff", small, large)
    return Scenery(("#8f9ce6", "#a9dfe4", "#e6fbe8"), (0.8, 190, "#f8fbff"), layers)


SKIES: dict[str, Callable[[], Scenery]] = {"meadow": _morning, "coast": _sunset, "mountains": _summits}


def _over(landscape: str) -> Scenery:
    below, tree = scenery_of(landscape), props.tree("#9bd683", "#7cc276")
    island = _island("#b4e29a", "#e6cdb4", "#d6b8a0", _on((tree, -24, 0.8), (tree, 40, 0.5)), True)
    islands = Layer(
        0.1, 170, 440, _scatter((island, 420, 330, 0.55), (island, 1080, 240, 0.36), (island, 1600, 310, 0.48))
    )
    return replace(below, layers=[below.layers[0], islands, *below.layers[1:]])


@cache  # the function is the key under which the painted landscape is kept
def sky_of(landscape: str) -> Place:
    """One of `SKIES`, or a further place of the journey with islands over it."""
    return SKIES.get(landscape) or partial(_over, landscape)
