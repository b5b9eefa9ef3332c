"""The recorder: one thread looks for streams, one moves their samples to the file, and one syncs the disk."""

import contextlib
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, Self

from recorder.capture.sink import GaveUp, Sink
from recorder.capture.take import StreamStatus, Take
from recorder.xdf.contents import MAX_FILE_BYTES, MAX_STREAMS
from recorder.xdf.repair import reopen
from recorder.xdf.writer import XdfWriter
from streams import lsl
from streams.errors import WingbeatError, log
from streams.header import spec_from_xml, xml_of
from streams.inlet import search
from streams.model import StreamSpec

FLUSH_SECONDS = 0.1
SYNC_SECONDS = 0.9
BOUNDARY_SECONDS = 10.0
GRACE_SECONDS = 0.25  # for samples that are on their way when the recording is stopped
LAST_PULLS = 1000  # bounds the final drain, should a sender be faster than the disk
JOIN_SECONDS = 5.0
Cause = Literal["", "full", "disk", "size", "fault"]  # of a problem: no room, another refusal, the limit, our code


def everything(spec: StreamSpec) -> bool:
    """Select every stream."""
    return True


def not_anothers(spec: StreamSpec) -> bool:
    """Select all but the streams that another Wingbeat started for itself."""
    return spec.owner in ("", lsl.owner())


@dataclass(frozen=True)
class Status:
    """The recording at one moment. `skipped` has a sentence for each stream that cannot be recorded."""

    seconds: float
    size: int
    streams: list[StreamStatus]
    searched: bool
    problem: str | None
    skipped: list[str]
    cause: Cause = ""


class Recorder:
    """Records the streams that `select` accepts to a new file. `select` sees a header without channel labels."""

    def __init__(self, path: Path, select: Callable[[StreamSpec], bool] = everything) -> None:
        self.path = Path(path)
        self._select = select
        self._stopping = threading.Event()
        self._takes: list[Take] = []
        self._passed: set[str] = set()  # uids that are not wanted or not possible
        self._skipped: list[str] = []
        self._threads: list[threading.Thread] = []
        self._searched = False
        self._fault = ""
        self._started = 0.0
        self._stopped: float | None = None

    def start(self, *, resume: bool = False) -> None:
        """Create the file, or `resume` one whose recorder has died, and start to look for streams."""
        lsl.pylsl()  # a broken set-up is told before a file is made
        self._sink = Sink(reopen(self.path) if resume else XdfWriter(self.path, datetime.now()), self._stopping)
        self._started = time.monotonic()
        self._threads = [
            threading.Thread(target=self._work, args=(job,), name=f"recorder{job.__name__}", daemon=True)
            for job in (self._look, self._pump, self._sync)
        ]
        for thread in self._threads:
            thread.start()

    def status(self) -> Status:
        """Time, size and each stream's state; also after `stop`."""
        searched, size, (cause, problem) = self._searched, self._sink.writer.size, self._problem()
        seconds = (self._stopped or time.monotonic()) - self._started
        streams = [take.status() for take in self._takes]
        return Status(seconds, size, streams, searched, problem, list(self._skipped), cause)

    def stop(self) -> None:
        """Pull once more, write the footers and close the file. A failure is told by `status`."""
        if not self._threads or self._stopped:
            return
        self._stopped = time.monotonic()
        time.sleep(GRACE_SECONDS)
        self._stopping.set()
        for thread in self._threads:
            thread.join()
        self._sink.close()
        for take in self._takes:
            take.end(None)
        for take in self._takes:
            take.thread.join(JOIN_SECONDS)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def _problem(self) -> tuple[Cause, str | None]:
        if self._sink.writer.size > 0.99 * MAX_FILE_BYTES:
            return "size", f"{self.path} is near the limit of {MAX_FILE_BYTES >> 30} GB. Start a new recording."
        if fault := self._fault or next((take.fault for take in self._takes if take.fault), ""):
            return "fault", (
                f"The recorder of {self.path} has failed ({fault}). Start a new recording, and report this with the "
                "log that `wingbeat doctor` names."
            )
        if problem := self._sink.problem:
            return "full" if self._sink.lacks_room else "disk", problem
        return "", None

    def _work(self, job: Callable[[], None]) -> None:
        try:
            job()
        except Exception as error:
            log.error("The recorder failed", exc_info=error)
            self._fault = type(error).__name__

    def _look(self) -> None:
        while not self._stopped:
            infos = search(everyones=True)
            for info in infos:
                self._consider(info)
            uids = {info.uid() for info in infos}
            answering = {take.spec for take in self._takes if take.uid in uids}
            for take in self._takes:
                take.replaced = take.uid not in uids and take.spec in answering
            self._searched = True

    def _consider(self, info: Any) -> None:
        uid = info.uid()
        if known := [take for take in self._takes if take.uid == uid and not take.over]:
            known[0].answered = lsl.now()
        if known or self._stopped or uid in self._passed:
            return
        try:
            spec = spec_from_xml(xml_of(info))
            if not spec.labels:
                raise WingbeatError(f"The stream {spec.name} has no channels. Check the program that sends it.")
            if len(self._takes) >= MAX_STREAMS:
                raise WingbeatError(f"{spec.name} is past the limit of {MAX_STREAMS} streams. Start a new recording.")
        except (WingbeatError, UnicodeDecodeError) as error:
            self._passed.add(uid)
            self._skipped.append(str(error))
            return
        if self._select(spec):
            others = [take for take in self._takes if take.uid != uid or take.state != "unreachable"]
            self._takes = [*others, Take(info, spec)]
        else:
            self._passed.add(uid)

    def _pump(self) -> None:
        sink, marked = self._sink, lsl.now()
        with contextlib.suppress(GaveUp):  # the sink has the reason
            while not self._stopping.is_set():
                now = lsl.now()
                if now - marked >= BOUNDARY_SECONDS and sink.writer.tallies:
                    sink.write(sink.writer.add_boundary)
                    marked = now
                if not self._move(now):
                    time.sleep(FLUSH_SECONDS)
            for _ in range(LAST_PULLS):
                if not self._move(lsl.now()):
                    break
            for take in self._takes:
                take.end(sink)

    def _move(self, now: float) -> bool:
        """Write what is waiting, and tell whether there is more."""
        hurry = self._stopped is not None  # the grace time spans two pulls: one lets the rest in, the next takes it
        if pieces := [piece for take in self._takes if (piece := take.pull(self._sink, now, hurry))]:
            self._sink.write(self._sink.writer.add_samples, *pieces)
        return any(take.backlog for take in self._takes)

    def _sync(self) -> None:
        sink, synced, began = self._sink, 0, time.monotonic()
        while not self._stopping.wait(max(0.05, began + SYNC_SECONDS - time.monotonic())):
            began = time.monotonic()
            if sink.writer.size != synced or sink.problem:
                synced = sink.writer.size
                sink.sync()
