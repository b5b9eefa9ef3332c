"""The jointed figures of `streams.movements.FIGURES`, as SVG shapes in a box 280 wide and 230 high.

Each is a function of its joints. `marked` names the joints that move, which are painted gold.
"""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

Point = tuple[float, float]
Joints = Mapping[str, float]

_INK, _SKIN, _SHADE, _MARKED, _SLEEVE, _PLAIN = "#1c2340", "#f6c9a0", "#dfa97d", "#ffd447", "#2a8fa8", "#e9edf5"
_ROUND = 'fill="none" stroke-linecap="round" stroke-linejoin="round"'
_EDGE = f'stroke="{_INK}" stroke-width="3" stroke-linejoin="round"'


def _line(path: str, width: float = 4, colour: str = _INK) -> str:
    return f'<path d="{path}" {_ROUND} stroke="{colour}" stroke-width="{width}"/>'


_ARROW = _line("M-24 0H24M10 -14L24 0L10 14", 7)


def _shape(path: str, colour: str) -> str:
    return f'<path d="{path}" fill="{colour}" {_EDGE}/>'


def _oval(x: float, y: float, wide: float, high: float, colour: str) -> str:
    return f'<ellipse cx="{x:.1f}" cy="{y:.1f}" rx="{wide:.1f}" ry="{high:.1f}" fill="{colour}" {_EDGE}/>'


def _limb(points: list[Point], width: float, colour: str) -> str:
    path = "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)
    return _line(path, width + 6) + _line(path, width, colour)


def _onward(point: Point, length: float, degrees: float) -> Point:
    """The angle is clockwise from the right."""
    return point[0] + length * math.cos(math.radians(degrees)), point[1] + length * math.sin(math.radians(degrees))


def _between(one: Point, other: Point, share: float) -> Point:
    return one[0] + share * (other[0] - one[0]), one[1] + share * (other[1] - one[1])


def moved(shapes: str, transform: str) -> str:
    """The shapes under an SVG transform."""
    return f'<g transform="{transform}">{shapes}</g>'


def mirrored(shapes: str) -> str:
    """Left for right."""
    return moved(shapes, "translate(280 0) scale(-1 1)")


def _finger(x: float, y: float, length: float, bend: float, colour: str, start: float = 0) -> str:
    points, angle = [(x, y)], start
    for share, give in ((0.45, 1.0), (0.31, 1.0 if bend > 0 else 0.5), (0.24, 0.7 if bend > 0 else 0.3)):
        angle += bend * give
        points.append(_onward(points[-1], length * share, angle))
    return _limb(points, 17, colour)


def _hand(joints: Joints, marked: Collection[str]) -> str:
    """From the thumb's side. Joints are in degrees, positive downward."""
    wrist, others = joints["wrist"], joints["others"]
    behind = "".join(_finger(158 + 4 * n, 104 - 2 * n, 74 + 7 * n, others + 12 - 4 * n, _SHADE) for n in (0, 1, 2))
    hand = (
        behind
        + _shape("M84 98C110 92 140 84 164 88C178 92 178 118 166 126C146 142 112 146 84 138Z", _SKIN)
        + _finger(164, 99, 90, joints["index"], _MARKED if set(marked) == {"index"} else _SKIN)
        + _finger(122, 128, 58, -10, _SKIN, 48 + joints["thumb"])
        + f'<ellipse cx="124" cy="119" rx="30" ry="16" fill="{_SKIN}"/>'
    )
    sleeve = f'<rect x="8" y="90" width="56" height="56" rx="9" fill="{_SLEEVE}" {_EDGE}/>'
    arm = _limb([(40, 118), (88, 118)], 38, _SKIN) + sleeve
    return arm + moved(hand, f"rotate({wrist:.1f} 90 118)") + f'<circle cx="90" cy="118" r="18.5" fill="{_SKIN}"/>'


_FINGERS = {"index": (113, 72), "middle": (135, 82), "ring": (157, 76), "little": (178, 58)}  # x and length


def _palm(joints: Joints, marked: Collection[str]) -> str:
    """The palm as its owner sees it. Each finger goes from straight (0) to closed (1)."""
    pinch, meeting = joints["pinch"], (72, 92)
    gold = {*marked, "thumb", "index"} if "pinch" in marked else set(marked)
    shapes = _shape("M120 226V196Q102 182 102 156V104H189V158Q189 182 172 196V226Z", _SKIN)
    for name, (x, length) in _FINGERS.items():
        # Seen from the palm, a finger shortens as it bends, and then its tip comes down over the palm.
        closed = joints[name]
        spread = (x - 142) * 0.3 * (1 - closed)
        knuckle = (x + spread / 2, 104 - length * 0.55 * math.cos(closed * 1.3))
        tip = (x + spread + 0.1, knuckle[1] - length * 0.45 * math.cos(closed * math.pi) * (1 + 0.4 * closed))
        if name == "index":
            knuckle, tip = _between(knuckle, (94, 66), pinch), _between(tip, (meeting[0], meeting[1] - 12), pinch)
        colour = _MARKED if name in gold else _SKIN
        shapes += _limb([(x, 106), knuckle], 16, colour) + _limb([knuckle, tip], 16, colour)
    tip = _between(_between((58, 126), (152, 140), joints["thumb"]), (meeting[0], meeting[1] + 8), pinch)
    knuckle = _between(_between((84, 154), (116, 148), joints["thumb"]), (78, 138), pinch)
    return shapes + _limb([(112, 172), knuckle, tip], 18, _MARKED if "thumb" in gold else _SKIN)


def _forearm(joints: Joints, marked: Collection[str]) -> str:
    """From above. `roll` is 0 with the palm down and 180 with it up; the palm is gold."""
    facing = -math.cos(math.radians(joints["roll"]))
    colour = _MARKED if facing > 0 else _SKIN
    hand = _limb([(112, 150), (70, 108)], 18, colour)
    for x, length in _FINGERS.values():
        hand += _limb([(x - 5, 100), (x - 5, 104 - length)], 16, colour)
        if facing <= 0:
            hand += f'<ellipse cx="{x - 5}" cy="{107 - length}" rx="5" ry="6" fill="#fff"/>'  # the nail
    hand += _shape("M116 190Q97 170 97 146V92H184V146Q184 170 164 190Z", colour)
    if facing > 0:
        hand += _line("M112 116Q142 128 172 112M118 134Q138 146 134 170", 2.5)
    width = math.copysign(max(abs(facing), 0.25), facing)  # edge on, a hand is still as thick as a finger
    hand = moved(hand, f"translate(140 0) scale({width:.2f} 1) translate(-140 0)")
    cuff = f'<rect x="108" y="186" width="64" height="40" rx="9" fill="{_SLEEVE}" {_EDGE}/>'
    return (
        hand
        + cuff
        + _line("M62 206Q62 186 92 182M218 206Q218 186 188 182M52 196L62 208L73 198M207 198L218 208L228 196")
    )


def _arm(joints: Joints, marked: Collection[str]) -> str:
    """A person from the side. `shoulder` is in degrees from hanging, `elbow` from straight."""
    shoulder = (100.0, 92.0)
    elbow = _onward(shoulder, 58, 90 - joints["shoulder"])
    direction = 90 - joints["shoulder"] - joints["elbow"]
    wrist, hand = _onward(elbow, 50, direction), _onward(elbow, 60, direction)
    head = _shape("M122 36L133 50L121 54Z", _SKIN) + _oval(100, 42, 25, 27, _SKIN) + _oval(112, 37, 1.5, 1.5, _INK)
    trunk = _shape("M72 226V100Q72 72 100 72Q128 72 128 100V226Z", _SLEEVE)
    return trunk + head + _limb([shoulder, elbow, wrist], 20, _MARKED) + _oval(*hand, 14, 14, _SKIN)


def _head(joints: Joints, marked: Collection[str]) -> str:
    """As in a mirror. `tilt` is in degrees to the right, and `nod` goes from up (-1) to down (1)."""
    features = _oval(122, 84, 3, 4, _INK) + _oval(158, 84, 3, 4, _INK) + _line("M140 92V106M124 120Q140 132 156 120")
    ears = _oval(92, 96, 8, 13, _SHADE) + _oval(188, 96, 8, 13, _SHADE)
    head = ears + _oval(140, 92, 48, 60, _SKIN) + moved(features, f"translate(0 {18 * joints['nod']:.1f})")
    body = _limb([(140, 140), (140, 184)], 32, _SKIN) + _shape("M52 226Q52 176 112 176H168Q228 176 228 226Z", _SLEEVE)
    return body + moved(head, f"rotate({joints['tilt']:.1f} 140 140)")


def _foot(joints: Joints, marked: Collection[str]) -> str:
    shoe = _shape("M92 140H136C150 164 196 166 208 182C214 194 204 198 196 198H92C84 180 88 160 92 140Z", _MARKED)
    leg = _limb([(116, 44), (112, 136)], 44, _SLEEVE)
    return _line("M50 204H240") + moved(shoe, f"rotate({-joints['lift']:.1f} 104 184)") + leg


def _hands(joints: Joints, marked: Collection[str]) -> str:
    """The hands that move, each on its own side, from open (0) to a fist (1)."""
    shapes = ""
    for side in marked:
        closed = joints[side]
        fist = {"wrist": 0, "index": 18 + 64 * closed, "others": 22 + 64 * closed, "thumb": -22 * closed}
        hand = moved(_hand(fist, ()), "translate(215 205) rotate(-90) scale(.72) translate(0 -118)")
        shapes += hand if side == "right" else mirrored(hand)
    return shapes


def _mouse(joints: Joints, marked: Collection[str]) -> str:
    shapes = _shape("M98 104V134Q98 180 140 180Q182 180 182 134V104Z", _PLAIN)
    for side, path, rays in (
        ("left", "M98 104Q98 54 140 54V104Z", "M96 62L84 50M112 48L106 32M86 80L70 75"),
        ("right", "M182 104Q182 54 140 54V104Z", "M184 62L196 50M168 48L174 32M194 80L210 75"),
    ):
        pressed = joints[side] > 0.5
        shapes += _shape(path, _MARKED if pressed else _PLAIN) + (_line(rays) if pressed else "")
    if joints["y"]:  # a still picture must tell the direction too
        shapes += moved(_ARROW, f"translate(226 117) rotate({math.copysign(90, joints['y'])})")
    return moved(shapes, f"translate({joints['x']:.1f} {joints['y']:.1f})")


def _switch(joints: Joints, marked: Collection[str]) -> str:
    button = _shape("M84 176V140Q84 116 140 116Q196 116 196 140V176Z", _MARKED) + _limb(
        [(140, 20), (140, 100)], 26, _SKIN
    )
    return moved(button, f"translate(0 {26 * joints['press']:.1f})") + _shape("M62 170H218V208H62Z", _SLEEVE)


def _mouth(joints: Joints, marked: Collection[str]) -> str:
    """A face at a tube. `air` goes from a sip (-1) to a puff (1), and the arrow travels with it."""
    air = joints["air"]
    face = _shape("M116 86L138 114L118 120Z", _SKIN) + _oval(70, 112, 56, 70, _SKIN) + _oval(98, 92, 3, 4, _INK)
    cheek = _oval(80, 136, 14 + 7 * air, 12 + 6 * air, _SHADE)
    arrow = moved(_ARROW, f"translate({200 + 24 * air:.1f} 104) scale({math.copysign(1, air)} 1)")
    return face + cheek + _limb([(120, 144), (262, 144)], 14, _MARKED) + (arrow if air else "")


def _dot(joints: Joints, marked: Collection[str]) -> str:
    """No part of the body: a ball that leaves its resting place."""
    x, y = 140 + 72 * joints["x"], 115 + 72 * joints["y"]
    return _oval(140, 115, 34, 34, _PLAIN) + _line(f"M140 115L{x:.1f} {y:.1f}", 6) + _oval(x, y, 26, 26, _MARKED)


@dataclass(frozen=True)
class Puppet:
    """`resting` holds the joints that are not 0 at rest. One that is `sided` is mirrored for the right side."""

    draw: Callable[[Joints, Collection[str]], str]
    resting: Joints = field(default_factory=dict)
    sided: bool = False


PUPPETS = {
    "dot": Puppet(_dot),
    "hand": Puppet(_hand, {"index": 18, "others": 22}, sided=True),
    "palm": Puppet(_palm, sided=True),
    "forearm": Puppet(_forearm, sided=True),
    "arm": Puppet(_arm, {"shoulder": 5, "elbow": 10}, sided=True),
    "head": Puppet(_head),
    "foot": Puppet(_foot, sided=True),
    "hands": Puppet(_hands),
    "mouse": Puppet(_mouse),
    "switch": Puppet(_switch),
    "mouth": Puppet(_mouth),
    "cross": Puppet(lambda joints, marked: _line("M140 70V170M90 120H190", 10)),
    "blank": Puppet(lambda joints, marked: ""),
}
