"""Stamps that leap ahead are mended, and all others are left alone."""

import numpy as np
import pytest

from streams.stamps import LiveStamps, without_strays

TIMES = 100 + np.arange(500) / 50


def moved(where, seconds):
    times = TIMES.copy()
    times[where] += seconds
    return times


@pytest.mark.parametrize("where", [0, 200, 498, slice(0, 5), slice(200, 210), slice(100, 400), [200, 202, 300]])
@pytest.mark.parametrize("seconds", [30, 3600])
def test_strays_in_a_recording_return_to_their_neighbours(where, seconds):
    assert without_strays(moved(where, seconds)) == pytest.approx(TIMES, abs=0.11)


@pytest.mark.parametrize(
    "times", [TIMES, moved(slice(200, None), 3600), moved(slice(200, None), -50), moved(200, -50), np.arange(9.0) * 60]
)
def test_gaps_and_early_stamps_in_a_recording_stay(times):
    assert np.array_equal(without_strays(times), times)


def live(times):
    stamps = LiveStamps()
    return np.concatenate([stamps.mend(times[n : n + 1], TIMES[n] + 0.01) for n in range(len(times))]), stamps


@pytest.mark.parametrize("where", [0, 200, slice(200, 210)])
@pytest.mark.parametrize("seconds", [5, 3600, np.inf, np.nan])
def test_live_strays_never_pass_the_present(where, seconds):
    mended, stamps = live(moved(where, seconds))
    assert mended == pytest.approx(TIMES, abs=0.21) and not stamps.lead


def test_a_clock_that_stays_ahead_keeps_its_spacing_until_it_is_right_again():
    mended, stamps = live(moved(slice(0, 300), 3600))
    assert mended[60:] == pytest.approx(TIMES[60:], abs=0.02) and not stamps.lead
    assert live(TIMES + 3600)[1].lead == pytest.approx(3600, abs=0.02)


def test_stamps_that_stay_behind_are_moved_and_marked_as_mended():
    mended, stamps = live(TIMES - 3)
    assert mended[60:] == pytest.approx(TIMES[60:], abs=0.02) and stamps.mended_at > TIMES[-1]
    assert np.array_equal(mended[:50], TIMES[:50] - 3)  # until then they might be a backlog


@pytest.mark.parametrize("speed", [0.4, 2, 5])
def test_stamps_that_catch_up_or_fall_further_behind_are_not_made_fresh(speed):
    times = np.minimum(TIMES[0] - 5 + (TIMES - TIMES[0]) * speed, TIMES)
    assert np.array_equal(live(times)[0], times)
