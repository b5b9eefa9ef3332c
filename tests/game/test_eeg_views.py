import numpy as np
import pygame
import pytest

from game.eeg.views import draw_electrodes, draw_feedback, electrode_message
from game.view.palette import ACCENT, GOLD, GOOD, PAPER
from parsers.eeg.electrodes import Electrode
from parsers.eeg.montage import position
from streams.vocabulary import Command

AREA = pygame.Rect(40, 40, 800, 500)


def drawn(view, *arguments):
    surface = pygame.Surface((880, 580))
    surface.fill(PAPER)
    view(surface, AREA, *arguments)
    pixels = pygame.surfarray.array3d(surface)
    outside = np.ones(pixels.shape[:2], bool)
    outside[AREA.left : AREA.right, AREA.top : AREA.bottom] = False
    assert (pixels[outside] == PAPER).all()
    return pixels


def top(pixels):
    return np.flatnonzero((pixels != PAPER).any(axis=(0, 2)))[0]


def count(pixels, colour):
    return (pixels == colour).all(axis=2).sum()


def test_only_the_imagined_hand_closes_and_in_proportion():
    frames = [drawn(draw_feedback, "imagery", {Command.UP: effort}, {}) for effort in (0, 0.3, 0.6, 1)]
    tops = [top(frame[:440]) for frame in frames]
    assert tops == sorted(set(tops))
    assert all(np.array_equal(frame[440:], frames[0][440:]) for frame in frames)


def test_the_bar_rises_to_its_line():
    low, higher, over = (
        drawn(draw_feedback, "erd", {Command.SHOOT: effort}, {Command.SHOOT: 0.45}) for effort in (0.1, 0.4, 9)
    )
    assert 0 < count(low, ACCENT) < count(higher, ACCENT) and not count(higher, GOOD)
    assert count(over, GOOD) and count(low, GOLD)


@pytest.mark.parametrize("labels", [("C3", "Cz", "C4"), ("ch1", "ch2", "ch3")])
def test_a_poor_electrode_is_marked_and_named(labels):
    good = [Electrode(label, "good", 10, position(label)) for label in labels]
    poor = [*good[:2], Electrode(labels[2], "flat", 0, position(labels[2]))]
    assert count(drawn(draw_electrodes, poor), GOLD) and not count(drawn(draw_electrodes, good), GOLD)
    assert electrode_message(poor, str.upper) == f"{labels[2]}: NO SIGNAL. CHECK THE WIRE."
    assert not count(drawn(draw_electrodes, []), GOOD)
