import numpy as np
import pygame
import pytest

from game.app import journey_book, journey_flow, level_choice, play_flow
from game.app.canvas import Canvas
from game.app.host import Abilities
from game.app.journey_words import gift_words
from game.app.menu import Menu
from game.app.round_screen import RoundScreen
from game.app.stored import Preferences, Progress
from game.contract import game_named
from game.journey import pictures
from game.journey.route import BIRDS, GIFTS, PLACES
from game.rules.level import all_levels, load_level
from game.rules.player import play_step
from game.view import art
from game.view.palette import contrast
from streams.prescription import Prescription
from streams.vocabulary import Command, Press
from tests.game.journey.travelling import after_steps
from tests.game.playing import DT, play_session


def come(app, steps, **fields):
    app.host.progress = Progress(journey=after_steps(steps, **fields), taught=["flight"])
    app.apply_preferences()


def shown(app, screen):
    app.screen, screen.app = screen, app
    screen.enter()
    return screen


def pixels(picture):
    return pygame.image.tobytes(picture, "RGBA")


def pick_with_one_switch(app, menu, label):
    shown(app, menu)
    while menu.age < 1 or menu.items[menu.at].label != label:
        assert menu.age < 60
        menu.age += DT
        menu.update(DT)
    menu.action(Press(0, Command.UP))
    return menu.result


def test_every_gift_has_a_picture_and_words_of_its_own():
    gifts = set(GIFTS)
    assert len({pixels(pictures.picture(gift, 48)) for gift in gifts}) == len(gifts) == 61
    assert len({gift_words(gift) for gift in gifts}) == len(gifts) - 11  # the eggs share theirs


def test_each_growth_of_the_nest_shows():
    assert len({pixels(pictures.nest(200, size)[1]) for size in range(25)}) == 25


def test_no_bird_is_cut_off():
    for name in BIRDS:
        for tilt in (-20, 0, 20):
            sprite = art.bird(126, 0.2, tilt, name=name)
            assert sprite.get_rect().inflate(-2, -2).contains(sprite.get_bounding_rect(128)), name


def test_the_chosen_bird_flies_in_every_game(app):
    for level in {level.game: level for level in reversed(all_levels())}.values():
        game, frames = game_named(level.game), []
        round, player, view = game.rules(level, 1), game.player(1), game.view()
        for _ in range(60):
            play_step(round, player)
        for bird in ("pip", "fern"):
            come(app, 14, bird=bird)
            view.draw(surface := pygame.Surface((320, 180), 0, 32), round)
            frames.append(pixels(surface))
        assert frames[0] != frames[1], level.game


def test_a_session_hatches_a_bird_and_reaches_a_place_where_the_next_one_is_flown(app):
    come(app, 5.9, told=5)
    app.host.prescription = Prescription(exercise="meadow", repetitions=5, round_seconds=15)
    titles = [screen.title for screen in play_session(app) if isinstance(screen, Menu)]
    assert titles[-3:] == ["Sunny has hatched!", "The forest", "Today's goal is reached!"]
    assert (art.chosen_bird(), app.host.progress.journey.news) == ("sunny", ())
    assert play_flow._round(app.host, load_level("meadow"), 1, 10).landscape == "forest"


def test_a_level_of_the_coast_takes_turns_with_the_journeys_place(app):
    places = []
    for rounds in range(2):
        app.host.progress = Progress(rounds=rounds, journey=after_steps(50))
        places.append(play_flow._round(app.host, load_level("sea-breeze"), 1, 10).landscape)
    assert places == ["coast", "desert"]


def test_the_ending_is_told_once_and_play_goes_on(app):
    come(app, 84, told=83)
    app.host.prescription = Prescription(exercise="meadow", repetitions=1, round_seconds=10)
    ending = "You have brought them all home!"
    screens = play_session(app)
    assert ending in [getattr(screen, "title", "") for screen in screens]
    assert next(screen for screen in screens if isinstance(screen, RoundScreen)).round.landscape == PLACES[-1]
    with pytest.raises(StopIteration):
        next(journey_flow.tell_news(app))


def test_one_switch_chooses_a_bird_and_a_place_and_leaves_the_book(app):
    app.host.abilities = Abilities((Command.UP,))
    come(app, 30)
    flow = journey_book.book(app)
    menu = next(flow)
    for label in ("Birds", "Finn", "Places", "The forest", "Keepsakes", "Back", "My days", "Back"):
        menu = flow.send(pick_with_one_switch(app, menu, label))
    with pytest.raises(StopIteration):
        flow.send(pick_with_one_switch(app, menu, "Back"))
    assert (art.chosen_bird(), app.host.progress.journey.here) == ("finn", "forest")


@pytest.mark.parametrize(("steps", "chosen"), [(13, False), (14, True)])
def test_a_closed_level_is_grey_and_cannot_be_chosen(app, steps, chosen):
    come(app, steps)
    flow = level_choice.choose_level(app)
    menu = shown(app, flow.send(next(flow).items[1].value))
    menu.choose([item.label for item in menu.items].index("Long Beach"))
    menu.draw(app.canvas)
    card = app.canvas.rect(dict(menu._boxes())[menu.at])
    assert (menu.done, app.surface.get_at((card.right - 12, card.centery))[:3] != pictures.GREY) == (chosen, chosen)


@pytest.mark.parametrize("chosen", [{}, {"language": "de", "text_scale": 1.5, "mirror": True}])
def test_all_text_reaches_7_to_1_and_reduced_motion_stills_every_page(app, monkeypatch, chosen):
    app.host.preferences = Preferences(**{"language": "en", "reduced_motion": True} | chosen)
    come(app, 21, told=18)
    ratios, draw = [], Canvas.text

    def measuring(canvas, text, box, *style, **more):
        area = canvas.surface.subsurface(canvas.rect(box))
        before = pygame.surfarray.array3d(area)
        draw(canvas, text, box, *style, **more)
        after = pygame.surfarray.array3d(area)
        at = np.unravel_index(np.abs(after.astype(int) - before).sum(axis=2).argmax(), after.shape[:2])
        ratios.append((contrast(after[at].tolist(), before[at].tolist()), text))

    monkeypatch.setattr(Canvas, "text", measuring)
    book = next(journey_book.book(app))
    pages = [next(item.value(app)) for item in book.items[1:]]
    for screen in (journey_flow.home(app.host, "Hello", book.items), book, *pages):
        frames = []
        for screen.age in (1.0, 1.3):
            shown(app, screen).backdrop(0.3)
            screen.draw(app.canvas)
            frames.append(pixels(app.surface))
        assert frames[0] == frames[1]
    assert min(ratios)[0] >= 7, min(ratios)
