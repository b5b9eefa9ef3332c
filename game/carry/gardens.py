"""The scenery of `carry`: a garden, a lakeside and an autumn wood, each seen from under the nest's tree."""

import random
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache, partial

import pygame

from game.view import art, props
from game.view.landmarks import placed
from game.view.landscape import Place, scenery_of
from game.view.props import dots, fill, line
from game.view.scenery import Layer, Scenery, clouds, land, put, ridge, strew

STAGE = (0, 0, 1280, 720)
BARK, BARK_SHADE, BARK_LIGHT = "#c39468", "#a97a58", "#dbb287"
# The tree's leaves from shade to light, what grows among them, and the grass.
FOLIAGE = {
    "meadow": ("#f0a3bb", "#f9c0d0", "#ffdde5", "#fffaf2", "#63b862", "#82cc6c"),
    "coast": ("#58ad84", "#79c791", "#a5df9f", "#fff3a8", "#6ab886", "#8ccf8e"),
    "mountains": ("#e08a4c", "#f4ab52", "#fdd070", "#e9785a", "#b3a653", "#d0bf62"),
}
REED = line("#7dbb84", 3, "M0 6Q-2-40 4-84M0 4Q-10-24-20-44M2 4Q12-20 20-52") + line("#c39468", 8, "M3-70L5-90")
LILY = fill("#8ed09a", "M0 0L22-5C10-12-24-10-24 0C-24 9 16 10 24 1Z") + fill(
    "#ffd9e4", "M-6-2L-14-12L-5-9L-2-19L2-9L11-13L4-2Z"
)
MUSHROOM = fill("#fff3dc", "M-6 2L-4-18H4L6 2Z") + fill("#ef8672", "M-20-16C-18-40 18-40 20-16Q0-11-20-16Z")
MUSHROOM += dots("#fff8ec", 3, (-9, -23), (3, -28), (11, -20))


def _still(shapes: str, top: int = 200) -> Layer:
    """The bird stays in one garden, so only the clouds drift."""
    return Layer(0, top, 720, shapes)


def _garden() -> Scenery:
    hills, hedge, lawn = ridge(420, (3, 30, 4), (7, 10, 0)), ridge(520, (2, 10, 1)), ridge(585, (2, 10, 3))
    trees = [props.tree("#d0ecc0", "#bde2b6"), props.poplar("#c6e7bb", "#b2dcb0"), props.tree("#fde6ea", "#f7d5e0")]
    beds = [props.flower("#ffffff"), props.flower("#ffc4d0"), props.flower("#ffe58a"), props.grass("#9bd67e")]
    shapes = (
        land(hills, "#cfe9dc") + strew(trees, 16, ridge(478, (3, 14, 1)), 0.8) + land(ridge(474, (3, 14, 1)), "#d6eeb8")
        + put(props.cottage("#fff8ea", "#f0ae98"), 400, 505, 1.5)
        + strew([props.bush("#b4e29a", "#9fd692")], 24, hedge, 1.25) + land(hedge, "#c4e89c", 10)
        + "".join(put(props.FENCE, x, 566, 1.2) for x in range(0, 1920, 160))
        + land(lawn, "#b0e08a") + strew(beds, 50, lawn, 0.8, 50)
    )  # fmt: skip
    return Scenery(
        ("#93d4f2", "#cdeef6", "#fff8de"), (0.3, 190, "#fffbe0"), [clouds("#ffffff", "#e6f3fb"), _still(shapes)]
    )


def _lakeside() -> Scenery:
    shore, bank = ridge(440), ridge(630, (3, 14, 1), (7, 5, 0))
    shapes = (
        land(ridge(400, (3, 34, 2), (8, 10, 0)), "#c6e2e4")
        + strew([props.poplar("#b9dfcf", "#a8d4c8")], 30, shore, 0.55)
        + land(shore, "#c9f0ee") + land(ridge(476, (9, 3, 0)), "#ade5ea") + land(ridge(548, (7, 4, 2)), "#98dce6")
        + strew([props.RIPPLE], 34, ridge(460), 0.9, 140) + put(props.BOAT, 420, 468, 0.7)
        + strew([LILY], 13, ridge(560), 1.1, 50) + strew([REED], 33, bank, 1.05) + land(bank, "#b4e2a2")
    )  # fmt: skip
    return Scenery(
        ("#86d6e4", "#c6f1ec", "#fff6dc"), (0.34, 220, "#fffdf0"), [clouds("#ffffff", "#e0f5f4"), _still(shapes)]
    )


def _wood() -> Scenery:
    slope, floor = ridge(500, (3, 18, 2)), ridge(590, (2, 12, 0), (5, 6, 1))
    far = [props.pine("#dcd2d8", "#cfc5d4"), props.tree("#fadfc0", "#f3cfb6")]
    near = [props.tree("#fbd58e", "#f2bd82"), props.pine("#bccfb0", "#a8c0a8"), props.tree("#f7bd9c", "#eca68e")]
    shapes = (
        strew([props.peak("#e6d6e6", "#d6c6e0", "#fff8f4")], 6, ridge(480), 0.95) + strew(far, 34, slope, 0.75)
        + land(slope, "#f3e0b8") + strew(near, 14, floor, 1.25) + land(floor, "#ecd594")
        + strew([MUSHROOM, props.grass("#d6c274"), props.rock("#ded2cc", "#c9bcc0")], 22, floor, 0.7, 50)
    )  # fmt: skip
    return Scenery(
        ("#c0c6f0", "#fadbd0", "#ffeec4"), (0.36, 250, "#fff8dc"), [clouds("#fff4ec", "#fae0dc"), _still(shapes)]
    )


GARDENS: dict[str, Callable[[], Scenery]] = {"meadow": _garden, "coast": _lakeside, "mountains": _wood}


def _halted(landscape: str) -> Scenery:
    sky, *ground = (scenery := scenery_of(landscape)).layers
    return replace(scenery, layers=[sky, *(replace(layer, depth=0) for layer in ground)])


@cache  # the function is the key under which the painted landscape is kept
def garden_of(landscape: str) -> Place:
    """One of `GARDENS`, or a further place of the journey, standing still behind the tree."""
    return GARDENS.get(landscape) or partial(_halted, landscape)


_TRUNK = (
    fill(BARK, "M1120 730Q1176 670 1174 560Q1040 548 900 540Q700 548 470 512Q462 504 474 502Q700 516 900 500"
         "Q1060 494 1172 470Q1180 300 1150 200Q1090 130 980 96L990 70Q1110 96 1180 140L1190 0H1290V730Z")
    + fill(BARK_SHADE, "M1290 0V730H1226Q1256 560 1240 380Q1232 200 1252 0ZM1174 560Q1040 548 900 540Q700 548 470 512"
           "Q700 536 900 528Q1050 530 1176 536Z")
    + line(BARK_LIGHT, 5, "M1192 440Q1198 340 1184 250M1196 590Q1196 650 1172 696M1130 488Q1060 502 1010 504")
    + line(BARK_SHADE, 4, "M1216 170V250M1214 500Q1220 560 1214 620M1208 660L1200 704")
    + f'<ellipse cx="1216" cy="350" rx="17" ry="27" fill="{BARK_LIGHT}"/>'
    + f'<ellipse cx="1217" cy="352" rx="11" ry="20" fill="{BARK_SHADE}"/>'
    + line(BARK, 8, "M640 522Q610 556 566 566M1060 530Q1030 580 990 590")
)  # fmt: skip
_STUMP = (
    fill(BARK, "M150 548Q154 640 116 690H296Q256 640 260 548Z")
    + fill(BARK_SHADE, "M260 548Q256 640 296 690H244Q228 630 234 548Z")
    + line(BARK_SHADE, 4, "M176 584Q178 630 166 664M206 596V650")
    + f'<ellipse cx="205" cy="548" rx="58" ry="18" fill="{BARK_SHADE}"/>'
    + '<ellipse cx="205" cy="546" rx="53" ry="14" fill="#f6dfb4"/>'
    + '<g fill="none" stroke="#e0bd8a" stroke-width="2.5"><ellipse cx="205" cy="546" rx="36" ry="9"/>'
    + '<ellipse cx="205" cy="546" rx="17" ry="4"/></g>'
)


def _leaves(colours: tuple[str, ...], clumps: list[tuple[float, float, float]]) -> str:
    """Clumps, each as (x, y, radius), in three tones and with small flowers or fruit."""
    chance, shapes = random.Random(len(clumps)), []
    for colour, lift, size in zip(colours, (0, 0.16, 0.36), (1, 0.86, 0.52), strict=False):
        for x, y, radius in clumps:
            lobes = (pygame.Vector2(radius * 0.62 * size, 0).rotate(n * 51 + x) for n in range(7))
            middle = pygame.Vector2(x - lift * radius * 0.6, y - lift * radius)
            shapes.append(dots(colour, radius * 0.42 * size, *((middle + lobe)[:] for lobe in lobes)))  # type: ignore[arg-type]
            shapes.append(dots(colour, radius * 0.6 * size, (middle.x, middle.y)))
    flower = dots(colours[3], 3.6, (0, -5), (5, -1.5), (3, 4), (-3, 4), (-5, -1.5)) + dots("#f7c04a", 2.2, (0, 0))
    for x, y, radius in clumps:
        for _ in range(int(radius / 16)):
            spot = pygame.Vector2(radius * chance.uniform(0.2, 0.85), 0).rotate(chance.uniform(0, 360))
            shapes.append(placed(flower, x + spot.x, y + spot.y, chance.uniform(0.8, 1.3), chance.uniform(0, 70)))
    return "".join(shapes)


def _grass(shade: str, light: str) -> str:
    chance = random.Random(5)
    plants = [
        props.grass(shade),
        props.flower("#fffaee"),
        props.grass(light),
        props.grass(shade),
        props.flower("#ffd0da"),
    ]
    tufts = (
        placed(plants[n % 5], n * 31 + chance.random() * 20, chance.uniform(686, 724), chance.uniform(0.9, 1.5))
        for n in range(42)
    )
    return (
        fill(light, "M-9 672Q200 654 420 684Q800 706 1060 680Q1200 664 1290 672V729H-9Z")
        + fill(shade, "M-9 700Q300 684 640 712Q1000 716 1290 694V729H-9Z")
        + placed(MUSHROOM, 112, 684, 1.5, -8) + placed(MUSHROOM, 78, 688, 0.95, -14)
        + placed(MUSHROOM, 1104, 694, 1.1, 6) + "".join(tufts)
    )  # fmt: skip


@lru_cache(maxsize=6)
def foreground(landscape: str, size: tuple[int, int], mirror: bool) -> pygame.Surface:
    """The tree, the stump and the grass. They are stretched with the window, so nests stay on their branch."""
    colours = FOLIAGE.get(landscape, FOLIAGE["coast"])
    crown = [
        (1270, 150, 96),
        (690, -6, 70),
        (800, 24, 82),
        (1150, 96, 92),
        (920, 40, 92),
        (1040, 56, 98),
        (1230, 20, 110),
    ]
    sprigs = [(470, 504, 26), (560, 568, 24), (986, 592, 27), (1136, 462, 22)]
    shapes = _TRUNK + _STUMP + _leaves(colours[:4], [*crown, *sprigs]) + _grass(*colours[4:])
    picture = pygame.transform.flip(art.paint(shapes, size, STAGE), mirror, False)
    picture.set_alpha(255, pygame.RLEACCEL)  # most of it is clear
    return picture
