"""The Leap driver: the WebSocket service or LeapC, whichever is there."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from input.clock import DeviceClock
from input.driver import Unit
from input.leap import frames, leapc, service
from input.link import Link, Watchdog
from input.settings import Leap
from streams import catalog, lsl
from streams.errors import WingbeatError
from streams.model import StreamSpec

FRAME = StreamSpec("LeapMotionFrame", "Frame", 0, ("frame",), ("json",), "string")
_SILENT = "Plug the tracker in."
T = TypeVar("T")


def _with_source(settings: Leap, vendor: Path, work: Callable[[service.Reader], T]) -> T:
    sources = {"service": lambda: service.opened(settings.port), "leapc": lambda: leapc.opened(vendor)}
    problems = []
    for name, opened in sources.items():
        if settings.source in ("auto", name):
            try:
                with opened() as read:
                    return work(read)
            except WingbeatError as error:
                problems.append(str(error))
    raise WingbeatError(f"{' '.join(problems)} Install and start Ultraleap's tracking software.")


def find(settings: Leap, vendor: Path) -> list[Unit]:
    """The tracker, if frames arrive: the service also runs with none plugged in."""

    def first_frame(read: service.Reader) -> list[Unit]:
        watchdog = Watchdog(_SILENT)
        while True:
            try:
                if (text := read()) and frames.decode(text):
                    return [Unit("Leap Motion")]
            except ValueError:
                pass
            watchdog.check(False)

    return _with_source(settings, vendor, first_frame)


def stream(settings: Leap, link: Link) -> None:
    """Send `LeapMotion`, and `LeapMotionFrame` if asked for. The header says which hand is followed."""
    spec = replace(catalog.LEAP_BOTH if settings.hand == "both" else catalog.LEAP, meta={"side": settings.hand})

    def pump(read: service.Reader) -> None:
        clock, choice, watchdog = DeviceClock(), frames.HandChoice(settings.hand), Watchdog(_SILENT)
        while not link.done:
            text, now, frame = read(), lsl.now(), None
            try:
                frame = None if text is None else frames.decode(text)
            except ValueError:
                link.skipped += 1
            watchdog.check(frame)
            if frame:
                time = clock.stamp_one(frame.time, now)
                link.send(spec, [choice.sample(frame).tolist()], [time])
                if settings.frames:
                    link.open(FRAME).push_one([frame.text], time)

    _with_source(settings, link.vendor, pump)
