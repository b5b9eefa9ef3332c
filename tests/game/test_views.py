"""Contrast, flashes, the mirror and reduced motion, in every game. A new one is tested with no edit here."""

import numpy as np
import pygame
import pytest
from scipy import ndimage

from game.contract import game_named
from game.rules.difficulty import Difficulty
from game.rules.level import all_levels, load_level
from game.rules.player import play_step
from streams.games import GAMES
from streams.vocabulary import Command
from tests.game.rules.patients import first_level
from tests.game.seeing import flashing_share, luminance

SIZE = (960, 540)
SCENES = {(level.game, level.landscape): level.name for level in reversed(all_levels()) if level.landscape != "journey"}
each_scene = pytest.mark.parametrize("name", sorted(SCENES.values()))
each_game = pytest.mark.parametrize("name", [first_level(game) for game in GAMES.names()])


def begun(name, mirror=False, still=False, pace=1.0, commands=tuple(Command)):
    level = load_level(name)
    game = game_named(level.game)
    view = game.view()
    view.mirror, view.reduced_motion = mirror, still
    difficulty = Difficulty(pace=pace, spacing=1 / pace, movement_seconds=0.6 / pace)
    return game.rules(level, 1, commands, difficulty=difficulty), game.player(0.6 / pace), view


def run(round, player, view, steps):
    for _ in range(steps):
        play_step(round, player)
        view.update(1 / 60, round, round.drain().effects)


def drawn(view, round, size=SIZE):
    surface = pygame.Surface(size, 0, 32)
    view.draw(surface, round)
    return luminance(surface)


def scenery(view, round):
    surface = pygame.Surface(SIZE, 0, 32)
    view.backdrop(surface, round.landscape)
    return luminance(surface)


def over(colour, view, round):
    """The picture with one colour in place of the scenery."""
    view.backdrop = view._scenery = lambda surface, *_: surface.fill(colour)
    picture = drawn(view, round)
    del view.backdrop, view._scenery
    return picture


def outline_contrasts(view, round):
    """For each solid object, the contrast with the scenery that nine tenths of its outline reach."""
    solid = np.abs(over("white", view, round) - over("black", view, round)) < 0.01
    ratio = (drawn(view, round) + 0.05) / (scenery(view, round) + 0.05)
    best = ndimage.maximum_filter(np.maximum(ratio, 1 / ratio), 5)
    objects, count = ndimage.label(solid)
    outline = objects * (solid & ~ndimage.binary_erosion(solid, border_value=1))
    parts = (best[outline == number] for number in range(1, count + 1))
    return [np.percentile(part, 10) for part in parts if len(part) > 60]  # smaller ones are specks


@each_scene
@pytest.mark.parametrize("mirror", [False, True])
def test_the_outline_of_every_object_reaches_3_to_1(name, mirror):
    round, player, view = begun(name, mirror, still=True)
    for _ in range(2):
        run(round, player, view, 170 + 50 * mirror)
        view.distance += 1.7
        assert min(outline_contrasts(view, round)) >= 3


def test_the_outline_measure_fails_a_pale_object():
    round, _, view = begun("thermals", still=True)
    draw = view.draw
    view.draw = lambda surface, round: (draw(surface, round), pygame.draw.circle(surface, "yellow", (80, 60), 30))
    assert min(outline_contrasts(view, round)) < 3


@each_scene
@pytest.mark.parametrize(("mirror", "still", "commands"), [(True, True, tuple(Command)), (False, False, [Command.UP])])
def test_the_fastest_play_does_not_flash(name, mirror, still, commands):
    (round, player, view), frames = begun(name, mirror, still, 2, commands), []
    run(round, player, view, 120)
    while len(frames) < 150 or not round.coins:
        run(round, player, view, 2)
        frames.append(drawn(view, round, (192, 108)))
    assert flashing_share(frames, 30) < 0.25


@each_game
def test_the_mirror_shows_the_same_world_from_the_other_side(name):
    pictures = []
    for mirror in (False, True):
        round, player, view = begun(name, mirror)
        run(round, player, view, 300)
        keeps_sides = game_named(round.level.game).keeps_sides  # then only its scenery turns
        pictures.append(scenery(view, round) if keeps_sides else drawn(view, round))
    plain, mirrored = pictures
    assert np.abs(plain - mirrored[::-1]).mean() < np.abs(plain - mirrored).mean() / 4


@each_game
@pytest.mark.parametrize("still", [False, True])
def test_with_reduced_motion_nothing_moves_by_itself(name, still):
    round, player, view = begun(name, still=still)
    run(round, player, view, 300)
    for _ in range(24):  # what is easing or falling comes to rest
        view.update(0.25, round)
    before = drawn(view, round)
    view.update(0.2, round)
    assert np.array_equal(before, drawn(view, round)) == still


@each_game
@pytest.mark.parametrize("size", [(0, 0), (1, 1), (7, 300), (300, 500)])
def test_any_window_is_filled(name, size):
    (round, player, view), surface = begun(name), pygame.Surface(size, 0, 32)
    run(round, player, view, 300)
    view.draw(surface, round)
    assert not size[0] or pygame.surfarray.array3d(surface).max(axis=2).min() > 0
