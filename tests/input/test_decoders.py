"""Properties of the pure parts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from input import channel_test
from input.biopac import Interleaved
from input.clock import DeviceClock, MeasuredClock, SampleClock
from input.eego import onsets
from input.gloves import packets
from streams.model import StreamSpec, Track
from tests.input.fuzz import DECODERS, fuzz, survives

FRAMERS = {
    "cyberglove": (lambda: packets.cyber_framer(18), lambda n: b"S" + bytes([n + 1] * 18) + b"\0"),
    "old 5": (packets.five_framer, lambda n: b"\x80" + bytes([n + 1] * 8)),
    "old 5 wireless": (packets.five_framer, lambda n: b"\x80" + bytes([n + 1] * 8) + b"\x01"),
    "old 16": (packets.sixteen_framer, lambda n: b"<D" + bytes([n + 1] * 34)),
}


@pytest.mark.parametrize("name", DECODERS)
@given(data=st.binary(max_size=80))
def test_any_bytes_give_a_sample_or_a_refusal(name, data):
    survives(name, data)
    assert survives(name, DECODERS[name][1])


def test_damaged_packets_are_refused_without_a_crash():
    assert all(accepted < 150 for name, accepted in fuzz(150, seed=0).items() if name in ("leap", "ultra", "cortex"))


@pytest.mark.parametrize("name", FRAMERS)
@given(garbage=st.binary(max_size=60), torn=st.integers(0, 8), chunk=st.integers(1, 50))
def test_a_framer_regains_step_whatever_the_chunks(name, garbage, torn, chunk):
    make, record = FRAMERS[name]
    records = [record(n) for n in range(20)]
    wire = b"".join(records[:6]) + records[6][:torn] + garbage + b"".join(records[7:])
    whole, pieces = make(), make()
    frames = whole.feed(wire)
    assert [frame for at in range(0, len(wire), chunk) for frame in pieces.feed(wire[at : at + chunk])] == frames
    assert pieces.skipped == whole.skipped
    assert frames[:5] == records[:5] and set(records[9:18]) <= set(frames)
    if not garbage:
        assert whole.skipped == (torn > 0)


@given(st.lists(st.integers(0, 9)))
def test_interleaved_values_survive_any_reads(sizes):
    samples, values = Interleaved(3), np.arange(sum(sizes), dtype=float)
    rows = np.concatenate([samples.feed(part) for part in np.split(values, np.cumsum(sizes, dtype=int))])
    assert rows.ravel().tolist() == values[: len(values) // 3 * 3].tolist()


def test_a_held_trigger_counts_once():
    assert onsets(np.array([7, 7, 0, 7, 3, 3.0]), before=7) == [3, 4]


@given(st.lists(st.tuples(st.floats(-1e9, 1e9), st.floats(0.001, 3)), min_size=1))
def test_stamps_rise_and_are_never_ahead_whatever_the_device_says(steps):
    clock, now, last = DeviceClock(), 1000.0, -np.inf
    for device_time, pause in steps:
        now += pause
        assert last < (last := clock.stamp_one(device_time, now)) <= now + 1e-5


@pytest.mark.parametrize("drift", [0.998, 1.0, 1.002])
def test_bursts_drift_and_a_loss_leave_stamps_near_the_truth(drift):
    true = np.arange(12000) / 200 * drift
    true = np.delete(true, slice(4000, 4100)).reshape(-1, 2)
    arrivals = np.maximum.accumulate(np.ceil(true[:, 1] / 0.037) * 0.037)
    clock = SampleClock(200)
    errors = np.array([clock.stamp(2, now) for now in arrivals]) - true
    settled = ((true > 2) & (true < 19)) | (true > 24)
    assert np.abs(errors[settled]).max() < 0.006 < np.median(arrivals - true[:, 1])


def test_a_burst_of_unknown_rate_is_spread_out():
    clock = MeasuredClock()
    stamps = np.concatenate([clock.stamp(4, 0.04 * burst) for burst in range(5)])
    assert np.diff(stamps[3:]) == pytest.approx(0.01)


def test_channel_test_limits():
    values = np.array([np.arange(40) % count for count in (2, 3, 9, 10)] + [np.full(40, np.nan)]).T
    track = Track(StreamSpec("Glove", "Glove", 8, tuple("abcde")), np.arange(40) / 8, values)
    assert [one.verdict for one in channel_test.judge(track)] == ["dead", "doubtful", "doubtful", "good", "dead"]
