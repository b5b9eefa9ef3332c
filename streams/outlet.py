"""Publishing a stream."""

import threading
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from streams import lsl
from streams.errors import WingbeatError
from streams.model import StreamSpec, owned_id

BUFFER_SECONDS = 360  # what a receiver can still fetch after a cut link
TRIGGER_NAME = "WingbeatTrigger"


def is_trigger(name: str) -> bool:
    """Whether a receiver could take a stream of this name for the stimulator's trigger."""
    return name.partition("\0")[0].strip().casefold() == TRIGGER_NAME.casefold()  # liblsl ends a name at a NUL


class Outlet:
    """An LSL outlet with labels, units and a source id that stays the same from run to run.

    Every stream of Wingbeat's is opened here, so this is where the trigger's name is kept for its guard.
    """

    _guarded = False

    def __init__(self, spec: StreamSpec) -> None:
        if is_trigger(spec.name) and not self._guarded:
            raise WingbeatError(
                f"The stream {spec.name!r} is not sent: {TRIGGER_NAME} fires a stimulator, so only an armed trigger "
                "may publish it. Give the stream another name."
            )
        self.spec = spec
        self._pushing = threading.Lock()  # liblsl may give two threads that push at once the same sample's memory
        pylsl = lsl.pylsl()
        source_id = owned_id(spec.source_id or spec.name, lsl.owner())
        try:
            info = pylsl.StreamInfo(spec.name, spec.type, len(spec.labels), spec.rate, spec.format, source_id)
        except RuntimeError as error:
            raise WingbeatError(
                f"LSL refuses the stream {spec.name!r} at {spec.rate:g} Hz. Give it a name and a rate of 0 or more."
            ) from error
        channels = info.desc().append_child("channels")
        for index, label in enumerate(spec.labels):
            channel = channels.append_child("channel")
            channel.append_child_value("label", label)
            if spec.units:
                channel.append_child_value("unit", spec.units[index])
            if spec.kinds:
                channel.append_child_value("type", spec.kinds[index])
            if spec.factors:
                channel.append_child_value("scaling_factor", repr(spec.factors[index]))
        if spec.delay:
            info.desc().append_child("synchronization").append_child_value("offset_mean", repr(spec.delay))
        if spec.meta:
            acquisition = info.desc().append_child("acquisition")
            for key, value in spec.meta.items():
                acquisition.append_child_value(key, value)
        try:
            self._outlet: Any = pylsl.StreamOutlet(info, max_buffered=BUFFER_SECONDS)
        except RuntimeError as error:
            raise WingbeatError(
                f"The stream {spec.name} could not be opened. Close other LSL programs and run `wingbeat doctor`."
            ) from error
        self.uid: str = self._outlet.get_info().uid()

    def push(self, values: ArrayLike, times: Sequence[float] | Any) -> None:
        """Send numeric `values` (n, channels), each row with its own time on the LSL clock."""
        with self._pushing:
            if len(times) == 1:
                self._outlet.push_chunk(values, float(times[0]))
            elif len(times):
                if len(times) * len(self.spec.labels) != np.size(values):  # liblsl would read past the times' end
                    shape = np.shape(values)
                    raise ValueError(f"{len(times)} times do not fit {self.spec.name} values of shape {shape}")
                self._outlet.push_chunk(values, [float(time) for time in times])

    def push_one(self, sample: Sequence[Any], time: float | None = None) -> None:
        """Send one sample of any format, stamped `time` or now."""
        with self._pushing:
            self._outlet.push_sample(sample, lsl.now() if time is None else time)

    def has_listeners(self) -> bool:
        """Whether any inlet is subscribed."""
        return bool(self._outlet.have_consumers())

    def close(self) -> None:
        """Withdraw the stream. liblsl drops what it has not yet sent, so let the last sample leave first."""
        self._outlet = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
