"""A rest that shifts is mended, and slow movements and holds keep their size."""

from functools import cache

import numpy as np
import pytest

from streams.vocabulary import Command
from tests.parsers.hands import ramp
from tests.parsers.test_finger import BOTH_WAYS, bumps, taught

TIMES = np.arange(0, 30, 0.02)
TREMOR = 0.04 * np.sin(2 * np.pi * 5 * TIMES)


@cache
def mapping(repeat=0):
    return taught(ways=BOTH_WAYS, repeat_seconds=repeat)


def follow(shares, repeat=0, cues=()):
    parser = mapping(repeat).build()
    parser.history = []
    for cue in cues:
        parser.cue(*cue)
    presses = parser.step(TIMES, 38 * (shares + TREMOR)[:, None])
    return parser, presses


@pytest.mark.parametrize("repeat", [0, 1])
@pytest.mark.parametrize("shift", [0.6, -0.6, 1.0, -1.3])
@pytest.mark.parametrize("ways", [(1, -1), (1, 1), ()])
def test_a_shifted_rest_is_mended_within_ten_seconds(shift, ways, repeat):
    starts = np.arange(3, 29, 1.5)
    signs = np.resize(ways, len(starts))
    moves = sum(sign * bumps(TIMES, [start], 0.8) for sign, start in zip(signs, starts, strict=True))
    parser, presses = follow(shift * (TIMES > 2) + moves, repeat)
    wanted = [Command.UP if sign > 0 else Command.DOWN for sign in signs[starts >= 12] if sign]
    assert [press.command for press in presses if press.time > 12] == wanted
    assert parser.rest_shifts == 1


@pytest.mark.parametrize("release", [0.3, 3])
def test_letting_go_of_a_very_long_hold_gives_no_command_and_costs_no_later_one(release):
    _, presses = follow(ramp(TIMES, 2, 0.5) - ramp(TIMES, 17, release) + bumps(TIMES, [23], 1) - bumps(TIMES, [26], 1))
    assert [press.command for press in presses] == [Command.UP, Command.UP, Command.DOWN]


def test_the_first_movement_from_a_new_rest_counts_even_toward_the_old_one():
    _, presses = follow(1.0 * (TIMES > 2) - bumps(TIMES, [14, 18], 1))
    assert [press.command for press in presses if press.time > 12] == [Command.DOWN] * 2


@pytest.mark.parametrize(("size", "rise", "hold"), [(1, 10, 4), (0.3, 1, 7), (0.4, 5, 4)])
def test_rest_does_not_creep_into_a_slow_or_partial_movement(size, rise, hold):
    parser, _ = follow(size * np.clip((TIMES - 2) / rise, 0, 1))
    assert parser.history[round((2 + rise + hold) / 0.02)][1] == pytest.approx(size, abs=0.06)


def test_a_hold_that_a_cue_asks_for_may_last():
    parser, _ = follow(0.6 * (TIMES > 2), cues=[(1.5, "up")])
    assert parser.efforts[Command.UP] == pytest.approx(0.6, abs=0.06)
    assert not parser.rest_shifts


def test_doubt_is_told_before_rest_is_moved():
    parser, early = mapping().build(), TIMES[TIMES < 10.5]
    parser.step(early, 30.0 * (early[:, None] > 2))
    assert (parser.rest_in_doubt, parser.rest_shifts) == (True, 0)
