"""Spectral arc length (SPARC): Balasubramanian, Melendez-Calderon, Roby-Brami and Burdet, 2015."""

import numpy as np

from streams.model import Floats


def sparc(speed: Floats, rate: float, padding: int = 4, cutoff: float = 10.0, threshold: float = 0.05) -> float | None:
    """Smoothness of an evenly sampled speed profile: negative, and nearer 0 when smoother. None without movement.

    The arc runs along the normalised spectrum up to `cutoff` Hz, as far as it still reaches `threshold`.
    """
    if len(speed) < 3 or not np.isfinite(speed).all() or not speed.any():
        return None
    size = 2 ** (int(np.ceil(np.log2(len(speed)))) + padding)
    spectrum = np.abs(np.fft.rfft(speed, size))
    spectrum = (spectrum / spectrum.max())[np.fft.rfftfreq(size, 1 / rate) <= cutoff]
    strong = np.flatnonzero(spectrum >= threshold)
    if len(strong) < 2:
        return None
    rises = np.diff(spectrum[strong[0] : strong[-1] + 1])
    return -float(np.hypot(1 / len(rises), rises).sum())
