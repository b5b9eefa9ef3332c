"""The sound of `carry`: plucked strings, notes that climb along the way, and chicks."""

from assets import music
from streams.model import Floats


def _cheeps(start: float, *pitches: int) -> list[music.Note]:
    return [(start + 0.12 * n, pitch, 0.08, "tone", 0.1, 5) for n, pitch in enumerate(pitches)]


NOTES: dict[str, list[music.Note]] = {
    "offer": [(0, 60, 0.12, "wood", 0.26, 12), (0.1, 79, 0.3, "pluck", 0.15, 0)],
    "nudge": [(0, 67, 0.15, "pluck", 0.14, 0), (0.1, 69, 0.25, "pluck", 0.14, 0)],
    "grip": [(0, 55, 0.1, "wood", 0.3, 5), (0.05, 67, 0.3, "pluck", 0.18, 0)],
    "onward": [(0, 72, 0.3, "pluck", 0.12, 0)],
    "call": [(0, 84, 0.6, "bell", 0.22, 0), *_cheeps(0.1, 91, 91, 93)],
    "deliver": [(0, 84, 0.3, "tone", 0.07, -12), (0.32, 60, 0.5, "pluck", 0.2, 0), (0.4, 67, 0.5, "pluck", 0.17, 0),
                (0.48, 72, 0.8, "bell", 0.2, 0), *_cheeps(0.6, 88, 91, 88, 93)],
    "float": [(0.16 * n, pitch, 0.4, "harp", 0.08, 0) for n, pitch in enumerate((76, 72, 74))],
}  # fmt: skip
TUNES: dict[str, music.Tune] = {
    "meadow": (0.5, "pluck", (48, 48, 41, 43, 48, 45, 43, 48), (
        72, 74, 76, 0, 79, 76, 72, 0, 69, 72, 69, 0, 67, 0, 74, 0,
        76, 74, 72, 0, 81, 79, 76, 0, 74, 76, 74, 67, 72, 0, 0, 0)),
    "coast": (0.44, "wood", (48, 43, 48, 41, 48, 43, 41, 48), (
        79, 0, 76, 79, 74, 0, 67, 0, 72, 76, 79, 84, 81, 0, 0, 0,
        79, 81, 79, 76, 74, 0, 79, 0, 69, 72, 74, 0, 72, 0, 0, 0)),
    "mountains": (0.72, "pluck", (45, 45, 41, 48, 43, 41, 43, 45), (
        69, 0, 72, 74, 76, 0, 0, 0, 72, 0, 69, 0, 67, 0, 0, 0,
        74, 0, 76, 79, 81, 0, 72, 0, 74, 0, 67, 0, 69, 0, 0, 0)),
}  # fmt: skip
ROCKING = ((0, 0), (1, 19), (2, 7), (3, 19))


def effect(name: str, step: int) -> Floats | None:
    """The samples of one of `NOTES`."""
    return music.played(NOTES[name], step) if name in NOTES else None


def tune(landscape: str) -> Floats:
    """The loop for a level's landscape."""
    return music.looped(TUNES.get(landscape, TUNES["meadow"]), ROCKING, "wood")
