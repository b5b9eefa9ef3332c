"""Whole sessions through the real screens."""

from dataclasses import replace

import pygame
import pytest

from game.app import play_flow
from game.app.gauge import Reach
from game.app.round_screen import RoundScreen
from game.contract import game_named
from game.rules.level import load_level
from game.rules.replay import replay
from recorder.analysis.summary import summarise
from recorder.report.page import write_report
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.errors import WingbeatError
from streams.games import exercises
from streams.prescription import Prescription
from streams.vocabulary import Command, Move, Press
from tests.game.kite import KiteGame, KiteRound
from tests.game.kite.view import RED
from tests.game.playing import DT, FINGER, UP, play_session, through_sensor
from tests.recorder.sessions import texts
from tests.support import until
from wingbeat.live.controls import Source


def lengths(host):
    return [round(event["tick"] / 60) for event in host.named("round_end")]


def reported(host, folder):
    """The summary and the page of the session's recording."""
    path = write_xdf(folder / "s.xdf", [texts(catalog.EVENTS, host.events), texts(catalog.MARKERS, host.markers)])
    return summarise(write_report(path, folder / "s.html")), (folder / "s.html").read_text("utf-8")


def on_screen(app, name):
    level = load_level(name)
    app.screen = screen = RoundScreen(game_named(level.game).rules(level, 1), Reach())
    screen.app = app
    screen.enter()
    return screen


def test_a_game_of_graded_effort_is_prescribed_played_drawn_and_reported(app, kite, tmp_path):
    host = app.host
    host.prescription, colours = Prescription(exercise="kite-hill", repetitions=20, rest_seconds=1), set()

    def watching(screen, intent):
        through_sensor(screen, intent)
        if screen.round.tick == 1:
            screen.backdrop(DT)
            screen.draw(app.canvas)
            colours.add(tuple(app.surface.get_at((640, 570)))[:3])

    play_session(app, hands=watching)
    (exercise,) = exercises(host.events)
    assert (exercise.game, exercise.rounds, colours) == ("kite", 2, {RED})
    assert exercise.findings.measures[0].value < 0.1
    assert {one.source for one in exercise.repetitions} == {"finger"}
    assert len(exercise.repetitions) == host.progress.today.repetitions >= 20
    scores = [round.score for round in replay(event for _, event in host.events)]
    assert scores == [event["score"] for event in host.named("round_end")]
    summary, page = reported(host, tmp_path)
    assert (summary["repetitions"], summary["coins_taken"]) == (host.progress.today.repetitions, sum(scores))
    assert [(one["game"], list(one["measures"])) for one in summary["exercises"]] == [("kite", ["wind_error"])]
    assert "Distance from the wind" in page
    assert "The bird took" not in page


def test_a_fault_in_a_game_names_the_game_the_file_and_the_line(app, kite, monkeypatch):
    screen = on_screen(app, "kite-hill")
    monkeypatch.delattr(KiteRound, "pull")
    with pytest.raises(WingbeatError, match=r"The game kite failed in .*kite.__init__\.py, line \d+: AttributeError"):
        screen.update(DT)


def test_music_that_fails_is_logged(app, kite, monkeypatch):
    logged = []
    monkeypatch.setattr("game.sound.log.error", lambda what, exc_info: logged.append(type(exc_info)))
    monkeypatch.setattr(KiteGame, "tune", lambda game, landscape: 1 / 0)
    app.sound.muted = False
    on_screen(app, "kite-hill")
    until(lambda: ZeroDivisionError in logged)


def test_a_game_is_not_offered_without_the_sensor_that_it_needs(app, kite):
    def offered():
        return [item.label for item in next(play_flow.choose_level(app)).items]

    assert "Kite Hill" in offered()
    app.host.source = Source("pose", "myo-pose", "pose", "MyoPose", "live", "", (UP,), {UP: 0}, {UP: 0.5}, True)
    assert "Kite Hill" not in offered()
    app.host.prescription = Prescription(exercise="kite-hill")
    with pytest.raises(WingbeatError, match="another sensor"):
        play_flow.next_level(app.host)


def test_a_hold_outlasts_a_tremor_and_a_position_reaches_the_rules(app, kite, monkeypatch):
    monkeypatch.setattr(KiteGame, "reads_position", True)
    screen, held = on_screen(app, "kite-hill"), []
    for effort in (0.45, 0.55, 0.45, 0.2):
        app.host.source = replace(FINGER, efforts={UP: effort})
        screen.update(DT)
        held.append(UP in screen.round.held)
    screen.action(Move(0, 320, -9999, "mouse"))
    assert (held, screen.round.place) == ([False, True, True, False], (0.75, 0))


def test_a_games_own_sound_is_played(app, kite):
    app.sound.muted = False
    app.sound.play("whistle")
    assert not pygame.mixer.get_busy()
    app.stage("kite")
    app.sound.play("whistle")
    assert app.sound._sounds[KiteGame, "whistle", 0].get_length() > 0


def test_goal_rest_screen_and_report_give_one_number(app, tmp_path):
    host = app.host
    host.prescription = Prescription(exercise="meadow", repetitions=15, round_seconds=20, rest_seconds=1)

    def holding(screen, intent):
        through_sensor(screen, intent)
        if screen.round.tick % 20 == 0:
            screen.action(Press(host.time, Command.SHOOT, "finger", repeat=True))

    screens = play_session(app, hands=holding)
    ends = [event["repetitions"] for event in host.named("round_end")]
    rest = next(screen for screen in screens if isinstance(screen, play_flow.Rest))
    assert rest.note.startswith(f"Movements: {ends[0]}.")
    assert screens[-1].note == f"Movements: {sum(ends)}"
    assert sum(ends) == host.named("end")[0]["repetitions"] == host.progress.today.repetitions
    assert sum(ends) == reported(host, tmp_path)[0]["repetitions"] < len(host.named("input")) / 3


def test_an_input_tells_its_source_its_time_and_whether_it_repeats(app):
    screen = on_screen(app, "meadow")
    screen.action(Press(12.5, UP, "finger", repeat=True))
    for kind in (pygame.KEYDOWN, pygame.KEYDOWN, pygame.KEYUP, pygame.KEYDOWN):
        app._event(pygame.Event(kind, key=pygame.K_UP))
    told = [(event["source"], event["time"], event["repeat"]) for event in app.host.named("input")]
    assert told == [("finger", 12.5, True), ("keys", None, False), ("keys", None, True), ("keys", None, False)]


@pytest.mark.parametrize(
    ("own", "prescribed", "seconds"),
    [("seconds = 10", {}, 10), ("seconds = 130", {}, 130), ("seconds = 10", {"round_seconds": 30}, 10),
     ("seconds = 30", {"round_seconds": 10}, 10), ("", {"round_seconds": 130}, 130), ("seconds = 0", {}, 120)],
)  # fmt: skip
def test_a_round_is_the_shorter_of_what_level_and_prescription_state(app, tmp_path, own, prescribed, seconds):
    (path := tmp_path / "mine.toml").write_text(f'title = "Mine"\n{own}\n')
    app.host.prescription = Prescription(repetitions=1, **prescribed)
    play_session(app, load_level(path))
    assert lengths(app.host) == [seconds]


def test_the_endless_level_has_the_prescribed_rounds_rests_and_minutes(app):
    host, places = app.host, set()
    host.prescription = Prescription(exercise="endless", minutes=1.5, round_seconds=35, rest_seconds=4)
    screens = play_session(app, hands=lambda s, intent: (through_sensor(s, intent), places.add(s.round.landscape)))
    assert lengths(host) == [35, 35, 20]
    assert [screen.seconds for screen in screens if isinstance(screen, play_flow.Rest)] == [4, 4]
    assert (host.named("end")[0]["reason"], len(places)) == ("goal", 3)


def test_without_menus_the_prescribed_minutes_end_an_endless_level(app):
    app.host.prescription = Prescription(minutes=0.5)
    play_session(app, load_level("endless"), play_flow.straight)
    assert lengths(app.host) == [30]


def test_pain_alone_says_nothing_of_tiredness(app):
    flow = play_flow._feeling(app.host)
    strong = next(item for item in next(flow).items if item.label == "Strong pain")
    with pytest.raises(StopIteration) as ended:
        flow.send(strong.value)
    assert (ended.value.value, app.host.named("feeling")) == (True, [{"event": "feeling", "pain": 2}])
