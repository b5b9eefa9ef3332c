"""An inlet for recording: it wants every sample, on the sender's own clock, and the offset to ours."""

import contextlib
import ctypes
import re
import socket
from typing import Any
from uuid import uuid4

import numpy as np
from numpy.typing import NDArray

from recorder.capture.batching import Batching
from recorder.xdf.samples import DTYPES
from streams import lsl
from streams.header import xml_of
from streams.inlet import OPEN_SECONDS, StreamLost
from streams.model import Floats, StreamSpec

BUFFER_SECONDS = 120  # how long a cut link or a stalled disk may last without loss
PULL_BYTES = 1 << 20
SAME_CLOCK_SECONDS = 0.05
LOOPBACK_SECONDS = 0.5
_TEXTS_AT_ONCE = 64


def _lasting_inlet(info: Any) -> Any | None:
    """An inlet that keeps its samples when the sender goes; None if the sender is not on this computer.

    Without recovery, an inlet refuses to hand out what it still holds once its sender has gone. With recovery, it
    moves on unannounced to any sender with the same source id, whose channels and clock may differ. One that recovers
    toward an id that nobody has does neither. That takes an edited copy of the handle, and liblsl does not tell a
    sender's address, so it works for loopback only.
    """
    pylsl, xml = lsl.pylsl(), xml_of(info)
    for tag, value in (("source_id", f"only-{uuid4()}"), ("v4address", "127.0.0.1")):
        xml = re.sub(rf"(?s)<{tag}\s*/>|<{tag}>.*?</{tag}>", f"<{tag}>{value}</{tag}>", xml, count=1)
    try:
        from_xml = pylsl.lib.lib.lsl_streaminfo_from_xml  # in liblsl's C interface, but not wrapped by pylsl
        from_xml.argtypes, from_xml.restype = [ctypes.c_char_p], ctypes.c_void_p
        copy = pylsl.StreamInfo(handle=from_xml(xml.encode()))
        inlet = pylsl.StreamInlet(copy, BUFFER_SECONDS, recover=True, as_numpy=True)
        return inlet if inlet.info(LOOPBACK_SECONDS).uid() == info.uid() else None
    except (RuntimeError, AttributeError):
        return None


class Subscription:
    """One connection to one run of a sender. `local` is whether it runs over loopback, and so cannot break."""

    def __init__(self, info: Any, spec: StreamSpec) -> None:
        self.spec = spec
        self._same_host = spec.host == socket.gethostname()
        self._batching = Batching()
        inlet = lsl.pylsl().StreamInlet
        try:
            lasting = _lasting_inlet(info) if self._same_host else None
            self.local = lasting is not None
            self._inlet: Any = lasting or inlet(info, BUFFER_SECONDS, recover=False, as_numpy=True)
            self._clock = inlet(info, 1, recover=False)  # apart, so that its probing can be ended
            self.xml: str = xml_of(self._inlet.info(OPEN_SECONDS))
            port = re.search(r"<v4data_port>(\d+)<", self.xml) if self.local else None
            with self._batching.adopting(int(port[1])) if port else contextlib.nullcontext():
                self._inlet.open_stream(OPEN_SECONDS)
        except (RuntimeError, UnicodeDecodeError) as error:
            raise StreamLost(f"The stream {spec.name} does not answer. Check its device and the firewall.") from error
        self.capacity = _TEXTS_AT_ONCE
        if spec.format != "string":
            self.capacity = max(64, min(4096, PULL_BYTES // (4 * len(spec.labels))))
            self._times = np.empty(self.capacity)
            self._values = np.empty((self.capacity, len(spec.labels)), DTYPES[spec.format])
            self._error = ctypes.c_int()
            self._arguments = (
                *(ctypes.c_void_p(array.ctypes.data) for array in (self._values, self._times)),
                *(ctypes.c_size_t(array.size) for array in (self._values, self._times)),
                ctypes.c_double(0.0),
                ctypes.byref(self._error),
            )

    def pull(self) -> tuple[Floats, NDArray[Any]]:
        """Up to `capacity` waiting samples, valid until the next pull. Strings stay the bytes that were sent."""
        if self.spec.format == "string":
            with contextlib.suppress(RuntimeError):
                values, times = self._inlet.pull_chunk(0.0, self.capacity)
                return times, values
        else:
            # What pull_chunk does, without building its arguments anew ten times a second.
            count = self._inlet.do_pull_chunk(self._inlet.obj, *self._arguments) // self._values.shape[1]
            if not self._error.value:
                return self._times[:count], self._values[:count]
        raise StreamLost(f"The stream {self.spec.name} has stopped. Check its device.")

    def gather(self, count: int) -> None:
        """Let up to this many samples wait outside liblsl, where a pull does not see them. 0 lets them all in."""
        if self.spec.format != "string":
            self._batching.gather(count * (1 + self._values[0].nbytes))  # the least that a sample takes on the wire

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
        return 0.0 if self._same_host and abs(lsl.now() - stamp) < BUFFER_SECONDS else self.offset(1.0)

    def close(self) -> None:
        """Unsubscribe. This can take half a second."""
        self._batching.close()
        self._inlet = self._clock = None
