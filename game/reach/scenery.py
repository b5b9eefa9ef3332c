"""Where the nest is: in a great berry tree, on a rock on the beach, and on a crag at dusk."""

import math
import random

from game.view import props
from game.view.landmarks import placed
from game.view.props import dots, fill, line
from game.view.scenery import Layer, Scenery, land, put, ridge, strew
from game.view.stage import Stage

_LEAF = "M0 0C6-11 24-11 34 0C24 10 6 10 0 0Z"
_CRAB = (
    line("#f09a84", 4, "M-16 0L-28 8M-14 5L-22 15M16 0L28 8M14 5L22 15M-12-8L-22-20M12-8L22-20M-5-10V-18M5-10V-18")
    + fill("#f7a892", "M-19 0C-19-16 19-16 19 0C19 12-19 12-19 0Z") + dots("#f7a892", 7, (-24, -24), (24, -24))
    + dots("#fffaee", 3.6, (-5, -19), (5, -19)) + dots("#8b8fa6", 1.6, (-5, -19), (5, -19))
)  # fmt: skip


def _clouds(light: str, shade: str, bottom: int) -> Layer:
    heaps = ((90, 0.75, 0.7), (520, 0.55, 0.5), (900, 0.8, 0.6), (1230, 0.6, 0.8), (1650, 0.85, 0.55))
    shapes = "".join(put(props.cloud(light, shade), x, share * bottom, size) for x, share, size in heaps)
    return Layer(0.15, 0, bottom, shapes)


def _orchard() -> Scenery:
    far, hills = ridge(520, (3, 24, 1), (7, 9, 0)), ridge(585, (2, 18, 3), (5, 10, 1))
    near = ridge(660, (3, 7, 1), (7, 4, 0))
    distant = [props.tree("#b3dcab", "#a0d0a3"), props.poplar("#aed9a9", "#9bcda0")]
    flowers = [props.flower("#fffaee"), props.grass("#6fbb6c"), props.flower("#ffe08a"), props.grass("#8ed27c")]
    return Scenery(
        ("#86ccf4", "#c6ebf8", "#fdf8dc"),
        (0.07, 150, "#fffbe0"),
        [
            _clouds("#ffffff", "#e0f0fb", 300),
            Layer(0, 470, 720, land(far, "#bfe3d6") + strew(distant, 22, hills, 0.45) + land(hills, "#cdeaa6")
                  + put(props.cottage("#fff6e4", "#e5967c"), 130, hills(130) + 26, 0.7)
                  + strew([props.SHEEP], 8, hills, 0.7, 44) + strew([props.FENCE], 6, near, 0.9)
                  + land(near, "#a8dd84") + land(near, "#94d277", 10) + strew(flowers, 56, near, 0.85, 50)),
        ],
    )  # fmt: skip


def _berry_tree() -> str:
    chance = random.Random(2)

    def heaps(count: int, wide: float, high: float) -> list[tuple[float, float]]:
        angles = (math.tau * (number + chance.random() * 0.4) / count for number in range(count))
        return [(640 + wide * math.cos(angle), 345 + high * math.sin(angle)) for angle in angles]

    def leaves(colour: str, count: int, inner: float, outer: float) -> str:
        shapes = []
        for _ in range(count):
            angle, far = chance.uniform(0, math.tau), chance.uniform(inner, outer)
            pair = fill(colour, _LEAF) + placed(fill(colour, _LEAF), 0, 0, 0.8, 55)
            x, y = 640 + 570 * far * math.cos(angle), 345 + 270 * far * math.sin(angle)
            shapes.append(placed(pair, x, y, chance.uniform(0.6, 1.0), math.degrees(angle) + chance.uniform(-60, 10)))
        return "".join(shapes)

    def clump(x: float, y: float, size: float) -> str:
        """Leaves at a branch's end, lit from above."""
        balls = [(-44, 6), (-18, -16), (18, -18), (46, 4), (20, 14), (-16, 16)]
        shapes = dots("#86c97e", 30, *((a, b + 8) for a, b in balls)) + dots("#a3dc88", 29, *balls)
        shapes += dots("#c3ec9f", 20, (-22, -20), (12, -24), (-46, 0))
        shapes += "".join(placed(fill("#e3f7c4", _LEAF), a, b, 0.5, a - 90) for a, b in balls[1:3])
        shapes += "".join(placed(fill("#7cc277", _LEAF), a, b, 0.6, 90 - a) for a, b in balls[3:])
        return placed(shapes, x, y, size)

    tips = [(470, 210, 1.15), (822, 196, 1.2), (226, 276, 1.1), (1054, 268, 1.15), (186, 446, 1.0), (1104, 436, 1.05)]
    tips += [(366, 222, 0.85), (922, 214, 0.8), (642, 150, 1.0), (310, 386, 0.75), (972, 376, 0.75)]
    tips += [(400, 548, 0.9), (884, 552, 0.95)]
    outer, middle, inner = heaps(26, 505, 208), heaps(19, 400, 150), heaps(11, 230, 80)
    limbs = "M640 520C560 470 440 470 300 390M640 520C730 470 840 480 980 380M636 470C560 400 500 320 470 220"
    twigs = "M644 470C720 400 790 330 820 210M400 440C340 450 270 470 200 450M880 444C950 450 1020 470 1090 440"
    ends = "M300 390Q250 350 230 290M980 380Q1030 340 1050 280M520 340Q440 310 380 240M770 320Q860 300 910 230"
    return (
        dots("#8fcf86", 86, *outer) + dots("#a5db8e", 80, *((x, y - 12) for x, y in outer))
        + dots("#9ad589", 92, *((x, y + 10) for x, y in middle)) + dots("#b6e49a", 90, *middle)
        + dots("#c6eca8", 104, *inner, (640, 345), (540, 345), (740, 345))
        + leaves("#8aca80", 46, 0.8, 0.96) + leaves("#a5db8e", 40, 0.3, 0.8) + leaves("#d9f3b8", 44, 0.35, 0.95)
        + fill("#84c56e", "M470 700C520 672 760 672 810 700C760 718 520 718 470 700Z")
        + line("#c9a583", 20, limbs) + line("#c9a583", 13, twigs) + line("#c9a583", 8, ends)
        + fill("#c9a583", "M548 700C606 670 612 560 596 420H684C668 560 676 670 736 700C680 708 600 708 548 700Z")
        + fill("#b89272", "M660 430H684C668 560 676 670 736 700L676 705C650 640 650 540 660 430Z")
        + line("#dfc2a2", 4, "M618 500Q624 550 620 600M634 620Q632 660 620 686")
        + "".join(clump(*tip) for tip in tips)
    )  # fmt: skip


def _shore() -> Scenery:
    surf = ridge(196, (8, 7, 0), (19, 3, 1))
    return Scenery(
        ("#8fd8f0", "#f4fbf0", "#fff3dc"),
        (0.8, 60, "#fffdf0"),
        [
            _clouds("#ffffff", "#dcf3f6", 110),
            Layer(0.06, 50, 190, land(ridge(118, (3, 20, 0), (8, 7, 1)), "#b2d6de") + land(ridge(112), "#9be0e8")
                  + strew([props.BOAT], 4, ridge(122), 0.4, 14)),
            Layer(0.3, 130, 300, land(ridge(150, (12, 3, 0)), "#7fd6e0") + strew([props.RIPPLE], 22, ridge(156), 0.7)
                  + land(surf, "#a9ece4") + land(ridge(226, (8, 8, 1), (24, 3, 0)), "#f7fffc")),
            Layer(0, 210, 720, land(ridge(242, (4, 9, 0), (11, 4, 2)), "#efdcb0")
                  + land(ridge(272, (4, 10, 0.4), (9, 4, 2)), "#fbebc2")
                  + land(ridge(640, (2, 26, 2), (5, 9, 0)), "#f6dfa8")),
        ],
    )  # fmt: skip


def _beach() -> str:
    chance = random.Random(4)
    grains = [(chance.uniform(0, 1280), chance.uniform(300, 715)) for _ in range(130)]
    pool = "M-120 0C-110-40-20-44 30-34C110-40 140-6 112 18C70 46-100 44-120 0Z"
    tide_pool = placed(fill("#efdcb0", pool), 0, 0, 1.14) + fill("#b4ece8", pool) + placed(props.RIPPLE, -10, 0)
    rock, tuft = props.rock("#d9d4d6", "#c0bfca"), props.grass("#a3c782")
    foot = line("#e6cf9c", 2.4, "M0 0H12M0 0L9-6M0 0L9 6")
    tracks = "".join(placed(foot, 760 + n * 30, 660 - n * n * 1.3 + n % 2 * 14, 1, -20) for n in range(9))
    return (
        dots("#ecd5a0", 2, *grains[:80]) + dots("#fffaee", 2.6, *grains[80:]) + tracks
        + placed(tide_pool, 250, 560) + placed(tide_pool, 1050, 400, 0.7) + placed(rock, 140, 590, 1.1)
        + placed(rock, 1130, 420, 0.8) + placed(_CRAB, 400, 640, 1.1) + placed(props.PALM, 30, 400, 2.0)
        + placed(props.HUT, 1210, 330, 1.1)
        + "".join(placed(tuft, x, y, 1.5) for x, y in ((30, 700), (80, 716), (1190, 712), (1250, 690), (60, 410)))
        + fill("#ecd5a0", "M490 500C540 474 750 474 800 500C750 526 540 526 490 500Z")
        + fill("#d9d4d6", "M524 500C530 440 570 400 640 398C716 400 752 446 762 500C700 516 590 516 524 500Z")
        + fill("#c0bfca", "M690 406C736 424 754 460 762 500C740 506 716 509 690 511C712 476 708 440 690 406Z")
        + dots("#f4f1ee", 5, (560, 480), (574, 492), (556, 496)) + placed(tuft, 756, 506, 1.2)
    )  # fmt: skip


def _dusk() -> Scenery:
    chance, slope, near = random.Random(7), ridge(600, (3, 16, 2), (7, 7, 0)), ridge(680, (3, 9, 0), (8, 4, 1))
    stars = [(number * 38.0, chance.uniform(10, 260)) for number in range(50)]
    glow = dots("#ffe9b8", 7, (0, 0)) + fill("#ffcf8a", "M-3-5H3L4 4H-4Z")
    village = [props.cottage("#fff1c9", "#c995a8"), props.pine("#a9aedb", "#999fd2"), props.pine("#a9aedb", "#999fd2")]
    return Scenery(
        ("#9c9ae2", "#e9b8dc", "#ffd9b0"),
        (0.2, 430, "#fff3d0"),
        [
            Layer(0, 4, 266, dots("#fffbe6", 1.8, *stars)),
            _clouds("#fbd9e2", "#eec0dc", 330),
            Layer(0, 300, 720, strew([props.peak("#d5b3de", "#bfa2d8", "#ffeef0")], 6, ridge(560), 0.9)
                  + land(ridge(545, (4, 12, 0), (11, 4, 1)), "#f3d3df") + strew([glow], 26, ridge(470), 0.9, 90)
                  + strew(village, 27, slope, 0.52) + land(slope, "#b5b6e0") + land(near, "#9fabd6")
                  + strew([props.grass("#8898c8"), props.flower("#ffe9b8")], 40, near, 0.8, 30)),
        ],
    )  # fmt: skip


def _crag() -> str:
    pine = props.pine("#8fb4c4", "#7da3b8")
    return (
        fill("#bdb0d6", "M470 730L540 620L552 520L580 470L572 410H712L704 480L736 540L742 630L820 730Z")
        + fill("#a79cca", "M668 410H712L704 480L736 540L742 630L820 730H690L700 620L672 540L680 470Z")
        + line("#d8cdea", 4, "M596 470L580 530L600 560M566 620L540 690M630 590L640 660")
        + fill("#a3c9c0", "M560 420C570 398 714 398 724 420C700 440 680 426 660 440C630 426 600 444 560 420Z")
        + placed(pine, 510, 720, 1.0) + placed(pine, 776, 716, 1.2) + placed(pine, 836, 728, 0.8)
    )  # fmt: skip


STAGES = {"meadow": Stage(_orchard, _berry_tree), "coast": Stage(_shore, _beach), "mountains": Stage(_dusk, _crag)}
