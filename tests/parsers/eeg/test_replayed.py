import json

import numpy as np

from recorder.xdf.reader import read_xdf
from recorder.xdf.writer import write_xdf
from streams.matching import Need
from tests.eeg_recordings import FEET, physionet_run
from tests.support import WINE, running, wingbeat
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile

SECONDS = 48 if WINE else 24  # there the round begins late, when the first clicks have passed


def test_a_replayed_recording_plays_one_switch_with_the_commands_of_parse(data, tmp_path):
    *seen, unseen = (physionet_run(data, "S015", number, FEET) for number in (6, 10, 14))
    folder, session = tmp_path / "profile", tmp_path / "session.xdf"
    assert calibrate(Profile.open(str(folder), create=True), "brain-switch", seen).playable
    first = next(start for start, _, cue in unseen.spans() if cue == "shoot" and start > 8) - 8
    source = unseen.track.between(first, first + 3 * SECONDS)
    file = write_xdf(tmp_path / "eeg.xdf", [source])
    with running("replay", file, "--wait"):
        flags = "--level", "one-switch", "--headless", "--seconds", SECONDS, "--out", session
        wingbeat("play", "--profile", folder, *flags)
    recording = read_xdf(session)
    heard = recording.track_for(Need(("EEG",)))
    row = np.flatnonzero((source.values == heard.values[0]).all(axis=1))[0]
    shift = heard.times[0] - source.times[row]
    start, stop = (next(t for t, e in recording.events() if e["event"] == name) for name in ("round", "round_end"))
    if any(e["event"] == "pause" and t < start + 0.5 for t, e in recording.events()):  # the parser was still loading
        start = next(t for t, e in recording.events() if e["event"] == "resume")

    def in_round(times):
        return np.array([time for time in times if start + 0.5 < time < stop - 2])

    lines = [json.loads(line) for line in wingbeat("parse", file, "--profile", folder).stdout.splitlines()]
    parsed = in_round(line["time"] + shift for line in lines)
    played = np.array([time for time, marker in recording.markers() if marker == "s"])
    assert len(parsed) >= 1
    assert len(played[(played > parsed[0] - 0.1) & (played < parsed[-1] + 2)]) == len(parsed)
    assert all(((played > time - 0.1) & (played < time + 2)).any() for time in parsed)
    assert len(played) <= sum(line["time"] + shift < stop for line in lines)
