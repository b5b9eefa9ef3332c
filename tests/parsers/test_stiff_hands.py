"""A hand that stays partly where each movement took it, and one that is a whole cue behind."""

from functools import cache

import numpy as np
import pytest

from parsers.finger import FingerParser
from parsers.scoring import tally, trials_for
from parsers.verdict import CheckFinding
from streams.model import Run, Track
from streams.vocabulary import Command
from tests.parsers.hands import SHAPES, THREE, Hand, ramp
from tests.parsers.stiff_hand import StiffHand
from tests.parsers.test_rest import TIMES, follow
from wingbeat.profiles.calibration import fit


@cache
def taught(hand):
    return fit("finger", [hand.follow(THREE * 3)])


def plays(mapping, run, grace=3):
    result = tally(mapping.build().run(Run(run.track, [])), run, grace)
    return result.hits, result.false


@pytest.mark.parametrize("able", [THREE, ("down", "shoot"), ("down",)], ids="-".join)
def test_a_stiff_hand_is_learned_and_gives_one_command_for_each_movement(able):
    hand = StiffHand(sticks=0.35, able=able)
    assert taught(hand).playable and taught(hand).commands == able
    cues = [cue for cue in able for _ in range(2)] * 2
    assert plays(taught(hand), hand.follow(cues, seed=1, period=6)) == (len(cues), 0)


def test_the_check_does_not_flatter_a_stiff_hand_by_its_first_movement():
    mapping = taught(StiffHand(sticks=0.35, able=("down",)))
    result = mapping.build().check(StiffHand(sticks=0.35, size=0.6).follow(["down"], seed=2))
    assert result.sizes[0].share == pytest.approx(0.6, abs=0.12)


def test_a_tired_stiff_hand_that_has_just_made_a_fist_is_not_taken_for_a_moved_sensor():
    run = StiffHand(sticks=0.4, size=0.5).follow(["shoot", *THREE], seed=2, period=6)
    result = taught(StiffHand(sticks=0.4)).build().check(Run(run.track.between(8.5, np.inf), run.cues[2:]))
    assert result.found == CheckFinding.WEAKER
    assert [size.share for size in result.sizes] == pytest.approx([0.5] * 3, abs=0.12)


def stuck_at(share):
    """Out at 2 s, and from 4 s back to this share."""
    return ramp(TIMES, 2, 0.5) - (1 - share) * ramp(TIMES, 4, 0.5)


def effort_at(parser, time):
    return parser.history[round(time / 0.02)][1]


def test_where_a_release_ends_is_no_effort_and_the_next_movement_keeps_its_size():
    again = 0.55 * (ramp(TIMES, 7, 0.5) - ramp(TIMES, 9, 0.5))
    parser, presses = follow(stuck_at(0.45) + again - 0.45 * ramp(TIMES, 11, 0.3))
    assert [press.command for press in presses] == [Command.UP] * 2, "loosening at last is no movement down"
    assert effort_at(parser, 6.5) < 0.05
    assert effort_at(parser, 8.5) == pytest.approx(1, abs=0.06)


def test_a_hand_that_lies_stuck_keeps_its_rest():
    parser, _ = follow(stuck_at(0.4))
    assert (parser.rest_shifts, parser.rest_in_doubt, effort_at(parser, 29)) == (0, False, pytest.approx(0, abs=0.05))


def test_a_rest_that_shifts_as_a_movement_ends_is_mended_once_the_opposite_one_fails():
    downs = sum(ramp(TIMES, start, 0.3) - ramp(TIMES, start + 0.5, 0.3) for start in range(7, 29, 3))
    _, presses = follow(stuck_at(0.45) - 0.85 * downs)
    assert [press.command for press in presses if press.time > 17.5] == [Command.DOWN] * 4


@pytest.mark.parametrize(("share", "cues"), [(0.7, []), (0.4, [(1.5, "up")])], ids=["sagging", "asked for"])
def test_a_hold_that_eases_off_keeps_its_effort(share, cues):
    parser, _ = follow(stuck_at(share), cues=cues)
    assert effort_at(parser, 8) == pytest.approx(share, abs=0.06)


def test_a_hand_that_is_a_whole_cue_behind_does_not_swap_the_commands():
    mapping = fit("finger", [Hand((4.6, 6), hold=1).follow()])
    assert plays(mapping, Hand().follow(THREE, seed=1)) == (3, 0)


def test_a_missed_first_trial_does_not_pass_for_being_a_cue_behind():
    mapping = fit("finger", [Hand(skips=(0,)).follow()])
    assert plays(mapping, Hand().follow(THREE, seed=1)) == (3, 0)


def test_releases_are_not_taken_for_late_movements_where_the_movements_differ():
    parts = [Hand(hold=2.6, shapes={"down": SHAPES[cue]}).follow(("down",) * 3) for cue in ("down", "shoot")]
    times = parts[0].track.times
    values = np.where((times > 13)[:, None], parts[1].track.values, parts[0].track.values)
    trials = trials_for(FingerParser, Run(Track(parts[0].track.spec, times, values), parts[0].cues))
    assert [trial.onset - trial.asked for trial in trials] == pytest.approx([0.3] * 3, abs=0.3)
