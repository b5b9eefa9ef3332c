"""The streams of a full set-up, for the benchmarks. Each sample holds its own index, so that a loss is plain."""

import threading
from dataclasses import replace
from typing import Self

import numpy as np

from streams import catalog, lsl
from streams.model import StreamSpec
from streams.outlet import Outlet

EEG = StreamSpec("eegoSports", "EEG", 2048, tuple(f"E{n}" for n in range(64)), ("microvolts",) * 64)
MYO = (catalog.MYO_EMG, catalog.MYO_ACCELEROMETER, catalog.MYO_GYROSCOPE, catalog.MYO_ORIENTATION)
FULL = (EEG, *MYO, catalog.LEAP)
LEAP_RATE = 110
PUSH_SECONDS = 0.01


class Load:
    """Opens the outlets at once; sends from a thread inside the `with` block, at `factor` times the usual rates."""

    def __init__(self, specs: tuple[StreamSpec, ...] = FULL, factor: int = 1) -> None:
        self.outlets = [Outlet(replace(spec, rate=spec.rate * factor)) for spec in specs]
        self.sent = {spec.name: 0 for spec in specs}
        self._factor = factor
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def close(self) -> None:
        """Withdraw the streams."""
        for outlet in self.outlets:
            outlet.close()

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stop.set()
        self._thread.join()

    def _run(self) -> None:
        start = lsl.now()
        while not self._stop.wait(PUSH_SECONDS):
            for outlet in self.outlets:
                spec = outlet.spec
                rate = spec.rate or LEAP_RATE * self._factor
                index = np.arange(self.sent[spec.name], int((lsl.now() - start) * rate))
                values = np.zeros((len(index), len(spec.labels)), spec.format)
                values[:, 0] = index
                outlet.push(values, start + index / rate)
                self.sent[spec.name] += len(index)
