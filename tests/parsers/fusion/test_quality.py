import numpy as np
import pytest

from streams.model import Track
from streams.vocabulary import Press
from tests.parsers.fusion.scenes import BRAIN, STICK, brain, changes, efforts, hand, pulses, stick
from tests.recordings import glove_run, myo_run
from wingbeat.offline import parse_tracks
from wingbeat.profiles.calibration import fit

DUE = [(0, {"event": "due", "due": True})]
RESTING = [(0, {"event": "due", "due": False})]


def faults(track, mapping, events=()):
    parsed = parse_tracks({mapping.key: track}, [mapping], events=events, watch=True)
    return {fault for _, event in parsed.notices for fault in event.get("faults", {}).values()}


def altered(track, since, columns, value):
    values, rows = track.values.astype(float), track.times >= since
    values[rows, columns] = value(track.times[rows]) if callable(value) else value
    return Track(track.spec, track.times, values)


def wave(hertz, size):
    return lambda times: size * np.sin(2 * np.pi * hertz * times)[:, None]


ALL = slice(None)


@pytest.mark.parametrize(
    ("track", "mapping", "events", "fault"),
    [
        (altered(stick(9, []), 0, 0, 0), STICK, DUE, "no motion"),
        (stick(9, [], (2, 9)), STICK, (), "too many reversals"),
        (altered(stick(9, []), 2, 0, 30), STICK, (), "stuck at an edge"),
        (stick(9, [4.5]), STICK, (), "click while moving"),
        (stick(9, [1.5, 2, 2.5, 3]), STICK, (), "too many commands"),
        (altered(stick(15, []), 0, 3, lambda t: pulses(t, [2, 6, 10])), STICK, (), "right clicks running"),
        (stick(13, []), STICK, DUE, "no command"),
        (brain(12, [1, 3, 5, 9]), BRAIN, (), "too many commands"),
        (brain(23, []), BRAIN, DUE, "no command"),
        (altered(brain(20, []), 12, slice(3), wave(12, 20)), BRAIN, (), "flat"),
        (altered(brain(7, []), 5, slice(3), wave(12.3, 280)), BRAIN, (), "band power out of range"),
        (altered(brain(7, []), 5, slice(3), wave(1.3, 600)), BRAIN, (), "amplitude over the limit"),
        (altered(efforts(9, []), 3, ALL, np.nan), hand("a"), DUE, "out of view"),
        (altered(efforts(9, []), 3, ALL, 0), hand("a"), DUE, "flat"),
        (efforts(12, np.arange(1, 12, 2), size=0.35), hand("a"), DUE, "fatigue"),
        (altered(efforts(9, []), 3, ALL, wave(5, 0.45)), hand("a"), (), "tremor"),
    ],
)
def test_each_fault_is_found(track, mapping, events, fault):
    assert fault in faults(track, mapping, events)


def test_a_mean_amplitude_near_the_limit_is_a_fault():
    track = brain(8, [])
    track.values[:, :3] += ((265 + 15 * np.sin(track.times)) * np.sign(np.sin(8 * np.pi * track.times + 0.01)))[
        :, None
    ] - track.values[:, :3] * 0.9
    assert "amplitude near the limit" in faults(track, BRAIN)


def test_silence_and_a_lowered_hand_cost_nothing_in_a_rest():
    assert not faults(altered(stick(30, []), 0, 0, 0), STICK, RESTING)
    assert not faults(brain(30, []), BRAIN, RESTING)
    assert not faults(altered(efforts(30, []), 3, ALL, np.nan), hand("a"), RESTING)


def test_waiting_a_whole_turn_of_the_radar_is_not_silence():
    tracks = {"pointer": stick(110, np.arange(2.5, 110, 24)), "brain": brain(110, [])}
    assert not changes(parse_tracks(tracks, [STICK, BRAIN], {"lock_movement": "radar"}, events=DUE))
    assert changes(parse_tracks(tracks, [STICK, BRAIN], {"lock_movement": "pointer"}, events=DUE))


def test_a_click_on_the_move_is_dropped_unless_the_radar_is_in_use():
    def clicks(fusion):
        actions = parse_tracks({"pointer": stick(9, [2.5, 4.5])}, [STICK], fusion).actions
        return [action.time for action in actions if isinstance(action, Press)]

    assert clicks({}) == [2.5]
    assert clicks({"lock_movement": "radar"}) == [2.5, 4.5]


@pytest.mark.parametrize("death", ["flat", "nan", "gone"])
@pytest.mark.parametrize(("track", "mapping"), [(efforts(20, []), hand("a")), (brain(20, []), BRAIN)])
def test_a_dead_source_yields_within_five_seconds(death, track, mapping):
    track = track.between(0, 10) if death == "gone" else altered(track, 10, ALL, 0 if death == "flat" else np.nan)
    [(time, change)] = changes(parse_tracks({mapping.key: track, "b": efforts(20, [])}, [mapping, hand("b")]))
    assert 10 < time <= 15 and change["to"] == "b"


def test_a_preferred_device_that_starts_late_gets_its_place():
    parsed = parse_tracks({"a": efforts(20, []).between(8, 20), "b": efforts(20, [])}, [hand("a"), hand("b")])
    assert [change["to"] for _, change in changes(parsed)] == ["b", "a"]


def test_a_long_gap_is_skipped():
    track = efforts(10, [2, 8])
    track.times[250:] += 1e7
    assert len(parse_tracks({"a": track}, [hand("a"), hand("b")]).actions) == 2


def test_real_recordings_keep_their_quality_and_a_saturated_armband_does_not(data):
    myo, glove = myo_run(data, "Male0_Test0"), glove_run(data, 1, 0, 20)
    emg = fit("emg", [myo_run(data, "Male0_training0")])
    for run, mapping in ((myo, emg), (glove, fit("finger", [glove]))):
        parsed = parse_tracks({mapping.key: run.track}, [mapping], watch=True)
        assert min(event["sources"][mapping.key] for _, event in parsed.notices if "sources" in event) > 50
    clipped = Track(myo.track.spec, myo.track.times, (myo.track.values * 200.0).clip(-128, 127))
    assert "saturated" in faults(clipped.between(1000, 1010), emg)
