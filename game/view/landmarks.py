"""The things that stand in the places of the journey, as SVG shapes. Each has its foot at the origin."""

from game.view.props import dots, fill, line

WOOD, CREAM, CORAL = "#b08a6a", "#fffaee", "#ee9384"
PARTY = ("#f79c8e", "#ffd96a", "#8fd0ee", "#c7a8f0", "#98dc9a")


def placed(shape: str, x: float, y: float, scale: float = 1.0, angle: float = 0.0) -> str:
    """A shape moved, turned and scaled."""
    return f'<g transform="translate({x:.1f} {y:.1f}) rotate({angle:.0f}) scale({scale:.2f})">{shape}</g>'


def fan(shape: str, *angles: float) -> str:
    """Copies of a shape, turned about the origin."""
    return "".join(placed(shape, 0, 0, 1, angle) for angle in angles)


def giant(bark: str, leaf: str, shade: str) -> str:
    """A tree so tall that its crown is at the top of the screen."""
    trunk = fill(bark, "M-34 10Q-16-20-15-200L-13-400L-60-470L-50-478L-10-436V-560H12L13-380L56-440L66-432L15-340"
                  "Q14-30 36 10Z")  # fmt: skip
    crown = dots(shade, 74, (-96, -520), (0, -540), (98, -508)) + dots(leaf, 66, (-130, -566), (-40, -575), (60, -570))
    return trunk + crown + dots(leaf, 56, (140, -560))


def fern(colour: str) -> str:
    """Long leaves from one root."""
    return fan(fill(colour, "M0 4C-12-16-10-40 0-58C10-40 12-16 0 4Z"), -64, -32, 0, 32, 64)


def toadstool(cap: str) -> str:
    """A spotted mushroom."""
    spots = dots(CREAM, 3, (-10, -22), (2, -29), (11, -21))
    return fill(CREAM, "M-7 4L-5-18H5L7 4Z") + fill(cap, "M-21-15C-20-42 20-42 21-15Q0-10-21-15Z") + spots


def lavender(bloom: str) -> str:
    """A clump of flowering stalks."""
    stalk = line("#7fb58a", 2, "M0 4V-26") + line(bloom, 7, "M0-24V-42")
    return fan(stalk, -34, -17, 0, 17, 34)


def snowy_pine(leaf: str) -> str:
    """A conifer under snow."""
    tier = fill(leaf, "M0-44L36 0Q0 10-36 0Z") + fill("#ffffff", "M0-46L25-14Q16-7 9-15Q0-5-9-15Q-16-7-25-14Z")
    return (
        fill(WOOD, "M-5 8V-14H5V8Z")
        + placed(tier, 0, -10, 1.1)
        + placed(tier, 0, -40, 0.85)
        + placed(tier, 0, -66, 0.62)
    )


def mesa(light: str, shade: str) -> str:
    """A flat-topped rock."""
    rock = fill(light, "M-150 30L-96-40L-84-128L-60-138H50L72-124L84-44L150 30Z")
    return rock + fill(shade, "M50-138L72-124L84-44L150 30H50L40-50Z") + line(shade, 4, "M-80-104H-10M-88-66H20")


def cherry(light: str, shade: str) -> str:
    """A tree in blossom."""
    trunk = line("#a8847c", 10, "M0 6Q-8-26 4-52") + line("#a8847c", 6, "M-1-30L-32-60M3-46L34-68")
    crown = dots(shade, 26, (-44, -68), (-12, -74), (20, -72), (48, -72))
    crown += dots(light, 25, (-34, -88), (-2, -102), (32, -92))
    return trunk + crown + dots("#ffffff", 3, (-40, -90), (-8, -110), (10, -88), (40, -94), (-20, -72), (50, -70))


def bunting(length: int) -> str:
    """Flags between two poles."""
    poles = line(CREAM, 5, f"M0 6V-112M{length} 6V-112") + line(CREAM, 2, f"M0-108Q{length / 2} -48 {length} -108")
    shares = [(number + 0.5) / 9 for number in range(9)]
    flags = (
        placed(fill(PARTY[number % len(PARTY)], "M-10 0H10L0 24Z"), share * length, -108 + 120 * share * (1 - share))
        for number, share in enumerate(shares)
    )
    return poles + "".join(flags)


def tent(stripe: str) -> str:
    """A striped marquee."""
    walls = (
        fill(CREAM, "M-52 6V-44H52V6Z") + line(stripe, 11, "M-40 0V-42M40 0V-42") + fill("#e8c9a0", "M-18 6L0-40L18 6Z")
    )
    roof = fill(CREAM, "M-62-40Q-20-62 0-98Q20-62 62-40Z")
    roof += fill(stripe, "M-62-40Q-20-62 0-98L-36-40ZM-13-40L0-98L13-40ZM62-40Q20-62 0-98L36-40Z")
    return walls + roof + line(WOOD, 2, "M0-98V-118") + fill("#ffd96a", "M0-118L20-111L0-104Z")


def _tower(roof: str) -> str:
    return fill(CREAM, "M-15 10V-80H15V10Z") + fill(roof, "M-21-78L0-126L21-78Z") + line("#b9c8f0", 7, "M0-56V-64")


def _storey(width: int) -> str:
    tip, ridge = width + 20, width - 10
    eaves = f"M{-tip} -30Q{-width} -30 {-ridge} -46H{ridge}Q{width} -30 {tip} -30Q0-16 {-tip} -30Z"
    wall = fill(CREAM, f"M{-width + 8} 4V-28H{width - 8}V4Z") + line(
        CORAL, 4, f"M{-width + 9} 2V-24M{width - 9} 2V-24M0 0V-16"
    )
    return wall + fill("#d98f98", eaves)


DEER = (
    line("#d2a178", 4, "M-16 2V-24M-9 2V-24M12 2V-24M18 2V-24")
    + line("#dcae84", 18, "M-12-28H13")
    + line("#dcae84", 9, "M16-32L23-52L33-48")
    + line(WOOD, 2, "M22-56L16-72M19-64L10-66M25-56L29-72M27-64L35-68")
    + dots(CREAM, 1.8, (-10, -31), (-2, -28), (5, -32))
)
HIVE = (
    line(WOOD, 4, "M-16 6V-4M16 6V-4M-24-6H24")
    + fill("#f7d377", "M-21-8C-24-58 24-58 21-8Z")
    + line("#e2b14e", 2, "M-19-18H19M-17-28H17M-11-38H11")
    + dots(WOOD, 4, (0, -13))
)
SUNFLOWER = (
    line("#5fa868", 3.4, "M0 4V-46M0-14L12-24")
    + placed(fan(line("#ffd95a", 7, "M0-13V13"), 0, 36, 72, 108, 144), 0, -52)
    + dots("#b5875a", 7, (0, -52))
)
REEDS = line("#6fb07e", 2.6, "M-8 4L-13-48M0 4V-62M8 4L15-42") + line(WOOD, 7, "M-13-44L-14-56M0-56V-70M14-38L17-50")
LILY_PAD = fill("#86cf9a", "M0 0L22-5C10-12-28-10-28 0C-28 10 14 12 27 2Z") + placed(
    fan(fill("#ffd3e2", "M0 0Q-7-9 0-18Q7-9 0 0Z"), -60, -28, 0, 28, 60), -6, -1
)
SWAN = (
    fill("#ffffff", "M-30-22Q-14-12-4-20Q14-24 16-8L24-6Q22 4 6 4H-14Q-28 0-30-22Z")
    + line("#ffffff", 7, "M19-4C28-16 10-30 16-40Q20-46 26-40")
    + fill("#f7a85b", "M28-43L38-36L27-36Z")
    + line("#e6f8f8", 3, "M-36 6H34")
)
CASTLE = (
    fill("#f1e6ee", "M-62 10V-52H62V10Z")
    + placed(_tower("#a9b4ee"), 0, -34, 1.1)
    + placed(_tower("#f3a9ae"), -62, 0, 0.9)
    + placed(_tower("#f3a9ae"), 62, 0, 0.9)
    + fill("#c9b4d8", "M-13 10V-14Q0-32 13-14V10Z")
)
PUMPKIN = line("#7fa860", 4, "M0-22L3-31") + dots("#ee9548", 13, (-9, -10), (9, -10)) + line("#f9ad5e", 15, "M0-16V-4")
HAYSTACK = fill("#f3d27e", "M-32 6C-36-60 36-60 32 6Z") + line("#ddb55c", 2, "M-16-4L-13-22M2-12V-32M17-2L14-20")
CACTUS = (
    line("#7fbf8e", 17, "M0 2V-78")
    + line("#7fbf8e", 12, "M0-28H-16Q-25-28-25-38V-56M0-40H15Q24-40 24-50V-66")
    + dots("#ffb3c1", 5, (0, -88), (24, -73))
)
PYRAMID = fill("#f8dca4", "M-130 20L0-120L130 20Z") + fill("#e9bd88", "M0-120L130 20H36Z")
CAMEL = (
    line("#d2a178", 4, "M-20 2V-28M-13 2V-28M12 2V-28M18 2V-28")
    + fill("#d2a178", "M-25-26Q-26-44-16-52Q-8-56-3-44Q4-58 12-50Q20-42 21-26Q0-18-25-26Z")
    + line("#d2a178", 8, "M16-32Q32-32 32-54L42-53")
)
WATERFALL = (
    fill("#9cc7b4", "M-200 30L-160-120L-110-214L-40-230H50L120-206L160-110L210 30Z")
    + dots("#8fd3a0", 38, (-120, -204), (-70, -226), (76, -226), (124, -196))
    + fill("#d8f6fa", "M-30-232H36L46 30H-42Z")
    + line("#ffffff", 5, "M-16-220V-150M4-190V-90M22-222V-170M-22-110V-30M28-120V-50")
    + dots("#ffffff", 24, (-44, 0), (-14, -8), (18, -6), (48, 2))
)
SNOWMAN = (
    dots("#dbe6f6", 24, (2, -17)) + dots("#ffffff", 22, (0, -18)) + dots("#dbe6f6", 16, (2, -51))
    + dots("#ffffff", 15, (0, -52)) + line(CORAL, 6, "M-12-39H12L15-25") + fill("#f7a85b", "M2-54L20-50L2-48Z")
    + dots("#7d8496", 2, (-4, -57), (5, -58), (0, -26), (0, -16))
    + fill("#8d96ad", "M-16-63H16V-67H10V-82H-10V-67H-16Z")
)  # fmt: skip
IGLOO = (
    fill("#ffffff", "M-52 6C-52-66 52-66 52 6Z")
    + line("#cddcf2", 2, "M-48-12H48M-36-31H36M-24 4V-12M-12-12V-31M14-12V-31M0-31V-46M36 4V-12")
    + fill("#a9c0e6", "M-4 6C-4-26 26-26 26 6Z")
)
PAGODA = "".join(placed(_storey(46 - 9 * floor), 0, -42 * floor) for floor in range(3)) + line(
    "#e2b14e", 4, "M0-130V-154"
)
BRIDGE = line(CORAL, 9, "M-80 4Q0-56 80 4") + line(
    CORAL, 4, "M-76-22Q0-80 76-22M-70-4V-26M-36-20V-44M0-26V-50M36-20V-44M70-4V-26"
)
RAINBOW = "".join(
    line(colour, 17, f"M{-radius} 0A{radius} {radius} 0 0 1 {radius} 0")
    for colour, radius in (("#f9b4b4", 230), ("#fcd6a4", 214), ("#fdf2b0", 198), ("#bfeabc", 182), ("#b8d0f8", 166))
)
SKY_ISLAND = (
    fill("#cdb4d8", "M-90 0L-56 40L-30 46L0 88L26 50L60 36L90 0Z")
    + fill("#b9a2cc", "M0 88L26 50L60 36L90 0H20Z")
    + line("#aee0a8", 16, "M-86 0H86")
)
BIG_WHEEL = line("#e8d4e4", 7, "M-44 8L0-110L44 8") + placed(
    '<circle r="84" fill="none" stroke="#fffaee" stroke-width="5"/>'
    + "".join(
        placed(line(CREAM, 3, "M0 0V-84") + dots(PARTY[number % len(PARTY)], 12, (0, -86)), 0, 0, 1, 36 * number)
        for number in range(10)
    ),
    0,
    -110,
)
