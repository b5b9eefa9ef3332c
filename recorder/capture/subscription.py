"""An inlet for recording: it wants every sample, on the sender's own clock, and the offset to ours."""

import ctypes
import socket
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recorder.xdf.samples import DTYPES
from streams import lsl
from streams.inlet import OPEN_SECONDS, StreamLost
from streams.model import Floats, StreamSpec

BUFFER_SECONDS = 120  # how long a cut link or a stalled disk may last without loss
PULL_BYTES = 1 << 20
SAME_CLOCK_SECONDS = 0.05
_TEXTS_AT_ONCE = 256


class Subscription:
    """One connection to one run of a sender. It never reconnects, so a restarted sender gets its own header."""

    def __init__(self, info: Any, spec: StreamSpec) -> None:
        self.spec = spec
        self.lost = False
        self._same_host = spec.host == socket.gethostname()
        inlet = lsl.pylsl().StreamInlet
        try:
            self._inlet = inlet(info, BUFFER_SECONDS, recover=False, as_numpy=True)
            self._clock = inlet(info, 1, recover=False)  # apart, so that its probing can be ended
            self.xml: str = self._inlet.info(OPEN_SECONDS).as_xml()
            self._inlet.open_stream(OPEN_SECONDS)
        except RuntimeError as error:
            raise StreamLost(f"The stream {spec.name} does not answer. Check its device and the firewall.") from error
        self.capacity = _TEXTS_AT_ONCE
        if spec.format != "string":
            self.capacity = max(64, min(8192, PULL_BYTES // (4 * len(spec.labels))))
            self._times = np.full(self.capacity, np.nan)
            self._values = np.empty((self.capacity, len(spec.labels)), DTYPES[spec.format])
            self._error = ctypes.c_int()
            pointers = [ctypes.c_void_p(array.ctypes.data) for array in (self._values, self._times)]
            self._target = (*pointers, ctypes.c_size_t(self._values.size), ctypes.c_size_t(self.capacity))
            self._used = 0

    def pull(self, seconds: float) -> tuple[Floats, NDArray[Any]]:
        """What arrives within `seconds`, valid until the next pull. Sets `lost` when the sender has gone.

        Once a sender has gone, liblsl refuses to hand out what it still holds. So this waits inside liblsl, taking
        samples as they come, in place of sleeping and fetching them afterwards.
        """
        return self._pull_texts(seconds) if self.spec.format == "string" else self._pull_numbers(seconds)

    def offset(self, patience: float = 0.0) -> float | None:
        """Our clock less the sender's, or None while it is unknown: measuring takes over half a second."""
        if self._clock is None:
            return 0.0
        try:
            offset = float(self._clock.time_correction(patience))
        except RuntimeError:
            return None
        if self._same_host and abs(offset) < SAME_CLOCK_SECONDS:
            self._clock = None  # it is the same clock, and a measurement would only add noise
            return 0.0
        return offset

    def last_offset(self, stamp: float) -> float | None:
        """The offset for a recording so short that none is known yet. `stamp` is that of its last sample."""
        return 0.0 if self._same_host and abs(lsl.now() - stamp) < 5 else self.offset(1.0)

    def _pull_numbers(self, seconds: float) -> tuple[Floats, NDArray[Any]]:
        # pylsl's pull_chunk would discard the samples already copied when the sender goes in mid-pull.
        self._times[: self._used + 1] = np.nan
        inlet = self._inlet
        filled = inlet.do_pull_chunk(inlet.obj, *self._target, ctypes.c_double(seconds), ctypes.byref(self._error))
        self._used = filled // self._values.shape[1]
        if self._error.value:
            self.lost = True
            self._used = int(np.count_nonzero(~np.isnan(self._times)))
        return self._times[: self._used], self._values[: self._used]

    def _pull_texts(self, seconds: float) -> tuple[Floats, NDArray[Any]]:
        times, rows = [], []
        try:
            while len(times) < self.capacity:
                values, stamps = self._inlet.pull_chunk(0.0 if times else seconds, max_samples=1)
                if not len(stamps):
                    break
                times.append(stamps[0])
                rows.append(values[0])
        except RuntimeError:
            self.lost = True
        return np.array(times), np.array(rows, object).reshape(len(times), len(self.spec.labels))
