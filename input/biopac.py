"""Biopac MP36 and its kin, through the vendor's mpdev library."""

import contextlib
import ctypes
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from input import vendor as vendor_library
from input.clock import SampleClock
from input.driver import Unit
from input.link import Link, Watchdog
from input.settings import Biopac
from streams import lsl
from streams.errors import WingbeatError
from streams.model import Floats, StreamSpec

_SUCCESS = 1
_LINKS = {"usb": 10, "udp": 11}
_REMEDIES = {
    2: "Install Biopac's USB driver.",
    3: "Close the other program that uses it.",
    4: "Check the settings `type`, `rate` and `channels`.",
    9: "Close the other program that uses it.",
    12: "Set `type` to the number that your mpdev.h gives for this unit.",
}


class Interleaved:
    """Values to whole samples: a read may end in the middle of one. Pure."""

    def __init__(self, channels: int) -> None:
        self._channels, self._rest = channels, np.empty(0)

    def feed(self, values: Floats) -> Floats:
        """The samples (n, channels) that `values` completes."""
        values = np.concatenate([self._rest, values])
        whole = len(values) - len(values) % self._channels
        self._rest = values[whole:]
        return values[:whole].reshape(-1, self._channels)


@contextlib.contextmanager
def _connected(settings: Biopac, folder: Path) -> Iterator[Callable[..., None]]:
    missing = f"Biopac's library is missing. Copy mpdev.dll and the files beside it into {folder} (Windows only)."
    library = vendor_library.load([folder / "mpdev.dll"], missing, stdcall=True)

    def call(name: str, *arguments: object) -> None:
        if not hasattr(library, name):
            raise WingbeatError(f"mpdev.dll lacks {name}. Use the one from Biopac's Hardware API 2.2.")
        if (result := getattr(library, name)(*arguments)) != _SUCCESS:
            remedy = _REMEDIES.get(result, "Plug the unit in and switch it on.")
            raise WingbeatError(f"{name} failed with code {result}. {remedy}")

    try:
        call("connectMPDev", settings.type, _LINKS[settings.link], b"auto")
        yield call
    finally:
        for name in ("stopAcquisition", "disconnectMPDev"):
            with contextlib.suppress(WingbeatError):
                call(name)


def find(settings: Biopac, vendor: Path) -> list[Unit]:
    """The unit, if it connects."""
    with _connected(settings, vendor):
        return [Unit("Biopac")]


def stream(settings: Biopac, link: Link) -> None:
    """Send `Biopac`, with the channels in the order of their numbers."""
    inputs = sorted(set(settings.channels))
    labels = vendor_library.labelled(settings.labels, (f"CH{number}" for number in inputs))
    spec = StreamSpec("Biopac", settings.signal, settings.rate, labels, (settings.unit,) * len(inputs))
    with _connected(settings, link.vendor) as call:
        call("setSampleRate", ctypes.c_double(1000 / settings.rate))
        call("setAcqChannels", (ctypes.c_int32 * 16)(*(number in inputs for number in range(1, 17))))
        call("startMPAcqDaemon")
        call("startAcquisition")
        buffer, received = np.empty(len(inputs) * max(1, settings.rate // 50)), ctypes.c_uint32()
        clock, samples = SampleClock(settings.rate), Interleaved(len(inputs))
        watchdog = Watchdog("Check its cable and its power.")
        while not link.done:
            call("receiveMPData", buffer.ctypes.data_as(ctypes.c_void_p), len(buffer), ctypes.byref(received))
            if len(rows := samples.feed(buffer[: received.value])):
                link.send(spec, (rows * settings.scale).astype(np.float32), clock.stamp(len(rows), lsl.now()))
            elif not received.value:
                link.stop.wait(0.005)
            watchdog.check(len(rows))
