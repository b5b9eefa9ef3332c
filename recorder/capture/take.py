"""One run of one sender, from its opening to its last sample."""

import threading
from collections import deque
from dataclasses import dataclass
from typing import Any, Literal

from recorder.capture.sink import Sink
from recorder.capture.subscription import BUFFER_SECONDS, Subscription
from recorder.xdf.writer import Piece
from streams import lsl
from streams.errors import log
from streams.inlet import StreamLost
from streams.model import StreamSpec

OFFSET_SECONDS = 5.0
RATE_CHUNKS = 50  # the true rate is that of the last five seconds or so
GATHER_SECONDS = 0.06  # adds to what a crash loses
STEADY_PULLS = 5
GONE_SECONDS = 2.0
STALLED_SECONDS = 30.0  # after a cut, add its length: TCP doubles its wait at each failed try

State = Literal["opening", "live", "gone", "ended", "unreachable"]


@dataclass(frozen=True)
class StreamStatus:
    """How one stream is doing. `rate` is measured from its recent stamps, in Hz; 0 while it is silent.

    A stream is "gone" while it neither sends nor answers. If only the link is cut, it comes back without loss.
    """

    uid: str
    spec: StreamSpec
    state: State
    samples: int
    rate: float


class Take:
    """Opening and closing can hang, so they have a thread of their own. All else is for the recorder's one pump."""

    def __init__(self, info: Any, spec: StreamSpec) -> None:
        self.uid: str = info.uid()
        self.spec = spec
        self.state: State = "opening"
        self.fault = ""  # the exception that kept it from opening, if that was no fault of the sender
        self.backlog = False  # whether the last pull left samples waiting
        self.replaced = False  # whether a later run of the same sender has appeared
        self.answered = lsl.now()  # when a search last found it
        self._heard = self._sound = self.answered  # the last sample; until when silence is no cause for doubt
        self._doubted = False
        self._subscription: Subscription | None = None
        self._stream = self._samples = self._steady = 0
        self._offset_due = 0.0
        self._recent: deque[tuple[int, float]] = deque(maxlen=RATE_CHUNKS)  # samples so far, newest stamp
        self._ended = threading.Event()
        self.thread = threading.Thread(target=self._hold, args=(info,), name=f"open {spec.name}", daemon=True)
        self.thread.start()

    @property
    def over(self) -> bool:
        """Whether it will give no more samples."""
        return self.state in ("ended", "unreachable")

    def status(self) -> StreamStatus:
        """A snapshot, from any thread."""
        flowing = self.state == "live" and lsl.now() - self._heard < GONE_SECONDS
        return StreamStatus(self.uid, self.spec, self.state, self._samples, self._rate() if flowing else 0.0)

    def pull(self, sink: Sink, now: float, hurry: bool = False) -> Piece | None:
        """Write the header and a clock offset when they are due, and return the waiting samples.

        The newest samples of a steady stream may stay behind for the next pull, unless the last one was in a `hurry`.
        """
        if not (subscription := self._subscription):
            return None
        if not self._stream:
            self._stream = sink.write(sink.writer.add_stream, subscription.xml)
        elif self.state == "opening":
            self.state = "live"  # only now: a sender starts to queue samples a moment after it has answered
        if now >= self._offset_due and self.state != "gone" and (offset := subscription.offset()) is not None:
            sink.write(sink.writer.add_offset, self._stream, now - offset, offset)
            self._offset_due = now + OFFSET_SECONDS
        try:
            times, values = subscription.pull()
        except StreamLost:
            self.end(sink)
            return None
        self.backlog = len(times) == subscription.capacity
        self._pace(subscription, len(times) > 0 and not hurry)
        if not len(times):
            self._judge_silence(sink, now, subscription.local)
            return None
        self._samples += len(times)
        self._recent.append((self._samples, times[-1]))
        self._heard = self._sound = now
        self.state, self._doubted = "live", self.spec.rate > 0
        return self._stream, self.spec.format, times, values

    def end(self, sink: Sink | None) -> None:
        """Let go of the stream. With a sink, first make sure that the file has a clock offset for it."""
        subscription, self._subscription, self.backlog = self._subscription, None, False
        try:
            if sink and subscription and self._recent and not self._offset_due:
                offset = subscription.last_offset(self._recent[-1][1])
                if offset is not None:
                    sink.write(sink.writer.add_offset, self._stream, lsl.now() - offset, offset)
        finally:
            self.state = "ended" if self._stream else "unreachable"
            self._ended.set()

    def _rate(self) -> float:
        recent = self._recent.copy()
        if recent and recent[-1][1] > recent[0][1]:
            return float((recent[-1][0] - recent[0][0]) / (recent[-1][1] - recent[0][1]))
        return 0.0

    def _pace(self, subscription: Subscription, flowing: bool) -> None:
        """Gather samples once a stream has flowed for a while, and stop at the first pull that brings none."""
        if not flowing and self._steady >= STEADY_PULLS:
            subscription.gather(0)
        self._steady = self._steady + 1 if flowing else 0
        if self._steady == STEADY_PULLS:
            subscription.gather(int(min(self._rate() * GATHER_SECONDS, subscription.capacity)))

    def _judge_silence(self, sink: Sink, now: float, local: bool) -> None:
        """Ending a take whose sender still answers makes the recorder connect to it afresh."""
        absent = now - max(self.answered, self._heard)
        if absent > GONE_SECONDS:
            self.state, self._doubted, self._sound = "gone", True, now + absent
            if self.replaced or absent > BUFFER_SECONDS:
                self.end(sink)
        elif self._doubted and not local and now - self._sound > STALLED_SECONDS:
            self.end(sink)
        elif self.state == "gone":
            self.state = "live"

    def _hold(self, info: Any) -> None:
        try:
            subscription = Subscription(info, self.spec)
        except StreamLost:
            self.state = "unreachable"
            return
        except Exception as error:
            log.error("A stream could not be opened for recording", exc_info=error)
            self.fault = type(error).__name__
            return
        if not self._ended.is_set():
            self._subscription = subscription
        self._ended.wait()
        subscription.close()
