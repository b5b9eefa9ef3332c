"""Each key of a programme changes what the patient is shown, or the rounds that they play."""

import random

from game.app.menu import Menu
from game.app.programme_flow import Introduction
from streams.files import write_toml
from streams.programme import FILE, Exercise
from tests.game.rules.patients import PATIENTS, play
from tests.settings.test_of_the_game import home, no_window, started  # noqa: F401
from tests.settings.walk import Changes, assert_complete, assert_real, each, fields, first_column, section


def session(settings):
    """The titles and the rounds' lengths, up to the second round."""

    def prepare(profile):
        write_toml(profile.folder / FILE, {"exercises": [{"level": "meadow"} | settings]})
        profile.save_programme(profile.stored_programme())

    told = []
    with started(prescription={"round_seconds": 30}, prepare=prepare) as app, home(app) as shown:
        next(shown).choose(0)
        for screen in shown:
            if hasattr(screen, "round"):
                told.append(play(screen.round, PATIENTS["weak"], random.Random(1)).tick)
                screen.finish(screen.round.reason)
            elif isinstance(screen, Menu) and (isinstance(screen, Introduction) or not told):
                told.append(screen.title)
                screen.choose(0)
            else:
                return [*told, getattr(screen, "title", "")]


EXERCISE = {
    "movement": Changes("wrist", session),
    "side": Changes("left", session, {"movement": "wrist"}),
    "level": Changes("orchard", session),
    "repetitions": Changes(1, session),
    "minutes": Changes(0.3, session),
}


@each({"exercise": EXERCISE})
def test_it_has_an_effect(name, case):
    case.check(name)


def test_an_exercises_keys_cases_and_docs_agree():
    text = section("formats.md", "A programme")
    assert_complete(fields(Exercise), EXERCISE, text)
    assert_real(first_column(text), fields(Exercise))
