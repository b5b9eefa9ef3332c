"""The one place where a stream as sent becomes the stream as understood, live and from a file.

Understood means: distinct labels, voltages in microvolts, the rate that the stamps show, and a time for each sample.
`spec.assumed` says in sentences what was changed. Clocks are related beside this, since that takes the time of
arrival: `streams/stamps.py` has it live, and `clocks.py` finds it in a file.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from streams.foreign import roles, sizes
from streams.foreign.labels import labelled, listing
from streams.foreign.markers import is_marker_stream
from streams.foreign.timing import RateMeter, Respacer, Spreader
from streams.model import Floats, StreamSpec, Track
from streams.units import MICROVOLTS, is_unstated, microvolts_per

PIECE = 8192  # samples of a file that are taken at once
MEASURED_SECONDS = 60.0  # of a file, for its rate
_SENT_ON_CHANGE = ("pointer", "gesture")


class Interpreter:
    """Causal, and the same however the samples are cut. `spec` becomes a new object when a measurement changes it."""

    def __init__(self, sent: StreamSpec, rate: float = 0.0) -> None:
        """`rate` is for a stream whose true rate is already known."""
        self._sent, self._known_rate = labelled(sent), rate
        self._roles = roles.roles_of(self._sent)
        ours = bool(sent.owner) and "replayed" not in sent.meta  # our drivers stamp each sample, and state their rate
        signal = sent.format != "string" and not is_marker_stream(sent) and sent.type.casefold() not in _SENT_ON_CHANGE
        # Parsers of electrical signals count samples. The others go by the stamps, and need no rate.
        counted = any(role != roles.OTHER for role in self._roles)
        self._spreader = Spreader() if signal and not ours else None
        self._respacer = Respacer(sent.rate)
        self._meter = RateMeter(sent.rate) if self._spreader and counted and not rate else None
        self._unstated = [column for column, role in enumerate(self._roles) if self._lacks_unit(column, role)]
        self._sizer = sizes.EegScale(sent.rate, self._unstated) if self._unstated else None
        self._found = (sent.rate, 1.0, False)
        self._describe()

    def step(self, times: Floats, values: NDArray[Any]) -> tuple[Floats, NDArray[Any]]:
        """At least one live sample, as understood."""
        if self._spreader or self._sizer:
            times = self._timed(times)
            if self._sizer:
                self._sizer.add(values)
            self._revise(self._sizer.scale if self._sizer else 1.0)
        return times, self._scaled(values)

    def whole(self, times: Floats, values: NDArray[Any]) -> Track:
        """A recording. What live play finds out in its first seconds holds here from the first sample."""
        if self._spreader and len(times):
            times = np.concatenate([self._piece(times, first) for first in range(0, len(times), PIECE)])
        self._revise(sizes.eeg_scale(sizes.quiet_size(values, self._rate, self._unstated)) if self._sizer else 1.0)
        return Track(self.spec, times, self._scaled(values))

    @property
    def _rate(self) -> float:
        return self._meter.rate if self._meter else self._known_rate or self._sent.rate

    def _piece(self, times: Floats, first: int) -> Floats:
        settled = bool(self._rate) and first > MEASURED_SECONDS * self._rate
        return self._timed(times[first : first + PIECE], measure=not settled)

    def _timed(self, times: Floats, measure: bool = True) -> Floats:
        if not self._spreader:
            return times
        parts, done = [], 0
        if self._meter and measure:
            rate = self._meter.rate
            for row, new in self._meter.add(times):  # each sample is spread at the rate known when it came
                if row > done:
                    parts.append(self._spreader.step(self._respacer.step(times[done:row], rate), rate))
                done, rate = row, new
        rest = self._spreader.step(self._respacer.step(times[done:], self._rate), self._rate)
        return np.concatenate([*parts, rest]) if parts else rest

    def _scaled(self, values: NDArray[Any]) -> NDArray[Any]:
        return values if self._factors is None else values * self._factors

    def _lacks_unit(self, column: int, role: str) -> bool:
        spec = self._sent
        stated = spec.factors and spec.factors[column] != 1
        return role == roles.EEG and not stated and is_unstated(spec.units[column] if spec.units else "")

    def _revise(self, guess: float) -> None:
        found = (self._rate, guess, bool(self._spreader and self._spreader.used))
        if found != self._found:
            self._found = found
            self._describe()

    def _describe(self) -> None:
        sent, (rate, guess, spread) = self._sent, self._found
        scales, units = self._scales(guess)
        assumed = [*sent.assumed, *self._about_channels(), *self._about_units(scales, guess)]
        if rate != sent.rate:
            stated = f"{sent.rate:g} Hz" if sent.rate else "no rate"
            assumed.append(f"Its header states {stated}, but its time stamps show {rate:g} Hz, which is used.")
        if spread:
            assumed.append("The samples of each chunk share one time stamp, so they are spread over the chunk.")
        changed = any(scale != 1 for scale in scales)
        self._factors = np.array(scales, np.float64 if sent.format == "double64" else np.float32) if changed else None
        form = "float32" if changed and "int" in sent.format else sent.format
        self.spec = replace(sent, rate=rate, units=units, format=form, factors=(), scales=scales)
        self.spec = replace(self.spec, guessed=bool(self._unstated), assumed=tuple(assumed))

    def _scales(self, guess: float) -> tuple[tuple[float, ...], tuple[str, ...]]:
        """What each channel is multiplied by, and its unit then. No scales for a stream that holds no voltages."""
        sent = self._sent
        if all(role == roles.OTHER for role in self._roles):
            return (), sent.units
        scales, units = list(sent.factors or [1.0] * len(sent.labels)), list(sent.units or [""] * len(sent.labels))
        for column, role in enumerate(self._roles):
            size = guess if column in self._unstated else microvolts_per(units[column])
            if role == roles.TRIGGER:
                scales[column] = 1.0
            elif size and role != roles.OTHER:
                scales[column] *= size
                units[column] = units[column] if microvolts_per(units[column]) == 1 else MICROVOLTS
        return tuple(scales), tuple(units) if any(units) else ()

    def _about_channels(self) -> list[str]:
        sent, found = self._sent, [role for role in (roles.EEG, roles.EMG) if role in self._roles]
        if not found or sent.owner:
            return []
        said = []
        if sent.type.upper() not in found:
            said.append(f"Its type is {sent.type or 'blank'}, but its labels show {' and '.join(found)}.")
        if others := [label for label, role in zip(sent.labels, self._roles, strict=True) if role not in found]:
            said.append(f"Not taken as {' or '.join(found)}: {listing(others)}.")
        return said

    def _about_units(self, scales: tuple[float, ...], guess: float) -> list[str]:
        said = []
        if self._unstated:
            name = next(name for _, scale, name in sizes.EEG_UNITS if scale == guess)
            said.append(f"It states no unit. By its size, the EEG is taken to be in {name}.")
        stated = {scale for column, scale in enumerate(scales) if scale != 1 and column not in self._unstated}
        if stated:
            factors = listing([f"{scale:g}" for scale in sorted(stated)])
            said.append(f"By the unit and scaling in its header, its values are multiplied by {factors}.")
        return said


def understood(track: Track, rate: float = 0.0) -> Track:
    """A recorded stream as understood, at its true `rate` if that is known."""
    return Interpreter(track.spec, rate).whole(track.times, track.values)
