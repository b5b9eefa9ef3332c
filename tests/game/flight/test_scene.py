import numpy as np
import pygame
import pytest

from game.flight.course import BIRD_X, Piece
from game.flight.rules import Round
from game.flight.view import BIRD, COIN, CROW, Scene
from game.rules.definition import LANDSCAPES
from game.rules.level import load_level
from game.view import art, palette, text
from game.view.landscape import landscape, thumbnail
from streams.vocabulary import Command
from tests.game.seeing import flashing_share, luminance

SIZE = (1280, 720)


def level_in(place, name="meadow", **changes):
    return load_level(name).model_copy(update={"landscape": place, **changes})


def drawn(scene, round, size=SIZE):
    surface = pygame.Surface(size, 0, 32)
    scene.draw(surface, round)
    return surface


def edge_contrast(frame, behind):
    """Per row that an object covers, its best contrast within 4 px of its left and of its right edge."""
    front, back = luminance(frame) + 0.05, luminance(behind) + 0.05
    ratio = np.maximum(front / back, back / front)
    found = []
    for row in ratio.T:
        if len(covered := np.flatnonzero(row > 1.15)) > 8:
            found += [row[covered[0] : covered[0] + 5].max(), row[covered[-1] - 4 : covered[-1] + 1].max()]
    return np.array(found)


@pytest.mark.parametrize("place", LANDSCAPES)
def test_the_outline_of_every_object_reaches_3_to_1_in_every_lane(place):
    scene, round = Scene(), Round(level_in(place), 1)
    behind = pygame.Surface(SIZE, 0, 32)
    for moment in range(15):
        for _ in range(9):
            scene.update(0.25, round)
        lane = round.lane = moment % 5
        round.items = [
            Piece("coin", lane, int(0.3 / round.speed * 60)),
            Piece("opponent", lane, int(0.5 / round.speed * 60)),
        ]
        scene.backdrop(behind, place)
        frame = drawn(scene, round)
        for left in (100, 520, 820):
            part = (left, 0, 260, 720)
            found = edge_contrast(frame.subsurface(part), behind.subsurface(part))
            assert len(found) > 100
            assert np.percentile(found, 10) >= 3  # the rest are rows that graze a curve


def test_the_contrast_measure_fails_a_pale_object():
    behind = pygame.Surface(SIZE, 0, 32)
    Scene().backdrop(behind)
    frame = behind.copy()
    pygame.draw.circle(frame, (255, 255, 255), (600, 200), 30)
    assert edge_contrast(frame, behind).max() < 3


@pytest.mark.parametrize("place", LANDSCAPES)
def test_ink_reaches_3_to_1_on_every_pixel_of_a_landscape(place):
    surface = pygame.Surface(SIZE, 0, 32)
    for distance in (0, 1, 2, 5, 9):
        landscape(place, SIZE).draw(surface, distance)
        assert (luminance(surface).min() + 0.05) / (palette.luminance(palette.INK) + 0.05) >= 3


def test_the_flash_measure_tells_5_a_second_from_2():
    def blinking(hertz):
        return [np.full((9, 9), 0.2 + 0.4 * (int(n * hertz / 15) % 2)) for n in range(90)]

    assert (flashing_share(blinking(5), 30), flashing_share(blinking(2), 30)) == (1, 0)


@pytest.mark.parametrize("place", LANDSCAPES)
def test_frantic_play_does_not_flash(place):
    scene, frames = Scene(), []
    round = Round(level_in(place, "sea-breeze", opponents=0.5, speed=0.48, seconds_per_move=0.35, trail=2), 1)
    for frame in range(300):
        round.advance(1 / 30)
        if frame % 5 == 0:
            round.press(round.wanted or Command.SHOOT)
        scene.update(1 / 30, round, round.drain().effects)
        frames.append(luminance(drawn(scene, round, (256, 144))))
    assert round.coins > 5
    assert flashing_share(frames, 30) < 0.25


def test_the_mirror_shows_the_same_world_from_the_other_side():
    round = Round(level_in("coast"), 1)
    for _ in range(150):
        round.step()
    plain, mirrored = (luminance(drawn(Scene(mirror=mirror), round)) for mirror in (False, True))
    assert np.abs(plain - mirrored[::-1]).mean() < 0.003
    assert np.abs(plain - mirrored).mean() > 0.02
    assert plain[: int(BIRD_X * 1280)].min() < 0.05 < mirrored[640 : int((1 - BIRD_X) * 1280) - 150].max()


@pytest.mark.parametrize("reduced", [True, False])
def test_with_reduced_motion_the_landscape_and_the_bird_stand_still(reduced):
    scene, round = Scene(reduced_motion=reduced), Round(level_in("meadow"), 1)
    before = luminance(drawn(scene, round))
    scene.update(0.2, round)
    assert np.array_equal(before, luminance(drawn(scene, round))) == reduced


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("command", [Command.UP, Command.DOWN])
def test_the_hand_to_imagine_shows_on_its_own_side(command, mirror):
    round = Round(load_level("left-right"), 1, [Command.UP, Command.DOWN], cue_paced=True)
    while round.wanted != command:
        round.step()
    ink = luminance(drawn(Scene(mirror), round))[:, 300:420] < 0.05
    assert (ink[440:640].sum() > 1000, ink[640:840].sum() > 1000) == (command == Command.UP, command == Command.DOWN)


def test_the_bird_eases_to_its_lane():
    scene, round = Scene(reduced_motion=True), Round(level_in("meadow"), 1)
    round.items, heights = [], []
    scene.update(0, round)
    round.press(Command.UP)
    for seconds in (0, 0.05, 0.25, 0.25):
        scene.update(seconds, round)
        heights.append(np.nonzero(luminance(drawn(scene, round)) < 0.05)[1].mean())
    assert heights[0] > heights[1] + 20 > heights[2] + 40
    assert heights[0] - heights[-1] == pytest.approx(0.15 * 720, abs=2)


@pytest.mark.parametrize("size", [(1, 1), (7, 300), (333, 201), (600, 1000), (2560, 1080)])
def test_any_window_is_filled(size):
    scene, round = Scene(), Round(load_level("endless"), 1)
    scene.update(0, round)
    while round.time < 60.5:  # into the change of landscape
        round.step()
    scene.update(0.1, round, round.drain().effects)
    assert pygame.surfarray.array3d(drawn(scene, round, size)).max(axis=2).min() > 0
    assert thumbnail("journey", size).get_size() == size


def test_sprites_stay_sharp_when_large_and_are_never_cut_off():
    soft = [np.mean(pygame.surfarray.array_alpha(art.bird(px)) % 255 > 0) for px in (100, 800)]
    assert soft[1] < soft[0] / 5
    for phase in np.arange(8) / 8:
        for sprite in (
            art.bird(720 * BIRD, phase, -20),
            art.bird(720 * BIRD, phase, 20),
            art.opponent(720 * CROW, phase),
        ):
            assert sprite.get_rect().inflate(-2, -2).contains(sprite.get_bounding_rect(128))
        assert art.coin(720 * COIN, phase).get_bounding_rect().height >= 44


def test_text_colours_reach_7_to_1_as_rendered():
    p = palette
    for ink, paper in [(p.INK, p.PAPER), (p.MUTED, p.PAPER), (p.PAPER, p.ACCENT), (p.PAPER, p.GOOD), (p.INK, p.GOLD)]:
        card = art.panel((300, 100), paper).copy()
        card.blit(text.label("Größe", 24, ink), (40, 30))
        shown = luminance(card.subsurface(30, 20, 200, 50)) + 0.05
        assert shown.max() / shown.min() >= 7


def test_text_has_german_letters_wraps_and_outlives_pygame():
    assert None not in text.font(30).metrics("ÄÖÜäöüß„“−")
    pygame.quit()
    words = "Zwischen Fliegen und Greifen wechseln " + "Donaudampfschifffahrt" * 2
    lines = text.wrap(words, 30, 200)
    assert all(text.font(30).size(line)[0] <= 200 for line in lines)
    assert "".join(lines).replace(" ", "") == words.replace(" ", "")


@pytest.mark.parametrize("mirror", [False, True])
def test_after_painting_ahead_a_flight_paints_no_bird_coin_or_spark(mirror, monkeypatch):
    surface, scene, round = pygame.Surface((642, 362), 0, 32), Scene(mirror), Round(load_level("meadow"), 1, seconds=20)
    while scene.paint_ahead(surface, 0.01):
        pass
    painted, paint = [], art.paint
    monkeypatch.setattr(art, "paint", lambda *arguments: painted.append(arguments[1]) or paint(*arguments))
    while not round.over:
        round.step()
        if round.wanted and round.tick % 50 == 0:
            round.press(round.wanted)
        scene.update(1 / 60, round, round.drain().effects)
        scene.draw(surface, round)
    assert round.coins > 2
    assert len(painted) <= 2  # a shot, and the stars of a bump


@pytest.mark.parametrize("size", [SIZE, (1001, 333), (3, 2)])
@pytest.mark.parametrize("place", LANDSCAPES)
def test_a_landscape_covers_whatever_was_on_the_screen(place, size):
    for distance in (0, 1.3, 7.7):
        frames = [pygame.Surface(size, 0, 32) for _ in range(2)]
        for frame, colour in zip(frames, ("black", "magenta"), strict=True):
            frame.fill(colour)
            landscape(place, size).draw(frame, distance)
        assert np.array_equal(*map(pygame.surfarray.array3d, frames))


@pytest.mark.parametrize(("mirror", "still"), [(False, False), (True, False), (False, True)])
def test_a_journey_changes_its_landscape_gradually_and_leaves_no_stale_pixel(mirror, still):
    scene, round, size = Scene(mirror, still), Round(load_level("endless"), 1), (320, 180)
    scene.update(0, round)
    first = last = luminance(drawn(scene, round, size))
    while round.landscape == "meadow":
        round.step()
    round.items = []
    for _ in range(20):
        scene.update(0.1, round)
        frames = [pygame.Surface(size, 0, 32) for _ in range(2)]
        for frame, colour in zip(frames, ("black", "magenta"), strict=True):
            frame.fill(colour)
            scene.draw(frame, round)
        assert np.array_equal(*map(pygame.surfarray.array3d, frames))
        before, last = last, luminance(frames[0])
        assert np.abs(last - before).mean() < 0.03
    assert np.abs(last - first).mean() > 0.05
