"""`place` spreads what a patient can reach over the screen."""

import numpy as np
import pytest

from parsers.verdict import CheckFinding
from streams.errors import WingbeatError
from streams.model import Run
from tests.parsers.examples.place import REACH, SENSORS, reaching
from wingbeat.profiles.calibration import fit

ENDS = np.array([(0.15, 0.5), (0.85, 0.5), (0.5, 0.15), (0.5, 0.85)] * 2)


def places(mapping, run):
    """Where the hand points toward the end of each reach."""
    parser, track, last, seen = mapping.build(), run.track.pick(mapping.calibration.channels), -1.0, []
    for start, _, cue in run.spans():
        if cue != "rest":
            part, last = track.between(last, start + 2.6), start + 2.6
            parser.step(part.times, part.values)
            seen.append(parser.place)
    return np.array(seen)


@pytest.mark.parametrize("sensor", SENSORS)
def test_a_short_reach_fills_its_side_of_the_screen(sensor):
    reach = REACH | {"left": (-7, 0)}
    mapping = fit("place", [reaching(sensor, reach)])
    assert mapping.calibration.usable
    assert places(mapping, reaching(sensor, reach, seed=1)) == pytest.approx(ENDS, abs=0.07)


@pytest.mark.parametrize("sensor", SENSORS)
def test_up_and_down_work_the_menus_and_a_reach_to_the_side_does_not(sensor):
    reach = REACH | {"left": (-20, 9)}
    presses = fit("place", [reaching(sensor, reach)]).build().run(reaching(sensor, reach, seed=1))
    assert [press.command for press in presses] == ["up", "down"] * 2


def test_a_hand_that_rests_on_the_table_has_the_whole_screen_above_it():
    reach = REACH | {"down": (0, 0)}
    mapping = fit("place", [reaching(reach=reach)])
    assert mapping.calibration.commands == ("up",)
    assert places(mapping, reaching(reach=reach, seed=1))[2:4, 1] == pytest.approx([0.15, 0.85], abs=0.05)


def test_without_a_reach_across_it_says_what_is_missing():
    calibration = fit("place", [reaching(reach={"up": (0, 15)})]).calibration
    assert not calibration.usable and "to one side" in calibration.summary
    with pytest.raises(WingbeatError, match="other:reach-left"):
        fit("place", [Run(reaching().track, [(0, "rest"), (3, "shoot"), (6, "end")])])


def test_the_check_takes_over_another_seat():
    mapping, moved = fit("place", [reaching()]), reaching(seed=1, rest=(60, 48))
    assert mapping.build().check(reaching(seed=1)).found == CheckFinding.SAME
    mended = mapping.model_copy(update={"calibration": mapping.build().check(moved).calibration})
    assert places(mapping, moved) != pytest.approx(ENDS, abs=0.05)
    assert places(mended, moved) == pytest.approx(ENDS, abs=0.05)


def test_a_leap_does_not_drift_off_the_screen_and_a_returning_hand_is_in_the_middle():
    parser, times = fit("place", [reaching("leap")]).build(), np.arange(0, 22, 0.02)
    speeds = np.zeros((len(times), 2))
    speeds[:, 0] = np.where(times < 20, 50, -50)  # a metre one way, then 10 cm back
    parser.step(times, speeds)
    assert parser.place[0] < 0.75
    parser.step(np.array([22.5]), np.full((1, 2), np.nan))
    assert parser.place is None
    parser.step(np.array([24.0]), np.zeros((1, 2)))
    assert parser.place == pytest.approx((0.5, 0.5))


def test_a_stream_without_a_position_is_refused():
    run = reaching()
    with pytest.raises(WingbeatError, match="where the hand is"):
        fit("place", [Run(run.track.pick(["Mean Curl"]), run.cues)])
