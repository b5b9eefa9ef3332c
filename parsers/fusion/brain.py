"""The quality of an EEG source."""

from collections import deque

import numpy as np

from parsers.fusion.gauge import Faults, Gauge, Moment
from parsers.fusion.settings import FusionSettings
from streams.model import Floats
from streams.units import MICROVOLTS_IN as MICROVOLTS_IN
from streams.units import microvolts_per
from streams.vocabulary import Action

USUAL_SECONDS = 60  # over which the usual range of the band power is learned


class BrainGauge(Gauge):
    """Each measure is the median over the calibrated channels, so that a blink at two of them is no fault."""

    def __init__(self, settings: FusionSettings) -> None:
        super().__init__(settings, settings.brain)
        steps = max(2, round(settings.brain.window_seconds / settings.step_seconds))
        self._powers: deque[float] = deque(maxlen=steps)  # logarithms
        self._means: deque[float] = deque(maxlen=steps)
        self._ranges: deque[float] = deque(maxlen=round(USUAL_SECONDS / settings.step_seconds))
        self._band_flat = False

    def observe(self, times: Floats, values: Floats, actions: list[Action]) -> None:
        super().observe(times, values[:, self.columns], actions)  # the rest of a large cap is never looked at

    def window(self, moment: Moment, seconds: float) -> Floats:
        return self.samples.between(moment.stop - seconds, moment.stop)[1]

    def death(self, moment: Moment) -> str:
        flat = self._band_flat or self.flat(moment, self.settings.dead_seconds)
        return super().death(moment) or ("flat" if flat else "")

    def absence(self, moment: Moment) -> str:
        return super().absence(moment) and "no signal"

    def faults(self, moment: Moment, actions: list[Action], in_use: bool) -> Faults:
        brain, faults = self.settings.brain, super().faults(moment, actions, in_use)
        values = self.window(moment, 1.0)
        values = values[:, np.isfinite(values).all(axis=0)]
        self._band_flat = False
        if not self.spec or not values.size or len(values) < max(16, self.spec.rate / 2):
            return faults
        unit = self.spec.units[self.columns[0]] if self.spec.units else ""
        values = (values - values.mean(axis=0)) * (microvolts_per(unit) or 1)  # headsets add a large offset
        size, band = np.abs(values), self._band_rms(values, self.spec.rate or len(values))
        self._means.append(float(np.median(size.mean(axis=0))))
        self._powers.append(float(np.log(band + 1e-12)))
        if len(self._powers) == self._powers.maxlen:
            span = max(self._powers) - min(self._powers)
            self._band_flat = bool(self._ranges) and span < brain.flat_share * float(np.median(self._ranges))
            if not self._band_flat:
                self._ranges.append(span)
        found = {
            "band power out of range": not brain.band_microvolts[0] <= band <= brain.band_microvolts[1],
            "amplitude over the limit": np.median(size.max(axis=0)) > brain.limit_microvolts,
            "amplitude near the limit": np.mean(self._means) > brain.mean_share * brain.limit_microvolts,
        }
        return faults | {name: brain.fault_rate * moment.seconds for name, present in found.items() if present}

    def _band_rms(self, values: Floats, rate: float) -> float:
        taper, (low, high) = np.hanning(len(values)), self.settings.brain.band_hz
        hertz = np.fft.rfftfreq(len(values), 1 / rate)
        spectrum = np.fft.rfft(values * taper[:, None], axis=0)[(hertz >= low) & (hertz <= high)]
        return float(np.sqrt(2 * np.median((np.abs(spectrum) ** 2).sum(axis=0)) / (len(values) * (taper @ taper))))
