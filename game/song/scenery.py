"""Where the singers sit: a cherry bough at dawn, a boat's spar in a harbour, and a pine under the moon."""

import random

from game.view import props
from game.view.landmarks import placed
from game.view.props import dots, fill, line
from game.view.scenery import Layer, Scenery, land, put, ridge, strew
from game.view.stage import Stage

PERCH = 478  # the top of the bough
_LEAF = "M0 0C10-16 34-16 48 0C34 14 10 14 0 0Z"
_FLOCK = line("#c79bb0", 2.4, "M0 0q7-8 13 0q6-8 13 0M40-18q6-7 11 0q5-7 11 0M52 14q5-6 9 0q4-6 9 0")


def _sky(light: str, shade: str, extra: str = "") -> Layer:
    heaps = ((330, 250, 0.6), (760, 300, 0.45), (1130, 210, 0.8), (1600, 280, 0.6))
    shapes = [put(props.cloud(light, shade), *heap) for heap in heaps]
    shapes += [put(props.wisp(light), x, y) for x, y in ((120, 330), (560, 190), (960, 340), (1420, 160))]
    return Layer(0.12, 110, 360, "".join(shapes) + extra)


def _leaf(colour: str, vein: str) -> str:
    return fill(colour, _LEAF) + line(vein, 1.6, "M2 0H38")


def _crown(colours: tuple[str, str, str], spots: list[tuple[float, float, float]]) -> str:
    """Heaps of blossom, each (x, y, radius), lit from above."""
    chance, (shade, body, light) = random.Random(3), colours
    shapes = [dots(shade, size, (x, y + 10)) for x, y, size in spots]
    shapes += [dots(body, size * 0.92, (x, y - 2)) for x, y, size in spots]
    for x, y, size in spots:
        for _ in range(round(size / 9)):
            at = (x + chance.uniform(-0.75, 0.75) * size, y + chance.uniform(-0.6, 0.7) * size)
            petals = dots(light, 4.4, (0, -5), (4.8, -1.5), (3, 4), (-3, 4), (-4.8, -1.5)) + dots(shade, 2, (0, 0))
            shapes.append(placed(petals, *at, chance.uniform(0.8, 1.4), chance.uniform(0, 70)))
    return "".join(shapes)


def _bough(bark: str, shade: str, light: str) -> str:
    trunk = "M1330 760H1196C1214 660 1222 580 1208 520C1226 380 1222 200 1186-20H1330Z"
    bough = f"M1230 440C1200 470 1160 {PERCH} 1090 {PERCH}H420C340 {PERCH} 280 470 196 440C260 484 330 498 420 501"
    under = "M262 477C320 496 370 499 420 501L1090 514C1150 516 1196 530 1216 566V536C1190 512 1150 504 1090 502Z"
    return (
        fill(bark, trunk) + fill(shade, "M1330 760H1256C1272 560 1276 240 1250-20H1330Z")
        + fill(bark, f"{bough}L1090 514C1150 516 1196 530 1216 566Z") + fill(shade, under)
        + line(light, 3, "M440 484H560M640 485H700M820 485H960M1040 486H1110M1232 300V400M1224 600V640")
        + line(bark, 7, "M330 484Q290 510 250 548M1214 200Q1130 150 1060 70")
    )  # fmt: skip


def _dawn() -> Scenery:
    far, hills = ridge(470, (2, 26, 2.4), (5, 16, 0), (11, 4, 1)), ridge(530, (3, 22, 1), (7, 8, 0))
    bank, near = ridge(640, (3, 12, 4), (8, 4, 0)), ridge(690, (4, 8, 1), (9, 3, 0))
    distant = [props.poplar("#d3bfd9", "#c6b1d2"), props.tree("#d8c2da", "#c9b4d4")]
    trees = [props.tree("#ffd3dc", "#f3b3c6"), props.bush("#a9d3a0", "#92c497"), props.poplar("#a9d3a0", "#92c497")]
    flowers = [props.flower("#fffaee"), props.grass("#69b27a"), props.flower("#ffc2d1"), props.grass("#8cc98a")]
    return Scenery(
        ("#a9bdf2", "#ffd0d2", "#ffeab0"),
        (0.24, 410, "#fffbe2"),
        [
            _sky("#fff3e6", "#ffd3cd", put(_FLOCK, 520, 300) + put(_FLOCK, 1400, 230, 0.7)),
            Layer(0, 400, 720, land(far, "#efcbd6") + land(ridge(505, (4, 10, 0), (9, 4, 1)), "#fbe0d8")
                  + strew(distant, 30, hills, 0.36) + put(props.WINDMILL, 110, hills(110) + 4, 0.55)
                  + land(hills, "#dcc8df") + land(ridge(572, (6, 3, 0)), "#fdeedd") + land(ridge(584), "#cfe0f0")
                  + line("#fff6d8", 5, "M250 594H370M274 607H346M292 620H328")
                  + strew([props.RIPPLE], 16, ridge(592), 0.6, 30) + land(bank, "#bfe0a6")
                  + strew(trees, 10, bank, 0.62, 22) + land(near, "#98cf8b") + strew(flowers, 52, near, 0.8, 26)),
        ],
    )  # fmt: skip


def _cherry() -> str:
    spots = [(1270, 110, 96), (1170, 60, 78), (1075, 36, 64), (990, 0, 56), (1250, 230, 52), (1160, 150, 44)]
    spots += [(10, 40, 84), (110, 0, 62), (-10, 140, 48)]
    leaves = [(200, 442, 200), (226, 454, 290), (252, 546, 130), (272, 528, 60), (268, 468, 250), (1190, 500, 110)]
    return (
        _bough("#c39a82", "#ad846f", "#dab8a0")
        + "".join(placed(_leaf("#8fce82", "#6bb06e"), x, y, 1, turn) for x, y, turn in leaves)
        + _crown(("#f5a9c0", "#ffc9d8", "#fff4f6"), [(float(x), float(y), float(size)) for x, y, size in spots])
    )


def _harbour() -> Scenery:
    hill, sea = ridge(500, (1, -70, 0.9), (5, 14, 0)), ridge(540)
    walls = (("#fff6e4", "#e5967c"), ("#ffe2b8", "#d98d86"), ("#dff0f4", "#8fb4d4"), ("#ffdede", "#dba07c"))
    houses = [props.cottage(wall, roof) for wall, roof in walls]
    town = "".join(put(houses[n % 4], 20 + n * 58, 476 + n % 2 * 52 + n * 2, 0.62) for n in (0, 2, 4, 6, 1, 3, 5, 7))
    return Scenery(
        ("#74c8ee", "#c2ecf4", "#fff4d6"),
        (0.72, 330, "#fffdf0"),
        [
            _sky("#ffffff", "#dcf0f8"),
            Layer(0, 380, 720, land(ridge(500, (3, 24, 0), (8, 8, 1)), "#bcdde2") + land(hill, "#b9dfb4") + town
                  + put(props.LIGHTHOUSE, 1110, 548, 0.85) + land(sea, "#9fe0e6")),
            Layer(0.3, 500, 720, land(ridge(590, (14, 4, 0)), "#84d4e0") + strew([props.BOAT], 5, ridge(590), 0.7, 20)
                  + land(ridge(650, (12, 6, 1)), "#e6f8f8") + land(ridge(650, (12, 6, 1)), "#6fc8da", 5)
                  + strew([props.RIPPLE], 26, ridge(600), 0.9, 100)),
        ],
    )  # fmt: skip


def _along_rope(share: float) -> tuple[float, float]:
    start, bend, end = (1 - share) ** 2, 2 * share * (1 - share), share**2
    return 1226 * start + 1020 * bend + 860 * end, 256 * start + 210 * bend


def _spar() -> str:
    colours = ("#ff9d87", "#ffe08a", "#fffaee", "#8fd6c0", "#a9c8f5")
    flags = "".join(
        placed(fill(colours[n % 5], "M-17 0H17L0 38Z"), *_along_rope(n / 9), 1, 12 + 4.5 * n) for n in range(1, 9)
    )
    lashing = line("#fff1d2", 5, "M0 476V504M8 476V504M16 476V504")
    return (
        line("#f3e3c3", 3, "M1226 256Q1020 210 860 0") + flags
        + fill("#cfa57c", "M1204 730L1214-10H1246L1256 730Z") + fill("#b98e68", "M1238 730L1236-10H1246L1256 730Z")
        + line("#cfa57c", 24, f"M246 {PERCH + 12}H1290") + line("#e8c9a2", 4, f"M250 {PERCH + 6}H1200")
        + line("#b98e68", 6, f"M248 {PERCH + 21}H1290") + placed(lashing, 262, 0) + placed(lashing, 1180, 0)
        + '<circle cx="1230" cy="600" r="38" fill="none" stroke="#fffaee" stroke-width="22"/>'
        + '<circle cx="1230" cy="600" r="38" fill="none" stroke="#ff9d87" stroke-width="22" stroke-dasharray="30 30"/>'
    )  # fmt: skip


def _moonlit() -> Scenery:
    chance, slope, near = random.Random(5), ridge(610, (3, 18, 1), (7, 7, 0)), ridge(684, (3, 8, 0), (8, 4, 1))
    twinkle = fill("#fffbe6", "M0-8Q1-1 8 0Q1 1 0 8Q-1 1-8 0Q-1-1 0-8Z")
    stars = "".join(put(twinkle, n * 32 + 9, chance.uniform(20, 330), chance.uniform(0.35, 1.1)) for n in range(60))
    peaks = strew([props.peak("#b3b0e6", "#9c9ddb", "#f4f1ff")], 7, ridge(580), 1.0)
    low = [props.grass("#7aa9b8"), props.flower("#f4f1ff"), props.flower("#ffe9a8")]
    return Scenery(
        ("#999ee4", "#bfb6ef", "#f3d3e6"),
        (0.8, 230, "#fffbe8"),
        [
            Layer(0, 8, 345, stars),
            _sky("#d9d2f7", "#c7c0f0"),
            Layer(0, 290, 720, peaks + land(ridge(566, (4, 10, 0)), "#dad3f3")
                  + strew([props.pine("#9db3da", "#8da2d0")], 44, slope, 0.5) + land(slope, "#a3bbdb")
                  + put(props.cottage("#fff1c9", "#b48fb4"), 150, slope(150) + 34, 0.8) + land(near, "#8db3c8")
                  + strew(low, 40, near, 0.75, 28)),
        ],
    )  # fmt: skip


def _pine() -> str:
    needles = "".join(placed(line("#74adb0", 4, "M0 0H44"), 0, 0, 1, turn) for turn in range(-70, 71, 14))
    tuft = needles + "".join(placed(line("#9fd0c6", 2.5, "M6 0H34"), 0, 0, 1, turn) for turn in range(-63, 64, 21))
    tufts = [(204, 444, 200), (252, 546, 130), (290, 512, 170), (270, 470, 250), (1064, 74, 220), (1110, 122, 150)]
    tufts += [(1150, 160, 260), (1170, 172, 130), (1200, 60, 200), (1200, 540, 130), (1216, 330, 180)]
    return _bough("#c4abbb", "#b49cb0", "#dcc8d2") + "".join(placed(tuft, x, y, 1.25, turn) for x, y, turn in tufts)


STAGES = {"meadow": Stage(_dawn, _cherry), "coast": Stage(_harbour, _spar), "mountains": Stage(_moonlit, _pine)}
