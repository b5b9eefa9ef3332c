"""The singers' voices, and the hush behind them. An effect's `step` is its MIDI pitch."""

from functools import cache

import numpy as np

from assets import music
from streams.model import Floats

# Each voice is (seconds, loudness, semitones that it slides up into the note, depth of its warble in semitones).
VOICES = {
    "sing": (0.7, 0.3, 2.0, 0.22),
    "sing-long": (1.7, 0.3, 2.0, 0.3),
    "encore": (0.5, 0.27, 1.0, 0.15),
    "try": (0.25, 0.12, 3.0, 0.0),
    "peep": (0.12, 0.08, 1.0, 0.0),
}
WARBLE_HZ = 6.0
# Open fifths and no melody, so that the only tune is the patient's.
_OPEN_FIFTHS = ((0, 0), (1.5, 7), (3, 12))
_BASSES = {"meadow": (48, 48, 45, 43), "coast": (48, 43, 45, 43), "mountains": (45, 45, 48, 43)}


def sound(name: str, pitch: int) -> Floats | None:
    """The samples of one of the game's effects."""
    if name == "bloom":
        return music.played([(0.05, 96, 0.35, "bell", 0.05, 0)])
    if name in ("call", "hum"):
        return music.played([(0, pitch - 12, 0.5, "harp", 0.07 if name == "call" else 0.14, 0)])
    if name not in VOICES:
        return None
    whistle = _whistle(name, pitch)
    if name == "encore":
        under = music.played([(0, pitch - 12, 0.45, "harp", 0.14, 0)])
        whistle[: len(under)] += under
    return whistle


def hush(landscape: str) -> Floats:
    """The loop behind the singers."""
    basses = _BASSES.get(landscape, _BASSES["meadow"])
    return music.looped((1.0, "bell", basses, (0,) * 4 * len(basses)), _OPEN_FIFTHS)


@cache
def _course(name: str) -> tuple[Floats, Floats]:
    """A voice's phase at 1 Hz, and its loudness. They are the same at every pitch."""
    seconds, loudness, slide, warble = VOICES[name]
    times = np.arange(int(seconds * music.RATE)) / music.RATE
    bend = warble * np.minimum(times / 0.3, 1) * np.sin(2 * np.pi * WARBLE_HZ * times) - slide * np.exp(-times / 0.025)
    swell = np.minimum(times / 0.02, 1) * (1 - times / seconds) ** 0.8
    return 2 * np.pi * np.cumsum(2 ** (bend / 12)) / music.RATE, loudness * swell


def _whistle(name: str, pitch: int) -> Floats:
    phase, swell = _course(name)
    # A note is first made within a frame, and single precision is several times as fast.
    angle = (phase * 440 * 2 ** ((pitch - 69) / 12)).astype(np.float32)
    samples: Floats = swell * (np.sin(angle) + 0.18 * np.sin(2 * angle) + 0.05 * np.sin(3 * angle))
    return samples
