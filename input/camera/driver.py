"""The camera's driver. Finding a camera leaves it off, and loads no OpenCV."""

import time
from pathlib import Path
from typing import TYPE_CHECKING

from input.built_in import driver_module
from input.camera import download, models, systems
from input.camera.preview import Hint
from input.driver import Unit
from input.link import Link, Refused, Watchdog
from input.settings import Camera
from streams.errors import WingbeatError
from streams.model import StreamSpec

if TYPE_CHECKING:
    from input.camera.capture import Newest
    from input.camera.watcher import Watcher

SILENT_SECONDS = 3.0  # a camera pauses while it sets its exposure
RETRY_SECONDS = 1.0  # each try blinks the camera's light


class _Stopped(Exception):
    """The driver was stopped during the download."""


def find(settings: Camera, vendor: Path) -> list[Unit]:
    """The cameras that the system lists."""
    if systems.stand_in():
        return [Unit("Camera (a video file)")]
    if not (cameras := systems.cameras()):
        raise WingbeatError(systems.MISSING)
    # The first is left unnumbered, as Linux may number it anew when it is plugged in again.
    return [Unit(name, {} if number == min(cameras) else {"number": number}) for number, name in cameras.items()]


def stream(settings: Camera, link: Link) -> None:
    """Track the chosen hand or arm until the link is done."""
    file = systems.stand_in()
    number = 0 if file else _number(settings)
    folder = models.models_folder(link.vendor.parent)
    began = time.monotonic()
    if not _get_models(folder, link):
        return
    capture = driver_module("camera.capture")
    watcher = driver_module("camera.watcher").Watcher(folder, settings.part, settings.side)
    try:
        source = capture.PacedFile(file) if file else capture.LiveCamera(number)
    except WingbeatError as error:
        link.tell("lost" if link.connected_once else "waiting", str(error))
        link.stop.wait(RETRY_SECONDS)
        raise
    link.deadline += time.monotonic() - began  # getting ready is no waiting for the device
    meta = {"replayed": "video"} if file else {}
    spec = driver_module("camera.channels").spec_of(settings.part, settings.side, source.rate, **meta)
    try:
        with capture.Newest(source, link.now) as newest:
            _send(newest, watcher, spec, link, settings.mirrored)
    finally:
        link.advise(Hint.NONE)


def _number(settings: Camera) -> int:
    cameras = systems.cameras()
    if not cameras:
        raise WingbeatError(systems.MISSING)
    if settings.number is not None and settings.number not in cameras:
        there = ", ".join(f"{number} ({name})" for number, name in cameras.items())
        raise WingbeatError(f"There is no camera {settings.number}. Plug it in, or set `number` to one of {there}.")
    return min(cameras) if settings.number is None else settings.number


def _get_models(folder: Path, link: Link) -> bool:
    def progress(share: float) -> None:
        if link.stop.is_set():
            raise _Stopped
        link.tell("waiting", download.progress_words(share))

    try:
        download.ensure(folder, progress)
    except _Stopped:
        return False
    except WingbeatError as error:
        raise Refused(str(error)) from error
    return True


def _send(newest: "Newest", watcher: "Watcher", spec: StreamSpec, link: Link, mirrored: bool) -> None:
    watchdog = Watchdog("Close other programs that use the camera, or plug it in again.", SILENT_SECONDS)
    while not link.done:
        frame = newest.take(0.1)
        watchdog.check(frame)
        if frame is None:
            continue
        captured, picture = frame
        if mirrored:
            picture = picture[:, ::-1].copy()
        sight = watcher.step(picture, captured)
        link.send(spec, [sight.sample], [captured])
        link.tell("live", systems.COVERED if watcher.hint == Hint.COVERED else "")
        link.advise(watcher.hint)
        if link.preview_wanted:
            link.show(watcher.preview(picture, sight))
