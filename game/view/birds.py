"""The birds that a patient can fly: the shapes of `bird.svg` in other feathers, each with a mark of its own."""

from dataclasses import dataclass

FIRST_BIRD = "pip"
_WING = '<g id="wing"'  # a mark lies on the body, under the near wing


@dataclass(frozen=True)
class Plumage:
    """Colours as SVG writes them. `mark` is drawn on top, so that no bird differs by colour alone."""

    body: str
    light: str
    dark: str
    wing: str
    belly: str
    mark: str = ""


def _shape(colour: str, outline: str) -> str:
    return f'<path d="{outline}" fill="{colour}" stroke-width="2.6"/>'


def _spots(colour: str, radius: float, *places: tuple[int, int]) -> str:
    return "".join(f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{colour}" stroke="none"/>' for x, y in places)


_SCARF = _shape("#f0524f", "M72 56Q92 78 123 70L120 80Q104 86 92 82L88 100L76 96L82 77Q72 72 67 64Z")
_STRAW_HAT = _shape("#ffe08a", "M84 26Q84 8 100 9Q114 11 114 28Z") + _shape("#fc5", "M70 26Q98 18 128 32Q98 36 70 26Z")
_SAILOR = _shape("#ffffff", "M80 28L76 12Q100 4 120 17L115 33Q98 25 80 28Z") + _spots("#2f7fd6", 3.5, (98, 18))
_DAISY = _spots("#ffffff", 5.5, (84, 27), (92, 33), (89, 42), (79, 42), (76, 33)) + _spots("#f7a81b", 4.5, (84, 35))
_BOBBLE = (
    _shape("#f0524f", "M78 31Q80 10 100 11Q116 14 117 34Z")
    + _shape("#ffffff", "M76 26Q98 20 119 30L118 37Q98 29 76 34Z")
    + '<circle cx="96" cy="10" r="5.5" fill="#fff" stroke-width="2.6"/>'
)
_GLASSES = '<circle cx="106" cy="46" r="13.5" fill="none" stroke-width="3.4"/><path d="M92 44L74 40" fill="none"/>'
_BOW = _shape("#ffd447", "M106 82L94 73V92ZM106 82L119 73V91Z")
_LEAF = _shape("#7ccb6b", "M92 30Q70 30 66 10Q88 8 92 30Z")
_FRECKLES = _spots("#1c2340", 2.2, (94, 80), (104, 74), (106, 85), (114, 76), (86, 89), (97, 90))
_BANDANA = _shape("#ffd447", "M72 36Q92 24 116 32L112 26Q92 18 76 29L62 22L63 33L58 42Z")
_BEADS = _spots("#ffd447", 4, (88, 72), (95, 77), (103, 79), (111, 78), (118, 74))
_CROWN = _shape("#ffd447", "M84 29L80 9L92 17L101 6L107 19L119 13L113 33Q98 25 84 29Z")

PLUMAGES = {
    FIRST_BIRD: Plumage("#ff6f52", "#ff8f6b", "#c93f3c", "#1f9aa6", "#fff1d2"),
    "sunny": Plumage("#ffd23f", "#ffe58a", "#d99a12", "#58a84e", "#fffbe0", _STRAW_HAT),
    "fern": Plumage("#5fbf62", "#97dc86", "#2f8749", "#f2a33c", "#f4ffd6", _LEAF),
    "finn": Plumage("#f4f7fb", "#c9d8ea", "#7c90ad", "#3f7fc9", "#ffffff", _SAILOR),
    "lila": Plumage("#b48be8", "#d3b8f7", "#7a55b8", "#f078ae", "#fdf0ff", _DAISY),
    "otto": Plumage("#b98558", "#dab085", "#7d5436", "#6d7fa8", "#fff1d2", _GLASSES),
    "kiki": Plumage("#2fb4e0", "#7ad6f2", "#1877a8", "#1f5fb8", "#ffb873", _BOW),
    "maple": Plumage("#f2923a", "#ffbd75", "#b85c1c", "#b8402f", "#fff1d2", _FRECKLES),
    "zara": Plumage("#35c4b0", "#84e4d2", "#178a80", "#e8604c", "#fff6dc", _BEADS),
    "rio": Plumage("#ee4356", "#ffc83d", "#b02440", "#2f7fd6", "#ffe9c4", _BANDANA),
    "yuki": Plumage("#e3f0ff", "#ffffff", "#93aed6", "#8f9fe0", "#ffffff", _BOBBLE),
    "rosa": Plumage("#ff9cc2", "#ffc9dd", "#d45a8e", "#8a6fd6", "#fff6f8", _SCARF),
    "goldie": Plumage("#ffbe2e", "#fff0a8", "#d9820f", "#f0623c", "#fffbe8", _CROWN),
}


def dressed(shapes: str, name: str) -> str:
    """The shapes of `bird.svg` as this bird."""
    old, new = PLUMAGES[FIRST_BIRD], PLUMAGES[name]
    if new is old:
        return shapes
    for before, after in (
        (old.body, new.body), (old.light, new.light), ("#ffb59b", new.light), (old.dark, new.dark),
        (old.wing, new.wing), (old.belly, new.belly),
    ):  # fmt: skip
        shapes = shapes.replace(before, after)
    return shapes.replace(_WING, new.mark + _WING)
