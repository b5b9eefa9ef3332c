import numpy as np
import pytest

from parsers.compensation import Compensation
from parsers.finger import FingerParser, FingerSettings
from streams import catalog
from streams.model import Run, Track
from tests.recorder.sessions import bump

RATE = 30
SLOUCHED = {"Shoulder Angle": 12, "Elbow Angle": 30, "Trunk Lean": 14, "Trunk Forward": 20, "Shoulder Lift": 8}
RAISE = {"Shoulder Angle": 80, "Shoulder Lift": 9, "Wrist Y": 40}
LEAN = {"Trunk Lean": 16, "Shoulder Angle": 16, "Wrist X": 20}  # a hanging arm stays upright, so its angle grows
SHRUG = {"Shoulder Lift": 9, "Shoulder Angle": 6, "Wrist Y": 8}


def arm(moves, seconds, hold=1.0, start=0.0):
    """Somebody who sits askew, with these (time, changes)."""
    spec, times = catalog.CAMERA_ARM, np.arange(seconds * RATE) / RATE
    values = np.random.default_rng(1).normal(0, 0.5, (len(times), len(spec.labels)))
    values[:, spec.columns(list(SLOUCHED))] += list(SLOUCHED.values())
    for time, changes in moves:
        values[:, spec.columns(list(changes))] += np.outer(bump(times, time, hold=hold), list(changes.values()))
    return Track(spec, start + times, values)


def kinds(track):
    return [episode.kind for episode in Compensation().step(track)]


def test_leans_and_shrugs_count_against_the_own_rest_and_a_raised_arm_does_not():
    moves = [RAISE, LEAN, SHRUG, {"Trunk Forward": 25}, RAISE | {"Shoulder Lift": 22}, RAISE]
    track = arm([(5 + 5 * n, move) for n, move in enumerate(moves)], 40)
    assert kinds(track) == ["lean", "shrug", "lean", "shrug"]
    live = Compensation()
    overlapping = [one for end in np.arange(0, 41, 0.2) for one in live.step(track.between(end - 0.5, end))]
    assert overlapping == Compensation().step(track)


def test_a_glitch_a_gap_and_a_new_way_of_sitting():
    track = arm([], 20)
    track.values[200:205, 4] += 40
    track.values[300:400] = np.nan
    assert kinds(track) == []
    track = arm([(50, SHRUG)], 80)
    track.values[10 * RATE : 60 * RATE, 4] += 15
    assert kinds(track) == ["lean", "shrug"], "sitting up again is no lean"


@pytest.mark.parametrize(("move", "learned"), [(RAISE, True), (LEAN, False), (SHRUG, False)])
def test_calibration_learns_the_arm_and_never_the_trunk(move, learned):
    starts = [4 + 5 * n for n in range(4)]
    cues = [(0, "rest"), *(cue for start in starts for cue in ((start - 0.3, "up"), (start + 2, "rest")))]
    fit = FingerParser.fit([Run(arm([(start, move) for start in starts], 25), cues)], FingerSettings())
    assert fit.usable == learned
    assert not learned or fit.channels == ("Shoulder Angle",)
