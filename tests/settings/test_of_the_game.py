"""Each key of a level, a prescription and the preferences changes the rounds that are played, or the pixels."""

import random
import threading
import zlib
from contextlib import closing, contextmanager
from functools import cache, partial

import pygame
import pytest

from game.app import play_flow, words
from game.app.menu import Busy
from game.app.stored import Preferences
from game.app.window import App
from game.flight.level import Level
from game.flight.rules import Round
from streams.files import read_toml, write_toml
from streams.prescription import Prescription
from streams.vocabulary import Command
from tests.game.rules.patients import PATIENTS, play
from tests.parsers.examples import finger
from tests.settings.scratch import scratch_profile
from tests.settings.walk import Changes, Refused, assert_complete, assert_real, each, fields, first_column, section
from wingbeat.live.session import Session
from wingbeat.playing.host import SessionHost
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.speech import Speech, prescribe_speech

ROUNDS = 2


class Unrecorded(SessionHost):
    """The real host on real files, without the recorder's process."""

    def begin_session(self, level, seed):
        pass

    def checks(self):
        return []


@contextmanager
def started(level=None, prescription=None, preferences=None, prepare=lambda profile: None):
    """Wingbeat, for a patient who has a level of their own and has chosen it."""
    chosen = {"control": "keys", "language": "en"} | (preferences or {})
    with scratch_profile(preferences=chosen, progress={"level": "own", "rounds": 2}) as profile:
        write_toml(profile.folder / "levels" / "own.toml", {"title": "Own", "order": 0} | (level or {}))
        write_toml(profile.folder / "prescription.toml", {"version": 1} | (prescription or {}))
        prepare(profile)
        with Session(profile, simulated=True) as session, closing(App(Unrecorded(session), threading.Event())) as app:
            yield app


@pytest.fixture(autouse=True)
def no_window(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    yield
    words.use_language("en")


def screens(app, flow):
    """The flow's screens, with slow work done in between. The reader answers each with `finish`."""
    with closing(flow):
        screen = next(flow)
        while True:
            app.screen, screen.app = screen, app
            screen.enter()
            if isinstance(screen, Busy):
                screen.wait()
                screen.update(0)
            else:
                yield screen
            screen = flow.send(screen.result)


def home(app):
    return closing(screens(app, play_flow.whole(app, play_flow.Wishes(seed=1))))


def wait(screen, ready):
    while not ready():
        screen.age += 0.5
        screen.update(0.5)
    return screen.age


def pixels(app, screen):
    screen.backdrop(0)
    screen.draw(app.canvas)
    return zlib.crc32(pygame.image.tobytes(app.surface, "RGB"))


def happenings(round):
    """The first event only repeats the settings."""
    return round.drain().events[1:]


def session(**files):
    """From the home screen on: the events of the first rounds, and how long each rest is."""
    told = []
    with started(**files) as app, home(app) as shown:
        next(shown).choose(0)
        for screen in shown:
            if isinstance(screen, play_flow.Rest):
                told.append(wait(screen, lambda screen=screen: screen.items[0].value is True))
                if len(told) >= 2 * ROUNDS:
                    return told
                screen.choose(0)
            elif hasattr(screen, "round"):
                told.append(happenings(play(screen.round, PATIENTS["weak"], random.Random(1))))
                screen.finish(screen.round.reason)
            else:
                return [*told, screen.title]


def home_screen(**files):
    with started(**files) as app, home(app) as shown:
        menu = next(shown)
        menu.age = 1.0
        return pixels(app, menu)


def level_menu(**files):
    with started(**files) as app, closing(screens(app, play_flow.choose_level(app))) as shown:
        games = next(shown)
        games.choose(1)
        menu = next(shown)
        return pixels(app, menu)


def level_menu_in_german(**files):
    return level_menu(preferences={"language": "de"}, **files)


def in_flight(**files):
    with started(**files) as app, home(app) as shown:
        next(shown).choose(0)
        screen = next(shown)
        for _ in range(240):
            screen.round.step()
        return pixels(app, screen)


def steered(**files):
    """A bird that is held a little off the middle."""
    with started(**files) as app:
        level = play_flow.next_level(app.host)
    round = Round(level, 1, (), steer=True)
    round.steer(0.57)
    while not round.over:
        round.step()
    return happenings(round)


def thresholds_after_a_round(**files):
    results = [(Command.UP, False), (Command.DOWN, True)] * 10
    teach = partial(calibrate, parser_name="finger", runs=[finger.example(0)])
    with started(preferences={"control": "sensor"}, prepare=teach, **files) as app:
        app.host.adapt(results)
        return app.host.sources()[0].thresholds


def seconds_on_a_choice(**files):
    with started(**files) as app, home(app) as shown:
        menu = next(shown)
        return wait(menu, lambda: menu.at)


def window(**files):
    with started(**files) as app:
        pygame.mixer.stop()
        app.sound.play("fanfare")
        return pygame.display.is_fullscreen(), pygame.mixer.get_busy()


def spoken(settings, wish=None):
    """Whether the screens are read aloud, after this wish has come from the clinic."""

    def prepare(profile):
        write_toml(file := profile.folder / "profile.toml", read_toml(file) | {"speech": settings})
        if wish is not None:
            prescribe_speech(Profile(profile.folder), wish)

    with started(prepare=prepare) as app:
        return "spoken" if app.host.preferences.speech else "silent"


def alike(file, scene, given=None, **values):
    """Cases that write each value into one of the files and run the same scene."""
    return {name: Changes(value, writing(file, scene), given or {}) for name, value in values.items()}


@cache
def writing(file, scene):
    return lambda settings: scene(**{file: settings})


def refused(file, name, value, words):
    return {name: Refused(value, writing(file, home_screen), words)}


def limits(cases):
    return {f"limits.{name}": case for name, case in cases.items()}


LEVEL = {
    **refused("level", "version", 2, "Update Wingbeat"),
    **refused("level", "game", "chess", "no game called 'chess'"),
    **alike("level", level_menu, title="Other", purpose="Lift it.", aim="imagery", order=9000),
    **alike("level", level_menu_in_german, translations={"de": {"title": "Eigenes"}}),
    **alike("level", in_flight, landscape="coast", speed=0.05),
    **alike(
        "level", session, seconds=30, adapt=False, mode="switch", pattern="sweep", lanes=7, reach=1, trail=3,
        seconds_per_move=6, opponents=0.6, collision_ends=True, collision_cost=50, recentre=True, assist=False,
        miss_cost=0,
    ),
    **alike("level", session, {"trail": 2}, hold=True),
    **alike("level", session, {"mode": "switch"}, window=20),
    **alike("level", steered, catch=0.2),
}  # fmt: skip
ADAPTING = {"limits": {"adapt_thresholds": True}}
PRESCRIPTION = {
    **refused("prescription", "version", 2, "Update Wingbeat"),
    **alike("prescription", session, exercise="orchard", repetitions=3, minutes=1, round_seconds=40, rest_seconds=5),
    **alike("prescription", home_screen, days_per_week=3, note="Go gently."),
    **limits(alike("prescription", session, min_pace=1.5, max_pace=0.5, min_spacing=2, max_spacing=0.6)),
    **limits(alike("prescription", thresholds_after_a_round, adapt_thresholds=True)),
    **limits(alike("prescription", thresholds_after_a_round, ADAPTING, min_threshold=0.49, max_threshold=0.51)),
}
PREFERENCES = {
    **alike("preferences", session, control="switch"),
    **alike("preferences", home_screen, language="de", mirror=True, text_scale=1.4),
    **alike("preferences", in_flight, reduced_motion=True),
    **alike("preferences", window, muted=True, full_screen=True),
    **alike("preferences", seconds_on_a_choice, {"control": "switch"}, scan_seconds=6),
}
SPEECH = {
    "version": Refused(2, spoken, "version"),
    "on": Changes(True, spoken),
    "prescribed": Changes(True, lambda settings: spoken(settings, wish=True)),  # the same wish is then no news
}


@each({"speech": SPEECH, "level": LEVEL, "prescription": PRESCRIPTION, "preferences": PREFERENCES})
def test_it_has_an_effect(name, case):
    case.check(name)


def test_a_levels_keys_cases_and_docs_agree():
    keys = [name for name in fields(Level) if name != "name"]  # no key: it holds the file's name
    text = section("levels.md", "Your own level")
    assert_complete(keys, LEVEL, text)
    assert_real(first_column(text), keys)


def test_a_prescriptions_keys_cases_and_docs_agree():
    text = section("formats.md", "A prescription")
    assert_complete(fields(Prescription), PRESCRIPTION, text + "`version`")  # which every format has
    assert_real(first_column(text), fields(Prescription))


def test_the_preferences_cases_and_docs_agree():
    [row] = [line for line in section("formats.md", "A profile").splitlines() if line.startswith("| `preferences`")]
    keys = [name for name in fields(Preferences) if name != "speech"]  # no key here: it has a table of its own
    assert_complete(keys, PREFERENCES, row)


def test_the_speech_tables_cases_and_docs_agree():
    [row] = [line for line in section("formats.md", "A profile").splitlines() if line.startswith("| `speech`")]
    assert_complete(fields(Speech), SPEECH, row + "`version`")
