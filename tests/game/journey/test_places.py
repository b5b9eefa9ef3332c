import pygame
import pytest

from assets.music import tune
from game.flight.rules import Round
from game.flight.view import Scene
from game.journey.route import PLACES
from game.rules.level import load_level
from game.view import palette
from game.view.landscape import landscape
from game.view.places import FURTHER_SCENERY
from game.view.scenery import SCENERY
from streams.vocabulary import Command
from tests.game.flight.test_scene import flashing_share, luminance


def test_every_place_on_the_route_has_its_own_scenery():
    assert sorted(PLACES) == sorted(SCENERY | FURTHER_SCENERY)


def test_every_place_has_a_tune_of_its_own():
    assert len({tune(place).tobytes() for place in PLACES}) == len(PLACES)


@pytest.mark.parametrize("place", FURTHER_SCENERY)
def test_ink_reaches_3_to_1_on_every_pixel_and_none_is_left_unpainted(place):
    surface = pygame.Surface((960, 360), 0, 32)  # as wide as the strip, so all of it is seen
    for distance in (0, 1.3):
        surface.fill("black")
        landscape(place, surface.get_size()).draw(surface, distance)
        assert (luminance(surface).min() + 0.05) / (palette.luminance(palette.INK) + 0.05) >= 3


@pytest.mark.parametrize("place", FURTHER_SCENERY)
def test_the_fastest_flight_does_not_flash(place):
    level = load_level("sea-breeze").model_copy(update={"speed": 0.48, "seconds_per_move": 0.35})
    scene, round, surface, frames = Scene(), Round(level, 1), pygame.Surface((256, 144), 0, 32), []
    round.setting = place
    for frame in range(120):
        round.advance(1 / 30)
        if frame % 5 == 0:
            round.press(round.wanted or Command.SHOOT)
        scene.update(1 / 30, round, round.drain().effects)
        scene.draw(surface, round)
        frames.append(luminance(surface))
    assert flashing_share(frames, 30) < 0.25
