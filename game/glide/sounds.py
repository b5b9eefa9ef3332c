"""The sound of `glide`: wind, chimes that rise with the ribbon, and slow tunes for a flute."""

import numpy as np

from assets import music
from streams.model import Floats

NOTES: dict[str, list[music.Note]] = {
    "soar": [(0.08 * n, pitch, 0.9, "harp", 0.15, 0) for n, pitch in enumerate((67, 72, 76, 79, 84))],
    "cheer": [(0, 72, 0.22, "flute", 0.11, 0), (0.16, 76, 0.4, "flute", 0.11, 0)],
}
TUNES: dict[str, music.Tune] = {
    "meadow": (0.75, "flute", (48, 43, 45, 41, 48, 43, 41, 48), (
        67, 0, 72, 0, 74, 0, 0, 79, 76, 0, 0, 72, 69, 0, 0, 0,
        72, 0, 76, 79, 81, 0, 79, 0, 72, 0, 74, 0, 72, 0, 0, 0)),
    "coast": (0.85, "flute", (41, 43, 45, 48, 41, 43, 48, 48), (
        81, 0, 0, 79, 74, 0, 0, 0, 76, 0, 72, 0, 67, 0, 0, 0,
        69, 0, 72, 0, 74, 0, 79, 0, 76, 0, 0, 74, 72, 0, 0, 0)),
    "mountains": (0.95, "flute", (45, 48, 41, 43, 45, 48, 43, 45), (
        76, 0, 0, 81, 79, 0, 0, 0, 72, 0, 69, 0, 74, 0, 0, 0,
        84, 0, 81, 0, 79, 0, 76, 0, 74, 0, 0, 67, 69, 0, 0, 0)),
}  # fmt: skip
RIPPLE = ((0, 0), (0.5, 7), (1, 12), (1.5, 19), (2, 24), (3, 19))


def effect(name: str, step: int) -> Floats | None:
    """A chime is `step` notes up the scale, over more than an octave."""
    if name == "chime":
        octave, note = divmod(step, len(music.SCALE))
        return music.played([(0, 72 + 12 * octave, 0.6, "bell", 0.17, 0)], note)
    if name == "gust":
        return _gust()
    return music.played(NOTES[name]) if name in NOTES else None


def tune(landscape: str) -> Floats:
    """The loop for a level's landscape."""
    return 0.8 * music.looped(TUNES.get(landscape, TUNES["meadow"]), RIPPLE)


def _gust() -> Floats:
    """Muffled noise that swells and fades."""
    count = int(0.9 * music.RATE)
    noise = np.convolve(np.random.default_rng(0).uniform(-1, 1, count), np.hanning(24), "same")
    return 0.12 * noise / np.abs(noise).max() * np.hanning(count)
