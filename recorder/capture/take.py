"""One stream's way into the file, in a thread of its own so that no stream waits for another."""

import contextlib
import threading
import time
from collections import deque
from dataclasses import dataclass
from typing import Any, Literal

from recorder.capture.sink import GaveUp, Sink
from recorder.capture.subscription import Subscription
from streams import lsl
from streams.inlet import StreamLost
from streams.model import StreamSpec

FLUSH_SECONDS = 0.1
OFFSET_SECONDS = 5.0
RATE_CHUNKS = 50  # the true rate is that of the last five seconds or so
SILENT_SECONDS = 2.0
LAST_PULLS = 1000  # bounds the final drain, should a sender be faster than the disk

State = Literal["opening", "live", "ended", "unreachable"]


@dataclass(frozen=True)
class StreamStatus:
    """How one stream is doing. `rate` is measured from its recent stamps, in Hz; 0 while it is silent."""

    uid: str
    spec: StreamSpec
    state: State
    samples: int
    rate: float


class Take:
    """Records one run of one sender, until it goes or `stopping` is set."""

    def __init__(self, info: Any, spec: StreamSpec, sink: Sink, stopping: threading.Event) -> None:
        self.uid: str = info.uid()
        self.spec = spec
        self.state: State = "opening"
        self._sink, self._stopping = sink, stopping
        self._samples = 0
        self._recent: deque[tuple[int, float]] = deque(maxlen=RATE_CHUNKS)  # samples so far, newest stamp
        self._heard = 0.0
        self.thread = threading.Thread(target=self._run, args=(info,), name=f"record {spec.name}", daemon=True)
        self.thread.start()

    def status(self) -> StreamStatus:
        """A snapshot, from any thread."""
        recent, rate = self._recent.copy(), 0.0
        flowing = self.state == "live" and time.monotonic() - self._heard < SILENT_SECONDS
        if flowing and recent and recent[-1][1] > recent[0][1]:
            rate = (recent[-1][0] - recent[0][0]) / (recent[-1][1] - recent[0][1])
        return StreamStatus(self.uid, self.spec, self.state, self._samples, rate)

    def _run(self, info: Any) -> None:
        try:
            subscription = Subscription(info, self.spec)
        except StreamLost:
            self.state = "unreachable"
            return
        try:
            with contextlib.suppress(GaveUp):  # the sink has the reason
                self._record(subscription)
        finally:
            self.state = "ended"

    def _record(self, subscription: Subscription) -> None:
        sink, writer = self._sink, self._sink.writer
        stream = sink.write(writer.add_stream, subscription.xml)
        offset_due = 0.0
        while not subscription.lost and not self._stopping.is_set():
            if (now := lsl.now()) >= offset_due and (offset := subscription.offset()) is not None:
                sink.write(writer.add_offset, stream, now - offset, offset)
                offset_due = now + OFFSET_SECONDS
            self._move(subscription, stream, FLUSH_SECONDS)
            self.state = "live"  # only now: a sender starts to queue samples a moment after it has answered
        for _ in range(LAST_PULLS):
            if subscription.lost or self._move(subscription, stream, 0.0) < subscription.capacity:
                break
        if not offset_due and self._recent and (offset := subscription.last_offset(self._recent[-1][1])) is not None:
            sink.write(writer.add_offset, stream, lsl.now() - offset, offset)

    def _move(self, subscription: Subscription, stream: int, seconds: float) -> int:
        times, values = subscription.pull(seconds)
        if len(times):
            self._sink.write(self._sink.writer.add_samples, stream, self.spec.format, times, values)
            self._samples += len(times)
            self._recent.append((self._samples, float(times[-1])))
            self._heard = time.monotonic()
        return len(times)
