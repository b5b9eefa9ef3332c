"""Picking a movement, a programme from one Play, and the weekly check: real screens, host and parser."""

from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from types import SimpleNamespace
from unittest import mock

import polib
import pygame
import pytest

from game.app import choosing_flow, play_flow, setup_flow, words
from game.app.canvas import Canvas
from game.app.choosing import PictureMenu
from game.app.gauge import draw_gauges, draw_menu_gauges
from game.app.host import Abilities, Offer
from game.app.level_mix import next_level
from game.app.programme_flow import Introduction
from game.app.round_screen import RoundScreen
from game.app.stored import Day, Preferences, Progress
from game.app.teaching import Guide, Preview
from game.app.weekly_flow import CheckGuide, CheckOffering
from game.app.weekly_result import CheckResult
from game.app.wording import choosing_hint
from input.simulated_patient import Impairment
from streams.drills import Choice, all_drills
from streams.games import exercises
from streams.prescription import Prescription
from streams.programme import Exercise, Programme
from streams.traits import BRAIN, HAND
from streams.vocabulary import Command
from tests.game.app.exerciser import Exerciser, exercising
from tests.game.playing import Stage
from tests.recorder.sessions import finger_mapping
from wingbeat.hardware import agreement
from wingbeat.hardware.devices import LIVE_STREAM, DeviceStatus, Sighting
from wingbeat.live.controls import Source
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.weekly import add_checks, read_checks

LEFT_WRIST = Choice("wrist", "left")
WRIST = Exercise(movement="wrist", side="left", level="meadow", repetitions=2)
INDEX = Exercise(level="meadow", repetitions=2)
ELBOW = Exercise(movement="elbow", side="left", level="meadow")


@pytest.fixture(autouse=True)
def no_window(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    yield
    words.use_language("en")


def patient_with(*planned, played_yesterday=False):
    profile = Profile.create("Ann")
    profile.save_mapping(finger_mapping())
    profile.save_section("preferences", Preferences(control="sensor"))
    profile.save_prescription(Prescription(round_seconds=15, rest_seconds=2, repetitions=2))
    if planned:
        profile.save_programme(Programme(exercises=planned))
    if played_yesterday:
        profile.save_section("progress", Progress(days={date.today() - timedelta(1): Day(repetitions=9)}))
    return profile


def play(profile, patient=None, until=lambda patient: False):
    patient = patient or Exerciser()
    with exercising(patient, profile) as room:
        room.begin(play_flow.session(room.app, play_flow.Wishes(1)))
        assert room.run(900, lambda: until(patient)), patient.titles
    return patient, room


def test_one_play_calibrates_what_is_new_passes_over_what_cannot_be_seen_and_rests_between():
    profile = patient_with(INDEX, ELBOW, WRIST)
    patient, room = play(profile)
    intros = patient.seen(Introduction)
    assert [(one.title, one.note) for one in intros[1:]] == [("Wrist – Left side", all_drills()["wrist"].purpose)]
    assert "Not today: Elbow – Left side" in patient.titles and len(patient.seen(play_flow.Rest)) == 1
    assert [(one["number"], one["reason"]) for one in room.named("passed_over")] == [(2, "sensor")]
    played = exercises(room.events)
    assert [(one.drill, one.side, one.repetitions[0].source) for one in played] == [
        ("", "", "finger"),
        ("wrist", "left", "left wrist (leap)"),
    ]
    assert {("wrist-up", "left"), ("wrist-down", "left")} <= set(patient.asked)
    assert profile.mapping("left wrist (leap)").calibration.channels == ("Hand Pitch",)
    assert profile.mapping("finger") and profile.exercising().own == Choice()


def test_it_goes_on_where_the_patient_stopped_that_day_and_begins_anew_on_the_next():
    profile = patient_with(INDEX, INDEX.model_copy(update={"level": "orchard"}))
    tired = Exerciser()
    tired.on_screen = lambda screen: isinstance(screen, play_flow.Rest) and screen.finish(False)
    assert [one["level"] for one in play(profile, tired)[1].named("round")] == ["meadow"]
    patient, room = play(profile)
    assert [one["level"] for one in room.named("round")] == ["orchard"]
    assert patient.titles[-1] == "Today's goal is reached!"
    profile.save_exercising(day=date.today() - timedelta(1))
    patient, _ = play(profile, until=lambda patient: patient.seen(RoundScreen))
    assert patient.seen(RoundScreen)[0].round.level.name == "meadow"


def test_a_patient_who_can_do_none_of_it_today_still_plays_and_the_therapist_is_told():
    _, room = play(patient_with(ELBOW, Exercise(level="not-here")), until=lambda patient: patient.seen(RoundScreen))
    assert [one["reason"] for one in room.named("passed_over")] == ["sensor", "level"]


def test_a_movement_that_cannot_be_calibrated_leaves_the_patient_their_control():
    profile = patient_with(WRIST, INDEX)
    _, room = play(profile, Exerciser(Impairment(able=("up", "down", "shoot"))))
    assert [one["reason"] for one in room.named("passed_over")] == ["calibration"]
    assert {one["source"] for one in room.named("repetition")} == {"finger"}


def test_each_movement_keeps_its_calibration_when_another_is_chosen():
    profile, patient = patient_with(), Exerciser()
    with exercising(patient, profile) as room:
        for wants, guides, key in [
            (("Wrist", "Right side"), 1, "right wrist (leap)"),
            (("Usual movements",), 1, "finger"),
            (("Wrist", "Right side"), 1, "right wrist (leap)"),
        ]:
            patient.wants = wants
            room.begin(choosing_flow.choose_movement(room.app))
            assert room.run(300)
            assert (len(patient.seen(Guide)), [source.key for source in room.app.host.sources()]) == (guides, [key])
    offered = [item.label for item in patient.seen(PictureMenu)[0].items]
    assert "Turn the palm" in offered and "Elbow" not in offered


@pytest.mark.parametrize("wants", [("Wrist", "Right side"), ()])
def test_before_the_first_calibration_any_movement_picks_and_waiting_takes_the_usual(wants):
    profile, patient = Profile.create("Ann"), Exerciser(Impairment(reaction=1, rise=0.6))
    patient.answers = False
    with exercising(patient, profile) as room:

        def pick(screen):
            lit = isinstance(screen, PictureMenu) and screen.items[screen.at].label in wants
            if lit and not patient.body.busy(room.now):
                patient.body.intend(room.now, "shoot")

        patient.on_screen = pick
        room.begin(setup_flow.calibrate(room.app, Offer("Leap", "finger", Sighting(LIVE_STREAM, "Leap", {}, ()))))
        assert room.run(400)
    assert [mapping.key for mapping in profile.playable()] == ["right wrist (leap)" if wants else "finger"]
    assert sum(preview.age > 1 for preview in patient.seen(Preview)) == 1, "the signal is looked at once"


@pytest.mark.parametrize(("reaction", "least", "most"), [(0.3, 1.2, 1.2), (3, 3.3, 4.5)])
def test_the_first_round_allows_the_time_that_the_calibration_took(reaction, least, most):
    with exercising(Exerciser(Impairment(reaction=reaction)), Profile.create("Ann")) as room:
        assert room.calibrate()
        assert least <= room.app.host.progress.difficulty_in("carry").movement_seconds <= most


def test_a_camera_or_leap_of_our_own_can_give_either_side_and_a_camera_also_while_it_is_off():
    profile, patient = patient_with(), Exerciser()
    patient.spec = replace(patient.spec, meta={"side": "right"})
    with exercising(patient, profile) as room:
        coach, session = room.app.host.coach, room.app.host.session

        def offered(choice, *statuses):
            with mock.patch.object(session, "devices", SimpleNamespace(status=lambda: statuses)):
                way = coach.way_to(choice)
            return way and way.label

        assert not offered(LEFT_WRIST, DeviceStatus("leap", "external", ""))
        assert offered(LEFT_WRIST, DeviceStatus("leap", "live", "")) == "left wrist (leap)"
        assert not offered(ELBOW.choice, DeviceStatus("camera", "off", ""))
        agreement.agree(profile, "camera")
        assert offered(ELBOW.choice, DeviceStatus("camera", "off", "")) == "left elbow (camera)"


def test_muscles_are_not_asked_to_open_the_hand_both_for_a_command_and_for_none():
    offer = Offer("", "emg", ({}, "left open (emg)"))
    with exercising(Exerciser(), patient_with()) as room, closing(room.app.host.lesson(offer)) as lesson:
        steps = lesson.prompts(lesson.commands)
    asked = {(step.cue, lesson.traits.shown(step).name) for step in steps[1::2]}
    assert asked == {("up", "open"), ("other:flex", "wrist-down")} and {step.cue for step in steps[::2]} == {"rest"}


def test_movements_are_offered_before_the_stream_has_come():
    with exercising(Exerciser(), patient_with()) as room:
        room.plugged_in = False
        assert choosing_flow.may_choose(room.app.host)


def test_hints_and_gauges_show_the_chosen_movement_on_its_side():
    def source(choice):
        pair = dict.fromkeys((Command.UP, Command.DOWN), 0.5)
        return Source("", "finger", "hand", "", "live", "", tuple(pair), pair, pair, True, choice.declare(HAND))

    hint = choosing_hint([source(Choice("elbow", "left"))], (Command.UP, Command.DOWN))
    assert hint == "Next: Straighten your elbow. Choose: Bend your elbow."
    for draw in (draw_gauges, draw_menu_gauges):
        pictures = set()
        for choice in (Choice("elbow", "left"), Choice("elbow", "right"), LEFT_WRIST):
            draw(canvas := Canvas(pygame.Surface((1280, 720)), Preferences()), [source(choice)])
            pictures.add(pygame.image.tobytes(canvas.surface, "RGB"))
        assert len(pictures) == 3


def test_the_weekly_check_is_offered_when_due_waits_for_a_slow_hand_and_is_kept():
    profile = patient_with(played_yesterday=True)
    slow = Exerciser(Impairment(reaction=3, rise=2, release=2, degrees=20))
    patient, room = play(profile, slow, until=lambda patient: patient.seen(RoundScreen))
    checks = read_checks(profile)
    assert [(one.movement, one.sensor, one.unit) for one in checks] == [
        ("index-up", "leap", "degrees"),
        ("index-down", "leap", "degrees"),
    ]
    assert all(17 < one.range.value < 23 and one.range.trials == 3 and one.hold.value == 10 for one in checks)
    assert [one["range"] for one in room.named("weekly_check")] == [one.range.model_dump() for one in checks]
    assert [one.title for one in patient.seen(CheckResult)] == ["Your first check is done"] * 2
    profile.save_exercising(check_offered=None)
    assert not play(profile, until=lambda patient: patient.seen(RoundScreen))[0].seen(CheckOffering)


def test_a_week_later_it_takes_two_minutes_and_tells_a_true_gain():
    profile = patient_with(played_yesterday=True)
    play(profile, Exerciser(Impairment(degrees=15)), until=lambda patient: patient.seen(CheckResult))
    last_week = [one.model_copy(update={"day": date.today() - timedelta(7)}) for one in read_checks(profile)]
    (profile.folder / "checks.json").unlink()
    add_checks(profile, last_week)
    profile.save_exercising(check_offered=None)
    patient, _ = play(profile, Exerciser(Impairment(degrees=28)), until=lambda patient: patient.seen(CheckResult))
    assert patient.seen(CheckResult)[0].title == "Further than last week!"
    assert 90 < sum(guide.age for guide in patient.seen(CheckGuide)) < 130


def test_the_check_can_be_put_off_until_another_day_and_is_not_offered_on_the_first():
    def offered(profile):
        patient = Exerciser()
        patient.wants = ("Another day",)
        play(profile, patient, until=lambda patient: patient.seen(RoundScreen))
        assert not patient.seen(CheckGuide)
        return len(patient.seen(CheckOffering))

    assert offered(patient_with()) == 0
    profile = patient_with(played_yesterday=True)
    assert [offered(profile), offered(profile)] == [1, 0]
    profile.save_exercising(check_offered=date.today() - timedelta(1))
    assert offered(profile) == 1


def mixed(host):
    levels, host.levels = [], cache(host.levels)
    for rounds in range(10):
        host.progress = Progress(rounds=rounds)
        levels.append(next_level(host))
    return levels


def test_the_mix_draws_on_every_game_that_suits():
    host = Stage()
    assert mixed(host)[0].name == "meadow"
    assert {level.game for level in mixed(host)} == {"flight", "glide", "carry", "song"}
    host.preferences, host.abilities, host.sources = Preferences(control="switch"), Abilities(), list
    assert {level.game for level in mixed(host)} == {"flight", "carry", "song"}


@pytest.mark.parametrize(
    ("able", "flown"),
    [({}, {"one-switch"}), ({"cue_paced": True}, {"left-right"}), ({"steer": True}, {"glide", "two-targets"})],
)
def test_play_by_thought_flies_only_the_levels_made_for_it(able, flown):
    host, shoot = Stage(), Command.SHOOT
    host.abilities = Abilities((shoot,), eeg=True, **able)
    host.source = Source("brain", "brain", "eeg", "EEG", "live", "", (shoot,), {shoot: 0}, {shoot: 1}, True, BRAIN)
    assert {level.name for level in mixed(host) if level.game == "flight"} == flown


def test_every_movement_and_purpose_has_its_german():
    german = {entry.msgid for entry in polib.pofile(str(words.FOLDER / "de.po")).translated_entries()}
    said = {text for drill in all_drills().values() for text in (drill.title, drill.purpose)}
    assert said | {"your arm", "Move your arm. This is your signal.", "Bring your arm into view"} <= german
