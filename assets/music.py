"""The game's sounds and tunes, written as notes and made into samples between -1 and 1."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

RATE = 22050
SCALE = (0, 2, 4, 7, 9)  # pentatonic, and every tune is in C or A minor, so no effect clashes with the music
# Each voice is its partials: (multiple of the pitch, loudness, speed of decay).
VOICES = {
    "bell": ((1, 1.0, 5), (2, 0.3, 8), (4.2, 0.1, 14)),
    "wood": ((1, 1.0, 6), (4, 0.22, 22)),
    "harp": ((1, 1.0, 4), (2, 0.4, 6), (3, 0.16, 9)),
    "flute": ((1, 1.0, 1.6), (2, 0.22, 2.4), (3, 0.07, 3)),
    "pluck": ((1, 1.0, 7), (2, 0.5, 9), (3, 0.3, 14), (5, 0.08, 20)),
    "tone": ((1, 1.0, 1), (2, 0.1, 2)),
}
# Each note is (start, MIDI pitch, seconds, voice, loudness, semitones of glide).
Note = tuple[float, int, float, str, float, int]
EFFECTS: dict[str, list[Note]] = {
    "up": [(0, 72, 0.16, "tone", 0.2, 7)],
    "down": [(0, 72, 0.16, "tone", 0.2, -5)],
    "flutter": [(0, 72, 0.07, "wood", 0.1, 2), (0.07, 74, 0.07, "wood", 0.08, 2)],
    "shoot": [(0, 91, 0.09, "tone", 0.14, -7), (0.07, 93, 0.13, "tone", 0.14, -12)],
    "coin": [(0, 79, 0.2, "bell", 0.22, 0), (0.07, 84, 0.55, "bell", 0.26, 0)],
    "miss": [(0, 57, 0.25, "wood", 0.18, -2)],
    "hit": [(0, 55, 0.12, "wood", 0.35, 14), (0.07, 76, 0.25, "harp", 0.2, 0)],
    "bump": [(0, 52, 0.28, "harp", 0.36, -7), (0.12, 50, 0.25, "wood", 0.2, -4)],
    "go": [(0, 76, 0.5, "bell", 0.28, 0)],
    "beep": [(0, 83, 0.2, "tone", 0.3, 0)],
    "move": [(0, 72, 0.09, "wood", 0.2, 0)],
    "select": [(0, 72, 0.15, "wood", 0.26, 0), (0.08, 79, 0.3, "wood", 0.26, 0)],
    "pause": [(0, 76, 0.3, "harp", 0.2, 0), (0.14, 69, 0.5, "harp", 0.2, 0)],
    "star": [(0.06 * n, pitch, 0.6, "bell", 0.17, 0) for n, pitch in enumerate((84, 88, 91))],
    "fanfare": [(0.13 * n, pitch, 0.5, "harp", 0.2, 0) for n, pitch in enumerate((60, 64, 67, 72, 67))]
    + [(0.7, pitch, 1.4, "bell", 0.13, 0) for pitch in (60, 72, 76, 79)],
}
# Each tune is (seconds a beat, voice, a bass note a bar, four beats a bar of melody in which 0 is a rest).
Tune = tuple[float, str, Sequence[int], Sequence[int]]
BROKEN_CHORD = ((0, 0), (1, 7), (2, 12), (2.5, 19), (3, 7))  # (beat of the bar, semitones over the bass)
TUNES = {
    "meadow": (0.6, "wood", (48, 45, 41, 43, 48, 45, 43, 48), (
        76, 0, 79, 76, 72, 0, 69, 72, 69, 72, 74, 0, 74, 76, 74, 0,
        76, 79, 81, 79, 76, 0, 72, 76, 74, 0, 67, 74, 72, 0, 0, 0)),
    "coast": (0.7, "harp", (41, 48, 43, 45, 41, 48, 43, 48), (
        69, 72, 0, 74, 76, 0, 0, 67, 74, 0, 79, 74, 76, 0, 0, 0,
        81, 0, 79, 72, 76, 0, 67, 0, 69, 67, 0, 74, 72, 0, 0, 0)),
    "mountains": (0.8, "bell", (45, 41, 48, 43, 45, 41, 43, 45), (
        69, 0, 76, 0, 81, 0, 79, 72, 76, 0, 0, 79, 74, 0, 0, 0,
        72, 76, 81, 0, 84, 0, 81, 0, 79, 74, 0, 67, 69, 0, 0, 0)),
}  # fmt: skip
# The further places vary a tune: (its name, seconds a beat, voice, semitones). A fourth or fifth keeps to the effects.
VARIATIONS = {
    "forest": ("mountains", 0.65, "wood", -5), "lavender": ("meadow", 0.75, "harp", 0),
    "lake": ("coast", 0.85, "bell", 0), "autumn": ("mountains", 0.75, "harp", 0),
    "desert": ("mountains", 0.7, "harp", -5), "jungle": ("coast", 0.5, "wood", -5),
    "snow": ("meadow", 0.8, "bell", 5), "blossom": ("coast", 0.75, "harp", 5),
    "clouds": ("coast", 0.9, "bell", 5), "festival": ("meadow", 0.48, "bell", 0),
}  # fmt: skip


@lru_cache(maxsize=128)
def _note(pitch: float, seconds: float, voice: str, glide: float = 0) -> np.ndarray:
    share = np.linspace(0, 1, int(seconds * RATE))
    angle = 2 * np.pi * np.cumsum(440 * 2 ** ((pitch - 69 + glide * share) / 12)) / RATE
    wave = sum(loud * np.sin(times * angle) * np.exp(-decay * share) for times, loud, decay in VOICES[voice])
    return wave * np.minimum(share * seconds / 0.006, 1) * np.minimum((1 - share) * 5, 1)  # no click at either end


def effect(name: str, step: int = 0) -> np.ndarray:
    """A short sound, `step` notes of the scale higher."""
    return played(EFFECTS[name], step)


def played(notes: Sequence[Note], step: int = 0) -> np.ndarray:
    """The samples of these notes, `step` notes of the scale higher."""
    samples = np.zeros(int(max(note[0] + note[2] for note in notes) * RATE) + 2)
    for start, pitch, seconds, voice, loud, glide in notes:
        wave, at = _note(pitch + SCALE[step % len(SCALE)], seconds, voice, glide), int(start * RATE)
        samples[at : at + len(wave)] += loud * wave
    return samples


def tune(landscape: str) -> np.ndarray:
    """The quiet loop of a landscape."""
    if landscape not in VARIATIONS:
        return looped(TUNES.get(landscape, TUNES["meadow"]))
    theme, beat, voice, shift = VARIATIONS[landscape]
    _, _, basses, melody = TUNES[theme]
    return looped((beat, voice, tuple(bass + shift for bass in basses), tuple(p and p + shift for p in melody)))


def looped(written: Tune, chord: Sequence[tuple[float, int]] = BROKEN_CHORD, under: str = "harp") -> np.ndarray:
    """A tune over a chord in the voice `under`. What rings past its end is folded onto its start."""
    beat, voice, basses, melody = written
    notes = [(float(at), pitch, voice, 0.07) for at, pitch in enumerate(melody) if pitch]
    for bar, bass in enumerate(basses):
        notes += [(bar * 4 + at, bass + up, under, 0.04) for at, up in chord]
    samples = np.zeros(int(len(melody) * beat * RATE))
    for start, pitch, played_by, loud in notes:
        wave = _note(pitch, 3 * beat, played_by)
        samples[(int(start * beat * RATE) + np.arange(len(wave))) % len(samples)] += loud * wave
    return samples + 0.25 * np.roll(samples, int(0.75 * beat * RATE))  # an echo
