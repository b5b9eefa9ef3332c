from dataclasses import replace

import numpy as np

from input.simulated import cued_runs
from parsers.scoring import score
from streams.model import Run
from streams.vocabulary import Command, Prompt
from tests.parsers.examples import emg, myo_pose
from tests.recordings import myo_run
from wingbeat.profiles.calibration import fit


def turned(run, pods):
    return Run(replace(run.track, values=np.roll(run.track.values, pods, axis=1)), run.cues)


def test_real_fists_shoot_and_other_gestures_do_not(data):
    mapping = fit("emg", [myo_run(data, "Male0_training0")])
    tally = score(mapping.build(), myo_run(data, "Male0_Test0"), grace=0.3)
    assert (tally.trials, tally.hits, tally.false) == (4, 4, 0)


def test_the_check_mends_a_turned_armband(data):
    mapping = fit("emg", [myo_run(data, "Male1_training0")])
    whole = myo_run(data, "Male1_Test0")
    start = next(start for start, _, cue in whole.spans() if cue == "shoot")
    run = Run(whole.track.between(start - 1, start + 3), [(start - 1, "other:extend"), (start, "shoot")])
    assert mapping.build().check(run).ok
    assert mapping.build().check(run).calibration is None
    for pods in range(1, 8):
        mended = mapping.build().check(turned(run, pods)).calibration
        assert mended.channels[0] == f"EMG{1 + pods}"


def test_the_check_fails_without_the_gesture():
    parser = fit("emg", [emg.example(0)]).build()
    still = cued_runs([Prompt("rest", 7)])[1]
    assert not parser.check(Run(still.track, [(0, "rest"), (2, "shoot"), (5, "rest")])).ok


def test_without_other_gestures_the_summary_warns():
    run = cued_runs([Prompt("rest", 3), Prompt("shoot", 3), Prompt("rest", 2)])[1]
    assert "other gestures" in fit("emg", [run]).calibration.summary


def test_poses_are_learned_from_the_cues():
    mapping = fit("myo-pose", [myo_pose.example(0)])
    assert mapping.calibration.model["poses"] == {"up": "spread", "down": "wave-left", "shoot": "fist"}


def test_a_flickering_pose_counts_once():
    parser = fit("myo-pose", [myo_pose.example(0)]).build()
    presses = parser.step(np.array([1, 1.5, 1.6, 2, 3]), np.array([[4.0], [0], [4], [0], [4]]))
    assert [(press.time, press.command) for press in presses] == [(1, Command.SHOOT), (3, Command.SHOOT)]
