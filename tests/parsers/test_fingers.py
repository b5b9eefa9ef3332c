"""`fingers` tells the fingers of one hand apart, whichever of them move and whatever they drag along."""

from dataclasses import replace

import numpy as np
import pytest

from parsers.verdict import CheckFinding
from streams import catalog
from streams.errors import WingbeatError
from streams.fingers import CUES, DRAGGED, FINGERS
from streams.model import Run, StreamSpec, Track
from tests.parsers.examples.fingers import BENDS, shapes
from tests.parsers.hands import Hand
from wingbeat.profiles.calibration import fit

ALL = tuple(CUES.values())


def calibrated(hand, cues=ALL * 3):
    return fit("fingers", [hand.follow(cues)])


def at_each_cue(mapping, run):
    """The fingers' efforts two seconds into each movement."""
    parser, track, last, seen = mapping.build(), run.track.pick(mapping.calibration.channels), -1.0, []
    for start, _, cue in run.spans():
        if cue != "rest":
            part, last = track.between(last, start + 2), start + 2
            parser.step(part.times, part.values)
            seen.append(parser.fingers)
    return seen


@pytest.mark.parametrize("drag", [0, 0.3, 0.6])
def test_each_finger_has_its_own_effort_and_what_it_drags_is_told_apart(drag):
    hand = Hand(shapes=shapes(drag))
    seen = at_each_cue(calibrated(hand), hand.follow(ALL, seed=1))
    for finger, efforts in zip(FINGERS, seen, strict=True):
        assert efforts[finger] > 0.7
        assert max(efforts[other] for other in FINGERS if other != finger) < 0.3
    assert seen[2][DRAGGED] == pytest.approx((drag + drag**2) / 2, abs=0.07)


def test_the_fingers_that_move_are_learned_and_the_others_named():
    moves = shapes(0.2, ["thumb", "ring"])
    calibration = calibrated(Hand(shapes=moves | {CUES["little"]: moves[CUES["ring"]]})).calibration
    assert calibration.usable and calibration.model["fingers"] == ["thumb", "ring"]
    assert "index did not come" in calibration.summary and "little moves as one with ring" in calibration.summary


def test_a_hand_that_lies_still_gives_no_usable_calibration():
    mapping = calibrated(still := Hand(shapes={}))
    assert not mapping.calibration.usable and not mapping.build().run(still.follow(ALL))


def test_a_slow_and_weak_hand_is_learned():
    hand = Hand((1.5, 2.5), rise=1, hold=0.6, release=1, size=0.25, shapes=shapes(0.4))
    assert calibrated(hand).calibration.model["fingers"] == list(FINGERS)


def test_any_finger_works_the_menus_but_gives_no_command_under_its_own_cue():
    hand = Hand(shapes=shapes(0.4))
    mapping, run = calibrated(hand), hand.follow(ALL, seed=1)
    assert [press.command for press in mapping.build().run(Run(run.track, []))] == ["shoot"] * 5
    assert not mapping.build().run(run)


def as_camera(track):
    bends = np.stack([track.values @ (BENDS[finger] > 0) for finger in FINGERS], axis=1)
    return Track(catalog.CAMERA_HAND, track.times, np.c_[bends, bends[:, 1:].mean(axis=1), bends[:, :4]])


def as_five_sensor_glove(track):
    spec = StreamSpec("DataGlove1", "Glove", 50, ("Thumb", "Index", "Middle", "Ring", "Pinky", "Roll"))
    return Track(spec, track.times, np.round(np.c_[as_camera(track).values[:, :5], np.full(len(track.times), np.nan)]))


def as_second_of_two_hands(track):
    return Track(catalog.LEAP_BOTH, track.times, np.c_[np.full(track.values.shape, np.nan), track.values])


@pytest.mark.parametrize("sensor", [as_camera, as_five_sensor_glove, as_second_of_two_hands])
def test_it_reads_every_sensor_that_sees_fingers(sensor):
    hand = Hand(shapes=shapes(0.3))
    taught, played = (Run(sensor(run.track), run.cues) for run in (hand.follow(ALL * 3), hand.follow(ALL, 1)))
    seen = at_each_cue(fit("fingers", [taught]), played)
    assert [max(FINGERS, key=efforts.get) for efforts in seen] == list(FINGERS)


def test_the_check_helps_a_finger_that_is_weaker_today_and_takes_the_help_away_again():
    mapping = calibrated(hand := Hand(shapes=shapes(0.2)))
    tired = Hand(shapes=hand.shapes | {CUES["ring"]: 0.4 * hand.shapes[CUES["ring"]]})
    check = mapping.build().check(tired.follow(ALL, seed=1))
    helped = mapping.model_copy(update={"calibration": check.calibration})
    assert check.found == CheckFinding.WEAKER
    assert (
        at_each_cue(mapping, tired.follow(ALL, 2))[3]["ring"]
        < 0.5
        < at_each_cue(helped, tired.follow(ALL, 2))[3]["ring"]
    )
    assert helped.build().check(hand.follow(ALL, seed=1)).calibration.model["gains"][3] == 1
    assert mapping.build().check(Hand(shapes={}).follow(ALL)).found == CheckFinding.NOTHING


def test_a_recording_without_fingers_says_what_it_needs():
    with pytest.raises(WingbeatError, match="other:thumb"):
        fit("fingers", [run := Hand().follow()])
    nameless = replace(run.track.spec, labels=tuple(f"C{number}" for number in range(20)))
    with pytest.raises(WingbeatError, match="no channel of a finger"):
        fit("fingers", [Run(Track(nameless, run.track.times, run.track.values), run.cues)])
