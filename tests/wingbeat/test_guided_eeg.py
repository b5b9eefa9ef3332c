"""`wingbeat calibrate` on screen, with a simulated brain that follows the cues it hears over LSL."""

import numpy as np
import pytest

from input.simulated_eeg import SimulatedBrain
from recorder.xdf.reader import read_xdf
from streams import catalog
from streams.inlet import Finder, Inlet
from tests.support import running, until, wingbeat
from wingbeat.profiles.profile import Profile


@pytest.mark.timeout(400)
def test_a_guided_calibration_is_saved_and_its_recording_teaches_the_same(display):
    profile, brain, heard = Profile.create("Test"), SimulatedBrain(), []
    words = ["calibrate", "brain-switch", "--set", "trials=8"]
    brain.start()
    try:
        with Finder(everyones=True) as finder, running(*words, "--profile", "Test", env={"DISPLAY": display}):
            inlet = Inlet(until(lambda: [one for one in finder.streams() if one.spec.name == catalog.CUES.name], 90)[0])
            while "end" not in heard:
                for (cue,) in inlet.pull(1.0)[1]:
                    brain.hold(cue)
                    heard.append(cue)
            (mapping,) = until(profile.mappings, 120)
    finally:
        brain.stop()
    (file,) = profile.calibrations.glob("*.xdf")
    assert [cue for _, cue in read_xdf(file).cues()] == heard
    assert mapping.calibration.figures["trials"] == heard.count("shoot") == 4
    wingbeat(*words, "--profile", "Again", "--from", file)
    again = Profile.open("Again").mappings()[0].calibration
    assert (again.channels, again.figures["trials"]) == (mapping.calibration.channels, 4)
    assert np.allclose(again.model["usual"], mapping.calibration.model["usual"], rtol=0.1)
