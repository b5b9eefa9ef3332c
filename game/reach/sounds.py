"""The sounds of `reach`: small, round and plucked."""

from assets import music
from streams.model import Floats

EFFECTS: dict[str, list[music.Note]] = {
    "ripen": [(0, 76, 0.12, "wood", 0.16, 5), (0.1, 84, 0.4, "bell", 0.12, 0)],
    "pick": [(0, 60, 0.07, "tone", 0.3, 12), (0.05, 79, 0.35, "pluck", 0.24, 0)],
    "home": [(0.07 * n, pitch, 0.45, "pluck", 0.17, 0) for n, pitch in enumerate((60, 67, 72))]
    + [(0.26, 91, 0.07, "tone", 0.07, 4), (0.36, 91, 0.09, "tone", 0.07, 5)],  # the chicks' thanks
    "try": [(0, 67, 0.25, "flute", 0.13, 0), (0.16, 72, 0.4, "flute", 0.13, 0)],
}
_STROLL = ((0, 0), (1, 12), (1.5, 7), (2, 0), (3, 12), (3.5, 7))
TUNES: dict[str, music.Tune] = {
    "meadow": (0.52, "pluck", (48, 41, 48, 43, 45, 41, 43, 48), (
        72, 76, 79, 0, 81, 0, 72, 0, 79, 76, 72, 76, 74, 0, 0, 0,
        72, 76, 81, 0, 84, 81, 0, 72, 79, 0, 74, 76, 72, 0, 0, 0)),
    "coast": (0.62, "wood", (48, 45, 41, 43, 48, 45, 43, 48), (
        79, 0, 76, 79, 81, 0, 76, 0, 72, 74, 72, 69, 74, 0, 0, 0,
        79, 0, 76, 79, 84, 0, 81, 0, 79, 74, 0, 76, 72, 0, 0, 0)),
    "mountains": (0.78, "flute", (45, 48, 41, 43, 45, 48, 43, 45), (
        76, 0, 81, 0, 79, 76, 0, 0, 72, 0, 69, 72, 74, 0, 0, 0,
        76, 0, 81, 84, 79, 0, 76, 0, 74, 0, 76, 67, 69, 0, 0, 0)),
}  # fmt: skip


def sound(name: str, step: int) -> Floats | None:
    """The samples of one of the game's effects."""
    return music.played(EFFECTS[name], step) if name in EFFECTS else None


def tune(landscape: str) -> Floats:
    """The loop of a landscape."""
    return music.looped(TUNES.get(landscape, TUNES["meadow"]), _STROLL, "pluck")
