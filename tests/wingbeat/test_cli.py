import pytest

from streams.follower import Tap
from streams.inlet import Finder
from streams.matching import Need
from streams.model import Run
from tests.parsers.examples import finger
from tests.recordings import write_run
from tests.support import running, until, wingbeat
from wingbeat.profiles.profile import Profile


def test_help_lists_the_public_commands():
    listed = {line.split()[0] for line in wingbeat("--help").stdout.splitlines() if line.startswith("  ")}
    assert listed >= {"play", "demo", "stream", "replay", "calibrate", "parse", "keys", "record", "report", "review"}


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (["fly"], "--help"),
        (["calibrate", "fingre", "--profile", "p"], "finger, myo-pose"),
        (["calibrate", "finger", "--profile", "p", "--from", "gone.xdf"], "gone.xdf"),
        (["replay", "gone.edf"], "gone.edf"),
        (["play", "--headless", "--profile", "nobody"], "no profile 'nobody'"),
    ],
)
def test_a_failure_is_a_sentence_and_leaves_nothing(tmp_path, home, words, told):
    assert told in wingbeat(*words, code=1, cwd=tmp_path).stderr
    assert not (home / "profiles").exists()


def test_a_calibration_that_fails_leaves_no_empty_patient(tmp_path, home):
    file = write_run(tmp_path / "a.xdf", Run(finger.example(0).track, [(0.0, "rest")]))
    assert "nothing to learn" in wingbeat("calibrate", "finger", "--profile", "Ann", "--from", file, code=1).stderr
    assert not (home / "profiles").exists()


def test_later_calibrations_add_to_earlier_ones_once(tmp_path):
    first, second = (write_run(tmp_path / f"{seed}.xdf", finger.example(seed)) for seed in (0, 1))
    wingbeat("calibrate", "finger", "--profile", "Ann", "--from", first, "--set", "repeat_seconds=2")
    assert "18 of 18" in wingbeat("calibrate", "finger", "--profile", "ann", "--add", "--from", first, second).stdout
    assert Profile.open("Ann").mappings()[0].settings == {"repeat_seconds": 2}


def test_an_edf_file_is_replayed_in_microvolts_with_clean_labels(data):
    with running("replay", data / "eeg" / "S001R01.edf", "--wait"), Finder() as finder:
        tap = Tap(finder, Need(types=("EEG",)))
        track = until(lambda: (track := tap.track()) and len(track.times) > 80 and track)
        tap.close()
        tap.join()
    assert (track.spec.rate, len(track.spec.labels)) == (160, 64)
    assert "Cz" in track.spec.labels
    assert 5 < track.values.std() < 500
