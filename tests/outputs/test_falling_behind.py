"""A link that falls behind looks like one that loses samples, so its stamps are too fresh for a stimulator."""

import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from game.app import words
from input.link import Link
from input.myo.driver import _Receiver
from outputs.freshness import LATEST_SECONDS, staleness
from streams import catalog
from tests.input.bench import Bench
from tests.parsers.test_emg import calibrated
from tests.parsers.test_finger import JOINT, taught
from wingbeat.live import line as lines
from wingbeat.live.controls import Controls

EVENT_SECONDS, PACKET_SECONDS, BEGIN = 0.015, 0.01, 1000.0


def arrivals(speed, loss, seconds=20):
    """(arrival, number) of the armband's packets. They queue, and leave at `speed(time)` times their own pace."""
    kept = np.flatnonzero(np.random.default_rng(0).random(round(seconds / PACKET_SECONDS)) >= loss).tolist()
    room = 0.0
    for time in np.arange(0, seconds, EVENT_SECONDS):
        room = room % 1 + speed(time) * EVENT_SECONDS / PACKET_SECONDS
        while room >= 1 and kept and (kept[0] + 1) * PACKET_SECONDS <= time:
            room -= 1
            yield BEGIN + time, kept.pop(0)


class Wire(Link):
    """Hands the driver's samples straight to a session's line."""

    def __init__(self, line):
        super().__init__(threading.Event(), Path())
        self.line, self.stamp = line, 0.0

    def send(self, spec, values, times=None):
        if not self.line.spec:
            self.line.spec = replace(spec, source_id="MyoEMG@wingbeat-own")
            self.line.connected(self.line.spec)
        self.stamp = times[-1]
        self.line.received(times, values)


def by_hand(controls):
    """Its lines, which now get only the samples that the test hands them."""
    for line in controls._lines:
        line.close()
        line.join()
    return controls._lines


def played(patch, speed, loss=0.0):
    """For each packet: its time, its true age, whether a stimulator would act on it, and what the screen says."""
    rows, clock = [], [BEGIN]
    patch.setattr("streams.lsl.now", lambda: clock[0])
    with Controls([calibrated()]) as controls:
        (line,) = by_hand(controls)
        receiver = _Receiver(wire := Wire(line))
        for now, number in arrivals(speed, loss):
            clock[0] = now
            receiver.emg(number % 4, bytes(16))
            acts = not line.off_clock(now) and not staleness(now - wire.stamp)
            rows.append((now - BEGIN, now - BEGIN - number * PACKET_SECONDS, acts, controls.clock_note()))
    return map(np.array, zip(*rows, strict=True))


SLOW = {
    "a tenth for 1 s": lambda time: 0.1 if 4 < time < 5 else 3,
    "half for 2 s": lambda time: 0.5 if 4 < time < 6 else 2,
    "half for 2 s, catching up slowly": lambda time: 0.5 if 1 < time < 3 else 1.1 if 3 < time < 9 else 3,
    "half for 4 s, catching up slowly": lambda time: 0.5 if 0.5 < time < 4.5 else 1.25 if 4.5 < time < 10 else 3,
    "stuttering": lambda time: (0 if time % 0.24 < 0.2 else 1.5) if 4 < time < 5.5 else 3,
    "stalled, and then no faster": lambda time: 0 if 4 < time < 4.8 else 1 if 4 < time < 6 else 3,
}


@pytest.mark.parametrize("loss", [0.0, 0.1])
@pytest.mark.parametrize("name", SLOW)
def test_no_old_movement_passes_for_fresh_and_fresh_ones_do_again(monkeypatch, name, loss):
    times, ages, acts, notes = played(monkeypatch, SLOW[name], loss)
    settled = 17 if "slowly" in name else 14
    old = ages > LATEST_SECONDS + EVENT_SECONDS
    assert old.sum() > 20 and not acts[old].any()
    assert acts[times > settled].all() and not any(notes[times > settled])


def test_after_a_slow_spell_a_link_that_comes_in_bursts_is_not_taken_to_be_catching_up(monkeypatch):
    times, _, acts, _ = played(monkeypatch, lambda time: 0.5 if 2 < time < 4 else 0 if time % 1 < 0.15 else 9, 0.05)
    assert not acts[(times > 4) & (times < 5)].any() and acts[times > 14].all()


def test_a_little_loss_keeps_nothing_off(monkeypatch):
    _, _, acts, notes = played(monkeypatch, lambda time: 9, loss=0.1)
    assert acts.all() and not any(notes)


@pytest.mark.parametrize("in_use", ["finger", "emg"])
def test_heavy_loss_is_recorded_and_cuts_off_only_while_its_source_is_in_use(monkeypatch, in_use):
    finger, armband = taught(ways=("up",) * 3), calibrated()
    armband = armband.model_copy(update={"keys": dict.fromkeys(armband.calibration.commands, finger.commands[0])})
    clock, cuts = [BEGIN], []
    monkeypatch.setattr("streams.lsl.now", lambda: clock[0])
    with Controls([finger, armband], {"lock_source": in_use}) as controls:
        hand, arm = by_hand(controls)
        controls.on_danger = lambda: cuts.append(clock[0])
        hand.spec = JOINT
        hand.connected(JOINT)
        receiver = _Receiver(Wire(arm))
        for now, number in arrivals(lambda time: 9, loss=0.3, seconds=6):
            if now > clock[0]:
                clock[0] = now
                hand.received(np.array([now]), np.zeros((1, 1)))
            receiver.emg(number % 4, bytes(16))
        assert (bool(cuts), controls.trusted()) == (in_use == "emg", in_use == "finger")
        assert [(fault["source"], fault["reason"]) for fault in controls.faults()] == [("emg", "gaps")]


def test_heavy_loss_is_told_in_the_patients_language(monkeypatch):
    *_, notes = played(monkeypatch, lambda time: 9, loss=0.3)
    assert notes[-1] == lines.GAPPY
    words.use_language("de")
    try:
        assert "Stimulator" in words.retold(lines.GAPPY)
    finally:
        words.use_language("en")


@pytest.mark.parametrize(
    ("name", "stream"),
    [("myo", "MyoEMG"), ("myo", "MyoOrientation"), ("cyberglove", "CyberGlove*"), ("biopac", "Biopac")],
)
def test_the_drivers_that_count_say_so(tmp_path, name, stream):
    with Bench(tmp_path) as bench:
        _, device, settings = bench.fake(name)
        bench.drive(device, **settings)
        assert bench.samples(stream, 1).spec.meta["stamps"] == "counted"


def test_so_does_a_plug_in_that_leaves_the_stamps_to_its_link():
    link = Link(threading.Event(), Path())
    assert not link.open(catalog.MYO_EMG).spec.meta
    link.send(catalog.MYO_EMG, np.zeros((2, 8), np.int8))
    assert link.open(catalog.MYO_EMG).spec.meta == {"stamps": "counted"}
    link.withdraw(0)
