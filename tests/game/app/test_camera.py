import logging
import shutil
import threading
from contextlib import closing, contextmanager
from dataclasses import replace

import pygame
import pytest

from game.app import camera_words, play_flow, setup_flow, words
from game.app.camera_flow import Consent
from game.app.camera_host import CameraState, Eyes
from game.app.camera_view import CameraView
from game.app.host import Offer
from game.app.menu import Busy, Item, Menu
from game.app.window import App
from input.camera import download, systems
from input.registry import driver_class
from streams.vocabulary import Command, Press
from tests.game.app.test_screens import app, shown, wait  # noqa: F401
from tests.game.playing import Stage
from tests.input.camera.conftest import fist, model_folder  # noqa: F401
from tests.parsers.test_compensation import LEAN, arm
from tests.recorder.sessions import finger_mapping
from tests.support import until
from wingbeat.hardware import agreement, devices
from wingbeat.hardware.setups import SECTION, Setup, entry_of, setup_of
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost
from wingbeat.profiles.profile import Profile

CAMERA = devices.Sighting("camera", "Lid camera", {}, ("finger",))


@pytest.fixture
def no_drivers(monkeypatch):
    monkeypatch.setattr(devices.Supervisor, "start", lambda supervisor: None)


@contextmanager
def hosted(profile):
    with Session(profile) as session, closing(App(SessionHost(session), threading.Event(), True)) as application:
        setup_flow.prefer(application, language="en")
        yield application


def begin(application, flow):
    application._show(next(flow))
    return flow


def run(application, flow, seconds):
    for _ in range(round(seconds * 4)):
        if isinstance(application.screen, Busy):
            application.screen.wait()
        application.step(flow, 0.25)


def answer(application, flow, label):
    screen = application.screen
    screen.age = max(screen.age, 1)
    screen.at = next(at for at, item in enumerate(screen.items) if item.label.startswith(label))
    application.hands_on = True
    screen.key(Command.SHOOT, repeat=False)
    application.step(flow, 0)


def calibrated_for(device, stream, **settings):
    profile, mapping = Profile.create("P"), finger_mapping()
    calibration = mapping.calibration.model_copy(update={"stream": stream})
    profile.save_mapping(mapping.model_copy(update={"calibration": calibration}))
    profile.save_section(SECTION, Setup(use=(entry_of(device, settings),)))
    return profile


def test_only_a_deliberate_key_agrees(app):  # noqa: F811
    consent = shown(app, Consent())
    consent.at = 0
    consent.key(Command.SHOOT, repeat=False)  # meant for the screen before
    wait(consent, 120)
    consent.at = 0
    consent.action(Press(0, Command.SHOOT))
    consent.key(Command.SHOOT, repeat=True)
    assert not consent.done
    consent.key(Command.SHOOT, repeat=False)
    assert consent.result is True


def test_the_first_start_offers_the_camera_and_waiting_never_takes_it(no_drivers, monkeypatch):
    monkeypatch.setattr(devices, "detect", lambda on_fault: [CAMERA])
    with hosted(profile := Profile.create("P")) as application:
        flow = begin(application, setup_flow.choose_control(application))
        for _ in range(400):
            run(application, flow, 0.25)
            assert not isinstance(application.screen, Consent)
        until(lambda: run(application, flow, 0.25) or not isinstance(application.screen, Busy))
        answer(application, flow, "Play with the camera")
        answer(application, flow, "No")
        assert not setup_of(profile).use and not agreement.has_agreed(profile, "camera")
        flow.close()


def test_an_agreement_is_not_carried_by_a_copy_or_to_another_computer(tmp_path, monkeypatch):
    agreement.agree(profile := Profile.create("P"), "camera")
    assert agreement.has_agreed(profile, "camera") and "agree" not in (profile.folder / "profile.toml").read_text()
    assert not agreement.has_agreed(Profile(shutil.copytree(profile.folder, tmp_path / "copy")), "camera")
    monkeypatch.setattr("socket.gethostname", lambda: "the-clinic")
    assert not agreement.has_agreed(profile, "camera")


def test_a_profile_from_elsewhere_is_asked_and_the_yes_can_be_taken_back(no_drivers):
    with hosted(profile := calibrated_for("camera", "CameraHand", side="left")) as application:
        flow = begin(application, setup_flow.before_home(application))
        with pytest.raises(StopIteration):
            answer(application, flow, "Yes")
        assert agreement.has_agreed(profile, "camera")
        answer(application, flow := begin(application, setup_flow.settings(application)), "Turn the camera off")
        application.screen.wait()
        assert not agreement.has_agreed(profile, "camera") and not application.host.session.controls.mappings


def test_an_older_leap_profile_is_asked_for_its_side_once(no_drivers):
    with hosted(profile := calibrated_for("leap", "LeapMotion", port=1234)) as application:
        flow = begin(application, play_flow.whole(application, play_flow.Wishes(1)))
        run(application, flow, 0.5)
        answer(application, flow, "Left")
        assert setup_of(profile).use[0].settings == {"port": 1234, "hand": "left"}
        assert application.host.session.devices.settings("leap")["hand"] == "left"
        assert list(setup_flow.before_home(application)) == []
        flow.close()


def test_it_films_only_when_agreed_and_needed_and_no_picture_is_kept(fist, home, monkeypatch, caplog, capfd):  # noqa: F811
    monkeypatch.setenv(systems.VIDEO_VARIABLE, str(fist))
    caplog.set_level(logging.DEBUG)
    profile = Profile.create("P")
    devices.add_device(profile, replace(CAMERA, settings={"side": "left"}))
    with hosted(profile) as application:
        session, eyes = application.host.session, application.host.eyes
        (watch,) = session.devices._watches
        with eyes.trying(Offer("Camera", "finger", CAMERA)):
            until(lambda: watch.status.message == agreement.NOT_AGREED)
            assert watch.child is None
            eyes.agree(True)
            picture = until(lambda: (seen := eyes.picture()) and seen.bones and seen)
            session.start_recording(recording := profile.new_recording())
            pictures = {picture.jpeg}
            until(lambda: pictures.add((eyes.picture() or picture).jpeg) or len(pictures) > 10)
            application.camera.step(0, False)
            application.camera.draw(application.canvas, (70, 190, 500, 400), False)
            logging.getLogger("wingbeat").error("%r %r", picture, watch.preview())
            streams = [spec for spec in session.controls.visible() if not spec.name.startswith("Wingbeat")]
            session.stop_recording()
            assert eyes.state().on
        until(lambda: watch.child.poll() is not None and eyes.state() is None)
    assert [(spec.name, spec.format, len(spec.labels)) for spec in streams] == [("CameraHand", "float32", 10)]
    assert b"CameraHand" in recording.read_bytes() and b"JFIF" in picture.jpeg
    kept = [file.read_bytes() for file in home.rglob("*") if file.is_file()]
    for content in [*kept, caplog.text.encode(), "".join(capfd.readouterr()).encode()]:
        assert not any(mark in content for mark in (b"JFIF", b"/9j/", b"\x89PNG")) and len(content) < 320 * 240


def test_a_lost_hand_hides_nothing_of_a_menu_and_a_busy_camera_is_shown(app):  # noqa: F811
    menu = shown(app, Menu("", [Item("a")]))
    app.camera.state, app.camera.lost = CameraState(on=True, side="left"), True
    assert (menu.camera_card(), menu.hint()) == (None, "Show your whole left hand")
    app.camera.state = CameraState(problem=systems.BUSY)
    assert menu.camera_card() and app.camera.words == systems.BUSY


def test_reminders_are_rare_and_recorded():
    class Leaning(Eyes):
        def state(self):
            return CameraState(on=True, part="arm")

        def compensation(self):
            return "lean" if host.time % 4 == 0 else ""

    host = Stage()
    host.eyes = Leaning()
    view, said = CameraView(host), 0
    for host.time in range(600):
        view.step(1, playing=True)
        said += bool(view.reminders.words)
    assert [time for time, _ in host.events] == [0, 60, 180, 420] and said == 20


def test_the_session_hears_of_a_lean(no_drivers):
    track = arm([(5, LEAN)], 9)
    with hosted(calibrated_for("camera", "CameraArm", side="left", part="arm")) as application:
        eyes, heard = application.host.eyes, []
        assert eyes.compensation() == ""
        (tap,) = application.host.session.controls._taps
        tap.connected(track.spec)
        for row in range(0, len(track.times), 3):
            tap.received(track.times[row : row + 3], track.values[row : row + 3])
            heard.append(eyes.compensation())
    assert list(filter(None, heard)) == ["lean"]


def test_each_trouble_is_named_with_its_remedy_in_both_languages():
    problems = [systems.MISSING, systems.BUSY, systems.COVERED, systems.SILENT, *systems.FORBIDDEN.values()]
    states = [CameraState(problem=problem) for problem in problems] + [CameraState(offline=True)]
    states += [CameraState(fetched=download.share_in(download.progress_words(0.34)))]
    states += [CameraState(True, hint=hint) for hint in ("too-dark", "too-far", "other-hand", "out-of-frame")]
    english = [camera_words.advice(state) for state in states]
    words.use_language("de")
    try:
        german = [camera_words.advice(state) for state in states]
    finally:
        words.use_language("en")
    assert len(set(english + german) - {""}) == 2 * len(states)


def test_a_first_use_without_a_network_says_what_to_do(tmp_path, monkeypatch):
    monkeypatch.setenv(systems.VIDEO_VARIABLE, str(tmp_path / "never-opened.mp4"))
    monkeypatch.setenv("WINGBEAT_MODELS", str(tmp_path / "models"))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    agreement.agree(profile := calibrated_for("camera", "CameraHand", side="left"), "camera")
    with hosted(profile) as application:
        state = until(lambda: (now := application.host.eyes.state()) and now.offline and now)
        application.camera.step(0, False)
        assert not state.on and application.camera.lost and "internet" in application.camera.words


def test_a_side_chosen_by_mistake_is_asked_for_again(no_drivers):
    with hosted(profile := Profile.create("P")) as application:
        agreement.agree(profile, "camera")
        offer = Offer("Camera", "finger", CAMERA)
        answer(application, flow := begin(application, setup_flow.calibrate(application, offer)), "Right")
        assert setup_of(profile).use[0].settings == {"side": "right"}
        with pytest.raises(StopIteration):
            answer(application, flow, "Choose another way")
        answer(application, flow := begin(application, setup_flow.calibrate(application, offer)), "Left")
        assert application.host.session.devices.settings("camera") == {"side": "left"}
        flow.close()


def test_a_deserted_camera_goes_off_until_a_key_that_chooses_nothing(no_drivers):
    agreement.agree(profile := calibrated_for("camera", "CameraHand", side="left"), "camera")
    with hosted(profile) as application:
        (watch,), camera = application.host.session.devices._watches, driver_class("camera")
        flow = begin(application, (Menu("", [Item("Close")]) for _ in range(1)))
        watch.status = devices.DeviceStatus("camera", "live", "")
        application.step(flow, 1190)
        assert watch._barred(camera) is None
        application.step(flow, 20)
        assert watch._barred(camera) == ""
        watch.status = devices.DeviceStatus("camera", "off", "")
        application.step(flow, 1)
        assert "Press a key" in application.camera.words and application.screen.camera_card()
        pygame.event.post(pygame.event.Event(pygame.KEYDOWN, key=pygame.K_SPACE))
        application.step(flow, 1)
        assert watch._barred(camera) is None and not application.screen.done
