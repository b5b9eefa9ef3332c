"""The further landscapes of the journey. Like those in `scenery`, they are light enough for an ink edge to show."""

from collections.abc import Callable, Sequence

from game.view import landmarks as marks
from game.view import props
from game.view.scenery import Layer, Scenery, clouds, land, put, ridge, strew

FAR = ridge(450, (2, 28, 2), (5, 18, 1), (9, 5, 0))
HILLS = ridge(524, (3, 20, 0), (5, 11, 2))
FIELDS = ridge(604, (2, 15, 1), (5, 9, 3))
NEAR = ridge(678, (3, 7, 2), (7, 5, 1))
WATER = ridge(500)


def _far(colour: str, behind: str = "", top: int = 390) -> Layer:
    return Layer(0.12, top, 565, behind + land(FAR, colour))


def _hills(edge: str, colour: str, behind: str = "", before: str = "", top: int = 330) -> Layer:
    return Layer(0.25, top, 635, behind + land(HILLS, edge) + land(HILLS, colour, 11) + before)


def _fields(edge: str, colour: str, things: Sequence[str], count: int, scale: float = 0.95) -> Layer:
    ground = land(FIELDS, edge) + land(FIELDS, colour, 10)
    return Layer(0.5, 440, 694, ground + strew(things, count, FIELDS, scale, 32))


def _near(edge: str, colour: str, things: Sequence[str], count: int, scale: float = 0.85) -> Layer:
    return Layer(1.0, 600, 720, land(NEAR, edge) + land(NEAR, colour, 9) + strew(things, count, NEAR, scale, 36))


def _on_hills(shape: str, x: float, scale: float = 1.0) -> str:
    return put(shape, x, HILLS(x) + 6, scale)


def _forest() -> Scenery:
    deep = strew([marks.giant("#c9e4c6", "#bfe3bd", "#cbe9c4")], 9, FAR, 0.85)
    trunks = "".join(
        put(marks.giant("#cfc3a2", "#94d094", "#a9dba0"), x, HILLS(x) + 8, scale)
        for x, scale in ((120, 0.95), (610, 1.0), (1130, 0.92), (1540, 1.0))
    )
    wood = [props.pine("#86c493", "#6fb385"), marks.fern("#7cc47e"), props.bush("#8fd07a", "#74bd70"), marks.DEER]
    floor = [marks.toadstool("#f08a78"), marks.fern("#4fa566"), props.grass("#82cc78"), props.flower("#dcd2ff")]
    return Scenery(
        ("#bfe8c8", "#e4f5d0", "#fdf8d4"),
        (0.7, 230, "#fffde6"),
        [
            _far("#c0e2bc", deep, top=0),
            _hills("#b6e0a0", "#a5d698", trunks, strew([marks.fern("#92cc8e")], 16, HILLS, 0.5, 40), top=0),
            _fields("#9cd584", "#88c97c", wood, 14),
            _near("#6fbf72", "#5db06a", floor, 30),
        ],
    )


def _lavender() -> Scenery:
    poplars = strew([props.poplar("#a2cba6", "#8fbc9c")], 13, HILLS, 0.6)
    farm = _on_hills(props.cottage("#fff1d8", "#eba384"), 640) + _on_hills(props.WINDMILL, 1500, 0.8)
    rows = "".join(land(HILLS, ("#cdb8f2", "#dcd0f6")[row % 2], 22 + 13 * row) for row in range(7))
    bushes = [props.bush("#c3a6f0", "#ab8fe2")] * 5 + [marks.HIVE]
    return Scenery(
        ("#9ccdf6", "#dcdcfa", "#ffeede"),
        (0.78, 170, "#fffbe0"),
        [
            clouds("#ffffff", "#ece6fb"),
            _far("#d3d6ee"),
            _hills("#e6ecb0", "#f3e6a4", poplars + farm, rows),
            _fields("#c6e0a0", "#bba4ea", bushes, 29, 0.8),
            _near("#a6d08e", "#8ec284", [marks.lavender("#b394f0"), marks.lavender("#d3befa"), marks.SUNFLOWER], 40),
        ],
    )


def _lake() -> Scenery:
    peaks = strew([props.peak("#bcd4ec", "#a5c0e4", "#ffffff")], 6, ridge(480), 0.75)
    shore = strew([props.pine("#9ccdbc", "#8abfb2")], 44, ridge(486), 0.4) + put(marks.CASTLE, 700, 484, 0.85)
    water = land(ridge(486, (6, 3, 0)), "#b4dcb4") + land(WATER, "#b4e4f2") + land(ridge(540, (7, 3, 1)), "#a0dbee")
    afloat = strew([props.RIPPLE], 22, WATER, 0.7, 80) + put(props.BOAT, 1400, 530, 0.6)
    return Scenery(
        ("#8ecff4", "#c8ecf8", "#f4fbee"),
        (0.3, 140, "#fffdf0"),
        [
            clouds("#ffffff", "#e0f0fb"),
            Layer(0.1, 250, 510, peaks + land(ridge(482), "#bcd4ec")),
            Layer(0.22, 320, 635, shore + water + afloat),
            _fields("#98d7ec", "#8cd0e8", [marks.LILY_PAD, props.RIPPLE, marks.SWAN, marks.LILY_PAD], 15, 1.05),
            _near("#a4d896", "#82c684", [marks.REEDS, props.grass("#5fae74"), props.flower("#ffe98a")], 30),
        ],
    )


def _autumn() -> Scenery:
    distant = [props.tree("#f6cf9a", "#eebd8c"), props.poplar("#f3dc96", "#e8cb88"), props.tree("#f0b8a0", "#e6a894")]
    trees = [props.tree("#f9b35c", "#ee9850"), props.tree("#f2917a", "#e07c6c"), marks.HAYSTACK]
    trees += [props.tree("#fbd968", "#eebf54", "#ee7f6c"), props.poplar("#f9c45c", "#eaa84e")]
    return Scenery(
        ("#9fd0e6", "#fbe6c4", "#ffd9a8"),
        (0.72, 300, "#fff6d0"),
        [
            clouds("#fff8ec", "#fbe2c8"),
            _far("#eed2bc"),
            _hills(
                "#f3dfa0",
                "#ecd190",
                strew(distant, 26, HILLS, 0.5) + _on_hills(props.cottage("#f0a08c", "#b99488"), 900),
            ),
            _fields("#e8cf7c", "#dcbd6c", trees, 14, 1.05),
            _near("#d9ac62", "#cb9a58", [marks.PUMPKIN, props.grass("#eed07c"), marks.toadstool("#e8806c")], 24),
        ],
    )


def _desert() -> Scenery:
    mesas = strew([marks.mesa("#f3c4ac", "#e8b0a0")], 4, ridge(470), 0.95)
    sights = _on_hills(marks.PYRAMID, 620) + _on_hills(marks.PYRAMID, 790, 0.6) + _on_hills(props.PALM, 1560, 0.6)
    caravan = "".join(_on_hills(marks.CAMEL, x, 0.7) for x in (1080, 1150, 1220))
    stones = props.rock("#e8b48c", "#d69c7c")
    return Scenery(
        ("#7fd0e0", "#d4f0e4", "#ffe9b8"),
        (0.62, 170, "#fffdf0"),
        [
            Layer(
                0.06,
                60,
                260,
                "".join(put(props.wisp("#ffffff"), x, y) for x, y in ((300, 120), (900, 230), (1500, 90))),
            ),
            _far("#f8dab4", mesas, top=300),
            _hills("#fdeab8", "#f8dca0", sights + caravan),
            _fields("#fbdc9c", "#f3cb88", [marks.CACTUS, stones, marks.CACTUS, props.PALM], 9),
            _near("#f0c07c", "#e6ae70", [stones, props.grass("#b4c07c"), props.flower("#ff9fb0")], 15, 0.7),
        ],
    )


def _jungle() -> Scenery:
    peaks = strew([props.bush("#b4e2cc", "#a8dac8")], 8, ridge(470), 4.2)
    canopy = strew([props.bush("#92d8a4", "#7ecb9c"), props.PALM, props.tree("#a0dc9c", "#86cc98")], 30, HILLS, 0.8)
    plants = [props.PALM, marks.fern("#5cbc84"), props.bush("#6cc884", "#56b67c"), marks.fern("#8cd674")]
    low = [marks.fern("#3fa070"), props.flower("#ff8fa8"), marks.fern("#7ed07c"), props.flower("#ffc45c")]
    return Scenery(
        ("#74d4d8", "#bff0dc", "#f6fbcc"),
        (0.24, 150, "#fffde6"),
        [
            clouds("#ffffff", "#d8f4ea"),
            _far("#a8dac8", peaks, top=280),
            _hills("#8ad6a0", "#7acc98", canopy + _on_hills(marks.WATERFALL, 860), top=230),
            _fields("#c4f0ee", "#6cc88c", plants, 19, 1.15),
            _near("#56b87c", "#48aa74", low, 36, 1.0),
        ],
    )


def _snow() -> Scenery:
    peaks = strew([props.peak("#cfdcf4", "#b4c4ec", "#ffffff")], 6, ridge(490), 0.95)
    flakes = strew([props.dots("#ffffff", 4, (0, 0))], 70, ridge(44), 1, 270)
    village = _on_hills(props.cottage("#f3c0a8", "#ffffff"), 700, 0.9) + _on_hills(
        props.cottage("#fbe0a0", "#ffffff"), 810, 0.7
    )
    pine = marks.snowy_pine("#7fb8b8")
    return Scenery(
        ("#9cb8ee", "#cfdcf8", "#fde6ea"),
        (0.8, 200, "#fffaf0"),
        [
            clouds("#f4f7ff", "#dce4f8", flakes),
            _far("#dfe8fa", peaks, top=200),
            _hills("#ffffff", "#eef3fd", strew([marks.snowy_pine("#a8ccd8")], 28, HILLS, 0.45) + village),
            _fields("#ffffff", "#dfe9fa", [pine, pine, marks.SNOWMAN, pine, marks.IGLOO], 12),
            _near("#ffffff", "#cddcf4", [props.rock("#ffffff", "#e2ebfa"), props.grass("#a8c4dc")], 14, 0.7),
        ],
    )


def _blossom() -> Scenery:
    volcano = put(props.peak("#cdc4ec", "#b8b0e2", "#ffffff"), 880, 480, 1.1)
    grove = strew([marks.cherry("#fde4ec", "#f8cfdf")], 17, HILLS, 0.5) + _on_hills(marks.PAGODA, 420)
    trees = [marks.cherry("#ffd6e4", "#f8b4cc"), marks.cherry("#ffeaf0", "#fac6d8"), props.bush("#a4d898", "#8cc890")]
    low = [props.flower("#ffc2d8"), props.grass("#6cb880"), props.flower("#fffaee")]
    return Scenery(
        ("#a8d4f6", "#e8e4f8", "#ffe4e4"),
        (0.84, 170, "#fff6f0"),
        [
            clouds("#ffffff", "#fbe4ee"),
            _far("#dcdcf0", volcano, top=205),
            _hills("#d4ecc0", "#c4e4b8", grove, put(marks.BRIDGE, 1300, 580, 0.8)),
            _fields("#fbdce6", "#b0dca0", trees, 11, 1.1),
            _near("#96d090", "#80c488", low, 38),
        ],
    )


def _above_the_clouds() -> Scenery:
    def heaps(light: str, shade: str, count: int, level: int, scale: float) -> str:
        return strew([props.cloud(light, shade)], count, ridge(level), scale, 14) + land(ridge(level), shade)

    castle = marks.placed(marks.CASTLE, 0, -12, 0.8) + marks.SKY_ISLAND
    grove = marks.placed(marks.cherry("#ffeaf0", "#fac6d8"), 0, -6) + marks.SKY_ISLAND
    isles = put(castle, 900, 430) + put(grove, 260, 450, 0.6) + put(grove, 1560, 410, 0.5)
    balloons = put(props.BALLOON, 420, 250, 0.9) + put(props.BALLOON, 1130, 170, 0.55)
    return Scenery(
        ("#a4a8f0", "#e4c8f4", "#ffe6c4"),
        (0.84, 330, "#fff8dc"),
        [
            clouds("#fdf0fa", "#ecd8f4", balloons),
            Layer(0.12, 220, 600, put(marks.RAINBOW, 520, 500) + heaps("#fde6e4", "#f8d8e0", 17, 510, 0.8)),
            Layer(0.25, 270, 665, isles + heaps("#fff0f0", "#f0d8f0", 13, 590, 0.95)),
            Layer(0.5, 540, 720, heaps("#fff8fa", "#e6d8f6", 11, 660, 1.0)),
            Layer(1.0, 620, 720, heaps("#ffffff", "#f0e8fc", 12, 716, 0.9)),
        ],
    )


def _festival() -> Scenery:
    balloons = "".join(
        put(props.BALLOON.replace("#f3a9ae", colour), 200 + 370 * number, 170 + 120 * (number % 2), 0.9 - 0.1 * number)
        for number, colour in enumerate(marks.PARTY)
    )
    fair = _on_hills(marks.BIG_WHEEL, 900) + _on_hills(props.WINDMILL, 300, 0.8)
    fair += strew([props.tree("#b4dca0", "#9ccf98")], 15, HILLS, 0.45)
    stalls = [marks.tent("#f79c8e"), marks.bunting(200), marks.tent("#8fc4ee"), marks.bunting(200)]
    return Scenery(
        ("#86c4f4", "#fbe4d4", "#ffe6a4"),
        (0.3, 330, "#fffbe0"),
        [
            clouds("#fffaf0", "#fbe4d4", balloons),
            _far("#d4dfc4"),
            _hills("#d6eca0", "#c4e498", fair, top=280),
            _fields("#b4e080", "#9ed676", stalls, 8),
            _near("#7cca68", "#62b862", [*map(props.flower, marks.PARTY), marks.SUNFLOWER], 52),
        ],
    )


FURTHER_SCENERY: dict[str, Callable[[], Scenery]] = {
    "forest": _forest,
    "lavender": _lavender,
    "lake": _lake,
    "autumn": _autumn,
    "desert": _desert,
    "jungle": _jungle,
    "snow": _snow,
    "blossom": _blossom,
    "clouds": _above_the_clouds,
    "festival": _festival,
}
