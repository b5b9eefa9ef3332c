import numpy as np
import pytest

from input.camera.counting import decline, swings
from input.camera.signals import SIGNALS
from streams.movements import seen_by


def waves(sizes, rate, seconds=1.0, noise=0.5):
    times = np.arange(-1, len(sizes) * seconds + 1, 1 / rate)
    size = np.r_[0, sizes, 0][np.clip(np.floor(times / seconds).astype(int) + 1, 0, len(sizes) + 1)]
    return times, size * np.sin(np.pi * times / seconds) ** 2 + np.random.default_rng(1).normal(0, noise, len(times))


@pytest.mark.parametrize("rate", [15, 30, 60])
@pytest.mark.parametrize("seconds", [0.3, 1, 4])
def test_shrinking_movements_are_all_counted(rate, seconds):
    found = swings(*waves(np.linspace(100, 25, 20), rate, seconds), least=10)
    assert len(found) == 20
    assert decline([swing.size for swing in found]) == pytest.approx(0.62, abs=0.06)


def test_uneven_taps_of_four_frames_are_not_taken_for_noise():
    sizes = np.random.default_rng(2).uniform(40, 100, 16)
    values = np.concatenate([[0, size, 0.9 * size, 5][: 3 + number % 3 // 2] for number, size in enumerate(sizes)])
    found = swings(np.arange(len(values)) / 16, values, least=10, near=0.2)
    assert len(found) == 16
    assert [swing.speed for swing in found] == pytest.approx(sizes * 16, rel=0.1)  # each opens within one frame


def test_size_and_speed_are_in_the_signals_unit():
    found = swings(*waves([80] * 3, 30, 2, noise=0), least=10)
    assert [swing.size for swing in found] == pytest.approx([80] * 3, rel=0.02)
    assert [swing.speed for swing in found] == pytest.approx([80 * np.pi / 2] * 3, rel=0.03)
    assert [swing.peak for swing in found] == pytest.approx([1, 3, 5], abs=0.05)


def test_noise_wobbles_and_a_lost_view_are_no_movements():
    assert swings(*waves([0] * 20, 30, noise=4), least=10) == []
    assert len(swings(*waves([100, 20, 100, 100, 15, 100], 30), least=10)) == 4
    times, values = waves([100], 30, 4)
    assert swings(times, np.where(abs(times - 2) < 0.5, np.nan, values), least=10) == []
    assert swings(times, times * np.nan, least=10) == []


def test_each_movement_that_the_camera_sees_has_a_signal():
    assert set(SIGNALS) == {movement.name for movement in seen_by("camera")}


@pytest.mark.parametrize("rate", [15, 30, 60])
@pytest.mark.parametrize("shakes_a_second", [3, 5])
def test_a_tremor_on_slow_movements_is_not_counted(rate, shakes_a_second):
    times, values = waves([80, 0, 80, 80, 0, 80], rate, 5)
    found = swings(times, values + 12 * np.sin(2 * np.pi * shakes_a_second * times), least=15)
    assert [swing.size for swing in found] == pytest.approx([80] * 4, rel=0.1)


def test_movements_that_hasten_and_fade_are_no_tremor():
    parts = [waves(sizes, 30, seconds)[1][30:-30] for sizes, seconds in [([100] * 4, 1), ([45] * 12, 1 / 3)]]
    values = np.concatenate([*parts, np.zeros(9)])
    assert len(swings(np.arange(len(values)) / 30, values, least=15)) == 16


@pytest.mark.parametrize("rate", [15, 30, 60])
def test_the_speed_of_a_slow_hand_is_not_that_of_the_noise(rate):
    found = swings(*waves([60, 50, 40, 30], rate, 12, noise=1), least=15)
    assert [swing.speed for swing in found] == pytest.approx(np.array([60, 50, 40, 30]) * np.pi / 12, rel=0.2)


def test_a_glimpse_after_the_person_has_left_is_no_movement():
    times, values = waves([80, 80, 80, 0, 0], 30, 2)
    values[times > 7] = np.nan
    values[np.flatnonzero(times > 7.3)[:3]] = 130  # something else, taken for an arm
    assert len(swings(times, values, least=10)) == 3


def test_a_movement_whose_way_out_is_blurred_still_counts():
    times, values = waves([80] * 3, 30, 2)
    assert len(swings(times, np.where(abs(times % 2 - 0.5) < 0.2, np.nan, values), least=10)) == 3
