"""How good each electrode's contact is, from a few seconds at rest."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from parsers.eeg import montage
from parsers.eeg.frontend import FLAT, RATE, check_rate
from streams.model import Track
from streams.units import MICROVOLTS_PER_VOLT, VOLTS_BELOW

State = Literal["good", "flat", "mains", "noisy"]
SECONDS = 4.0
MIN_MICROVOLTS, MAX_MICROVOLTS, MAX_MAINS_MICROVOLTS = 0.3, 100.0, 100.0
ADVICE: dict[State, str] = {
    "good": "",
    "flat": "No signal. Check its wire and plug.",
    "mains": "Hum from the mains. Add gel or saline, and move away from chargers.",
    "noisy": "Poor contact. Part the hair, add gel or saline, and relax the jaw.",
}


@dataclass(frozen=True)
class Electrode:
    """`microvolts` is the RMS from 2 to 40 Hz; `place` is in 10-10 steps from Cz, to the right and to the front."""

    label: str
    state: State
    microvolts: float
    place: tuple[int, int] | None

    @property
    def advice(self) -> str:
        """What to do about it."""
        return ADVICE[self.state]


def inspect(track: Track) -> list[Electrode]:
    """Each EEG channel over the last seconds; empty until there are two. One blink does not fail an electrode."""
    from scipy.signal import welch

    rate = track.spec.rate
    check_rate(rate)
    labels = montage.scalp(track.spec)
    values = track.values[-round(SECONDS * rate) :, track.spec.columns(labels)].astype(float)
    if len(values) < 2 * rate or not labels:
        return []
    missing = ~np.isfinite(values).all(axis=0)
    values[:, missing] = 0
    frequencies, power = welch(values, rate, nperseg=round(rate), axis=0, detrend="linear", average="median")
    size = np.sqrt(power[(frequencies >= 2) & (frequencies <= 40)].sum(axis=0))
    hum = np.sqrt(power[np.minimum(abs(frequencies - 50), abs(frequencies - 60)) <= 1.5].sum(axis=0))
    scale = MICROVOLTS_PER_VOLT if size.max() < VOLTS_BELOW else 1.0
    size, hum = size * scale, hum * scale
    flat = (size < MIN_MICROVOLTS) | (np.ptp(values[-round(2 * rate * FLAT / RATE) :], axis=0) == 0)
    usual = float(np.median(size[~flat])) if (~flat).any() else 0.0
    noisy = size > min(MAX_MICROVOLTS, max(5 * usual, MAX_MICROVOLTS / 2))
    states: list[State] = [
        "flat" if flat[i] else "mains" if hum[i] > MAX_MAINS_MICROVOLTS else "noisy" if noisy[i] else "good"
        for i in range(len(labels))
    ]
    return [
        Electrode(label, state, round(float(microvolts), 1), montage.position(label))
        for label, state, microvolts in zip(labels, states, size, strict=True)
    ]
