"""What the countdowns choose, and going back to a calibration: real screens, host and profile, on a simulated clock."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest

from game.app import setup_flow
from game.app.host import Offer
from game.app.menu import Busy, Menu
from game.app.teaching import Guide, Preview
from game.app.window import App
from parsers.base import Check
from parsers.finger import FingerParser
from streams import catalog, lsl
from streams.errors import WingbeatError
from streams.follower import Tap
from streams.vocabulary import Command
from tests.game.app.test_screens import shown, wait
from tests.wingbeat.test_keeping_calibrations import failed, good
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost
from wingbeat.playing.lesson import Teaching
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile

MOST_SCREENS = 60


@pytest.fixture
def profile():
    return Profile.create("Ann")


@pytest.fixture
def calibrated(profile):
    profile.save_mapping(mapping := calibrate(profile, "finger", [good(0)]).with_thresholds({"up": 0.3}))
    return mapping


@pytest.fixture
def app(profile, monkeypatch):
    """Every lesson gets the recording of a patient who does not follow it."""
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr(Teaching, "_run", lambda lesson: failed())
    monkeypatch.setattr(Teaching, "begin", lambda lesson: None)
    with Session(profile, simulated=True) as session:
        app = App(SessionHost(session), threading.Event(), headless=True)
        setup_flow.prefer(app, language="en")
        yield app
        app.close()


def follow(app, flow, choosing=()):
    """The menus up to the flow's end, or to one that waits. The patient moves only for the labels in `choosing`."""
    menus, result = [], None
    for _ in range(MOST_SCREENS):
        try:
            screen = shown(app, flow.send(result))
        except StopIteration:
            return menus
        if isinstance(screen, Preview | Guide):
            screen.finish(True)
        elif isinstance(screen, Menu):
            menus.append(screen)
        elif isinstance(screen, Busy):
            screen.wait()
        for _ in range(120):
            wait(screen, 1)
            if isinstance(screen, Menu) and not screen.done and screen.items[screen.at].label.startswith(choosing):
                screen.press(Command.DOWN, False)
        if not screen.done:
            flow.close()
            return menus
        result = screen.result
    pytest.fail(f"It never ends: {[menu.title for menu in menus]}")


def test_after_a_failed_check_the_countdown_starts_no_calibration(calibrated, app, profile):
    menus = follow(app, setup_flow.quick_check(app))
    assert [(menu.title, menu.done) for menu in menus] == [("The sensor seems to have moved", True)]
    assert profile.mappings() == [calibrated]


def test_a_calibration_that_was_chosen_and_fails_keeps_the_one_before(calibrated, app, profile):
    flow = setup_flow.quick_check(app)
    menus = follow(app, flow, ("Calibrate again",))
    assert [menu.items[menu.at].label for menu in menus] == [
        "Calibrate again",
        menus[1].items[0].label,
        "Keep my calibration",
    ]
    assert "stays in use" in menus[-1].note and not app.host.taught[-1].playable
    assert profile.mappings() == app.host.session.controls.mappings == [calibrated]


def test_a_first_start_with_nobody_there_comes_to_rest(app, monkeypatch):
    monkeypatch.setattr(app.host, "detect", lambda: [Offer("Leap", "finger")])
    menus = follow(app, setup_flow.choose_control(app))
    assert [menu.title for menu in menus].count("That was hard to tell apart") == setup_flow.TRIES_UNASKED
    assert not menus[-1].done


def test_no_countdown_calibrates_a_patient_who_was_calibrated_by_command(calibrated, app, monkeypatch):
    monkeypatch.setattr(app.host, "detect", lambda: [Offer("Leap", "finger")])
    (menu,) = follow(app, setup_flow.choose_control(app))
    assert not menu.done and menu.items[-1].label == "Back"


def test_a_damaged_first_player_is_not_chosen_for_ever(app, profile):
    (profile.folder / "prescription.toml").write_text("repetitions = -1")
    menus = follow(app, setup_flow.choose_player(app, by_itself=True))
    assert [(menu.title, menu.done) for menu in menus][1:] == [("That did not work", True), ("Who is playing?", False)]


def test_the_patient_goes_back_to_a_calibration_with_any_one_movement(calibrated, profile, app):
    calibrate(profile, "finger", [good(1)])
    calibrate(profile, "finger", [failed()])
    _, menu, _ = follow(app, setup_flow.quick_check(app), ("Earlier calibrations", "Today, ", "Yes"))
    assert len(menu.items) == 2, "neither the one in use nor the unusable one is offered"
    assert profile.mappings() == app.host.session.controls.mappings == [calibrated]


def test_a_check_cannot_make_the_calibration_unusable(calibrated, app, profile, monkeypatch):
    profile.save_mapping(flagged := calibrated.model_copy(update={"use_anyway": True}))
    worse = calibrated.calibration.model_copy(update={"usable": False})
    monkeypatch.setattr(FingerParser, "check", lambda parser, run: Check(True, "", worse))
    follow(app, setup_flow.quick_check(app))
    assert profile.mappings() == [flagged]


@pytest.mark.parametrize("member", ["fit", "check"])
def test_a_fault_in_a_parser_is_told_once_with_its_place(calibrated, app, monkeypatch, member):
    monkeypatch.setattr("parsers.finger.learn" if member == "fit" else "parsers.finger.posture_check", None)
    flow = setup_flow.calibrate(app, Offer("Leap", "finger")) if member == "fit" else setup_flow.quick_check(app)
    told = follow(app, flow)[-1]
    assert told.title == "That did not work" and "The parser finger failed in" in told.note and ", line " in told.note


@pytest.mark.parametrize("member", ["need", "prompts", "fit"])
def test_a_fault_in_a_parser_also_fails_the_command_that_guides(app, monkeypatch, member):
    monkeypatch.setattr(FingerParser, member, None)
    with pytest.raises(WingbeatError, match="The parser finger failed"):
        follow(app, setup_flow.calibrate(app, Offer("Leap", "finger"), once=True))


def test_what_fails_behind_a_busy_screen_is_logged(app, monkeypatch):
    logged = []
    monkeypatch.setattr("game.app.menu.log", SimpleNamespace(error=lambda *_, exc_info: logged.append(exc_info)))

    def work(progress):
        raise WingbeatError("No room.")

    shown(app, Busy("", work)).wait()
    assert [str(error) for error in logged] == ["No room."]


def test_a_calibration_longer_than_the_taps_memory_is_whole(app):
    lesson = app.host.lesson(Offer("Leap", "finger"))
    lesson.tap.connected(catalog.LEAP)
    began = lsl.now()
    for second in range(0, round(2 * Tap.KEEP_SECONDS), 10):
        lesson.tap.received(np.array([began + second]), np.zeros((1, 20)))
    assert lesson.tap.track().times[0] == began
    lesson.close()
