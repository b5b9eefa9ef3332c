"""The weekly check's measures, and what the patient is told of them."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from game.app.weekly_result import verdict
from input.simulated_patient import Impairment
from parsers.weekly import measure_check
from streams.vocabulary import Command
from streams.weekly import MEASURES, best, change, recorded_checks
from tests.parsers.weekly_patients import CHANNELS, checked, cued_check

WELL = Impairment(rise=0.5, degrees=45)  # the two joints' mean then goes through 40°
NEXT_WEEK = date(2026, 1, 12)


@pytest.mark.parametrize(
    ("impairment", "fallen"),
    [
        ({"degrees": 22}, {"range", "speed"}),  # half as far in the same time is half as fast
        ({"holds": 3}, {"hold"}),
        ({"rise": 2}, {"speed"}),
        ({"reaction": 3}, set()),
        ({"tremor": 5}, set()),
    ],
)
def test_each_measure_tells_its_impairment_and_no_other(impairment, fallen):
    for seed in range(3):
        well, impaired = checked(WELL, seed), checked(replace(WELL, **impairment), seed + 10)
        assert {one: change(impaired, well, one) for one in MEASURES} == {one: -(one in fallen) for one in MEASURES}


def test_the_figures_are_in_the_sensors_unit():
    check = checked(replace(WELL, holds=4, rise=2, release=2))
    assert check.range.value == pytest.approx(40, rel=0.12)
    assert check.hold.value == pytest.approx(4 + 2, abs=0.3)  # from halfway out to halfway back
    assert check.speed.value == pytest.approx(0.6 * 40 / (2 * 0.347), rel=0.12)  # a minimum-jerk path's middle


def test_bending_when_asked_to_stretch_is_no_range_of_stretching():
    run, parts = cued_check(WELL, commands=(Command.DOWN,))
    asked = iter(["down", "up"] * 4)
    run = replace(run, cues=[(time, next(asked) if cue == "down" else cue) for time, cue in run.cues])
    assert len(measure_check(run, parts, {"up": CHANNELS, "down": CHANNELS})) == 1


def test_a_hand_that_keeps_still_has_no_result_and_a_hold_that_was_lost_from_view_no_figure():
    assert not measure_check(*cued_check(replace(WELL, able=())), {"down": CHANNELS})
    run, parts = cued_check(WELL)
    run.track.values[(run.track.times > parts[1][0] + 8) & (run.track.times < parts[1][0] + 10)] = np.nan
    assert set(measure_check(run, parts, {"down": CHANNELS})["down"]) == {"range", "speed"}
    run.track.values[:] = np.nan
    assert not measure_check(run, parts, {"down": CHANNELS})


def test_the_patient_is_told_of_a_gain_only_beyond_noise_and_never_of_a_loss():
    before = checked(WELL)

    def told(day=NEXT_WEEK, seed=1, **changes):
        return verdict([before, checked(replace(WELL, **changes), seed, day)])

    assert {told(seed=seed)[0] for seed in range(1, 9)} == {"You are holding steady"}
    assert told(degrees=65)[0] == "Further than last week!"
    assert told(date(2026, 2, 9), degrees=65)[0] == "Further than last time!"
    assert told(degrees=25) == ("Thank you for doing the check", "Some weeks are harder. Your best stays yours.")
    assert best([before, checked(replace(WELL, degrees=25))], "range") == before.range.value


@pytest.mark.parametrize("other", [{"side": "left"}, {"sensor": "camera"}, {"movement": "index-up"}])
def test_another_side_sensor_or_movement_is_not_compared(other):
    assert change(checked(replace(WELL, degrees=90)).model_copy(update=other), checked(WELL), "range") == 0


def test_a_recorded_check_bears_unknown_keys_and_a_damaged_one_is_passed_over():
    event = checked(WELL).model_dump(mode="json") | {"event": "weekly_check", "later": 1}
    assert recorded_checks([event, event | {"range": "far"}, event | {"version": 2}]) == [checked(WELL)]
