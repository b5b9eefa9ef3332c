import io
import sys
import threading
from itertools import count
from types import SimpleNamespace

import numpy as np
import pygame
import pytest

from input.camera import systems
from input.camera.capture import Newest
from input.camera.preview import Hint, PreviewPicture
from input.link import Link
from recorder.xdf.reader import read_xdf
from streams import lsl
from streams.model import Run
from tests.input.bench import gathered
from tests.input.camera.clips import Webcam, noisy, pictures_of, write_clip
from tests.support import until, wingbeat
from wingbeat.hardware.agreement import agree
from wingbeat.hardware.devices import Sighting, Supervisor, add_device, best_first
from wingbeat.hardware.setups import Setup, entry_of
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile


def test_detection_leaves_the_camera_off_and_never_takes_it_unasked(bench):
    webcam = Webcam(bench.patch, None)
    assert [unit.settings for unit in bench.find("camera")] == [{}, {"number": 2}]
    assert webcam.opened == []
    assert best_first([Sighting("camera", "Lid camera", {}, ("finger",))]) == []


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's list")
def test_linux_tells_forbidden_from_busy(tmp_path, monkeypatch):
    for number in (0, 1):
        (entry := tmp_path / "list" / f"video{number}").mkdir(parents=True)
        (entry / "index").write_text(f"{number}\n")
        (entry / "name").write_text("Lid camera\n")
    monkeypatch.setattr(systems, "LINUX_LIST", tmp_path / "list")
    monkeypatch.setattr(systems, "LINUX_DEVICES", tmp_path)
    assert systems.cameras() == {0: "Lid camera"}
    assert "usermod" in systems.why_closed(0)
    (tmp_path / "video0").touch()
    assert systems.why_closed(0) == systems.BUSY


def test_old_pictures_are_dropped_and_the_newest_keeps_its_time():
    pictures, closed = iter([1, 2, 3, None]), threading.Event()
    with Newest(SimpleNamespace(read=pictures.__next__, close=closed.set), count(10).__next__) as newest:
        assert closed.wait(30)
        assert newest.take(1) == (12, 3)


def test_it_resumes_after_unplugging_and_names_a_cover(bench, fist):
    webcam = Webcam(bench.patch, pictures_of(fist)[0])
    link, tap = bench.drive("camera", side="left"), bench.tap("CameraHand")
    track = gathered(tap, 8)
    assert track.spec.meta["side"] == "left" and track.spec.rate == 30 and np.isfinite(track.values[-1]).all()
    webcam.plugged = False
    until(lambda: link.state == "lost" and link.message)
    webcam.plugged, webcam.picture = True, noisy(webcam.picture, 0)
    assert np.isnan(gathered(tap, 3, after=lsl.now()).values).all()
    until(lambda: link.message == systems.COVERED)
    link.end()
    assert not webcam.on


def test_a_real_clip_calibrates_and_flies_the_bird(bench, fist, tmp_path):
    pictures = pictures_of(fist)
    clip = write_clip(tmp_path / "fist.mp4", pictures[:1] * 15 + pictures[::2], 15)  # rest, then a fist: 3.5 s
    bench.patch.setenv(systems.VIDEO_VARIABLE, str(clip))
    link = bench.drive("camera", side="left")
    tap, profile = bench.tap("CameraHand"), Profile.create("P")

    def calibrated():
        began = max(lsl.now(), gathered(tap, 1).times[0])
        gathered(tap, 1, after=began + 7)
        track = tap.track().between(began, np.inf)
        closed = track.pick(["Mean Curl"]).values[:, 0] > 130
        edges = np.flatnonzero(np.diff(closed)) + 1
        cues = [(track.times[at] - 0.5, "down") if closed[at] else (track.times[at], "rest") for at in edges]
        return calibrate(profile, "finger", [Run(track, [(track.times[0] - 1, "rest"), *cues])] * 3).playable

    until(calibrated, what="a calibration")  # a busy computer drops so many pictures that one try can fail
    link.end()
    add_device(profile, Sighting("camera", "", {"side": "left"}, ()))
    agree(profile, "camera")
    wingbeat("play", "--headless", "--profile", "P", "--seconds", 12, "--out", out := tmp_path / "session.xdf")
    recording = read_xdf(out)
    downs = [time for time, marker in recording.markers() if marker == "d"]
    curl = next(track for track in recording.tracks if track.spec.name == "CameraHand").pick(["Mean Curl"])
    assert downs and all(np.nanmax(curl.between(time - 1, time + 0.2).values) > 80 for time in downs)
    assert curl.spec.meta["side"] == "left" and any(event["event"] == "bird" for _, event in recording.events())


def test_pictures_go_to_the_parent_only_while_it_asks(tmp_path, monkeypatch):
    link, told, preview = Link(threading.Event(), tmp_path), [], PreviewPicture(b"picture", "hand", "left")
    link.to_parent = lambda **news: told.append(news)
    link.show(preview)
    link.ask_for_preview()
    link.show(preview)
    monkeypatch.setattr("input.link.PREVIEW_SECONDS", -1)
    link.ask_for_preview()
    link.show(preview)
    assert [PreviewPicture.unpacked(news["preview"]) for news in told] == [preview]


def test_the_supervisor_gives_a_mirrored_preview_and_a_hint(fist, home, monkeypatch):
    monkeypatch.setenv(systems.VIDEO_VARIABLE, str(fist))
    with Supervisor(Setup(use=(entry_of("camera", {"side": "left"}),))) as supervisor:
        preview = until(lambda: (shown := supervisor.preview()) and shown.points and shown)
    picture = pygame.image.load(io.BytesIO(preview.jpeg))
    assert picture.get_size() == (320, 240) and len(preview.points) == 21
    assert max(x for x, _ in preview.points) < 0.6  # the camera has the hand on its right, and the dark hood left
    assert picture.get_at((310, 230)).r < 100
    assert not any(b"/9j/" in file.read_bytes() for file in home.rglob("*") if file.is_file())  # a JPEG in base64
    with Supervisor(Setup(use=(entry_of("camera", {"side": "right"}),))) as supervisor:
        until(lambda: supervisor.hint() == Hint.OTHER_HAND)
