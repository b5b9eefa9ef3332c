import subprocess
import sys
import time
from itertools import groupby

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from outputs.trigger_guard import PulseLimits
from outputs.trigger_line import LslLine, SerialLine, StimulatorSettings
from streams.errors import WingbeatError
from streams.follower import Tap
from streams.inlet import Finder
from streams.matching import Need
from tests.outputs.receivers import fall, high, long_pulses, rises, serial_server, shoot
from tests.support import ROOT, until

GAME = """
import sys, time, types
from pathlib import Path
from streams import lsl
from streams.vocabulary import Command, Press
from wingbeat.live.outputs import OutputHub
from wingbeat.profiles.profile import Profile
hub = OutputHub(Profile(Path(sys.argv[1])), types.SimpleNamespace(event=lambda *a, **k: None))
hub.arm("trigger")
while True:
    hub.heartbeat(False, True)
    hub.handle(Press(lsl.now(), Command.SHOOT))
    time.sleep(0.02)
"""


def frame(hub, paused=False, signal_ok=True):
    hub.heartbeat(paused, signal_ok)
    hub.handle(shoot())


@given(st.lists(st.tuples(st.sampled_from(["beat", "beat", "pulse", "pause", "wait"]), st.integers(1, 6)), min_size=80))
def test_the_limits_hold_whatever_is_asked(orders):
    settings = StimulatorSettings(line="lsl", pulse_seconds=0.25, gap_seconds=0.5, most_pulses=3)
    limits, now, permitted, levels = PulseLimits(settings), 0, 0, []
    for order, sixteenths in orders:
        if order == "pulse":
            limits.pulse(now / 16, now / 16)
        elif order != "wait":
            permitted = now + 8 if order == "beat" else 0  # the guard cuts any permit to half a second
            limits.permit(now / 16, 1e9 if order == "beat" else 0)
        for _ in range(sixteenths):
            assert not limits.high or now < permitted
            levels.append(limits.high)
            limits.expire((now := now + 1) / 16)
    runs = [(level, len(list(run))) for level, run in groupby(levels)]
    assert all(length <= 4 for level, length in runs if level) and sum(level for level, _ in runs) <= 3
    assert all(length >= 8 for level, length in runs[1:-1] if not level)


def test_each_limit_by_itself():
    limits = PulseLimits(StimulatorSettings(line="lsl", pulse_seconds=1, gap_seconds=2, most_pulses=2))

    def permitted(now):
        limits.permit(now, 1e9)
        return limits

    assert permitted(0).pulse(0, 0) == ""
    assert not permitted(0.6).high, "no permit lasts over half a second"
    assert permitted(2.5).pulse(2.5, 2.5) == "rate"
    assert permitted(3).pulse(3, 3) == ""
    assert [permitted(now).high for now in (3.3, 3.6, 3.9, 4.1)] == [True, True, True, False]
    assert permitted(9).pulse(9, 9) == "count"


def test_it_is_silent_until_armed_and_stops_at_its_count(hub_with, udp):
    hub = hub_with(trigger=long_pulses(udp, pulse_seconds=0.05, most_pulses=2))
    for _ in range(10):
        frame(hub)
        time.sleep(0.02)
    assert not udp.got and not hub.said
    hub.arm("trigger")
    until(lambda: frame(hub) or "refused: count" in hub.said)
    until(lambda: rises(udp) == 2 and not high(udp))
    assert set(udp.data()) == {b"0\n", b"1 50\n"}
    assert [text for text in hub.said if "refused" not in text] == ["armed", "high", "low", "high", "low"]
    assert hub_with(trigger=long_pulses(udp)).unarmed() == ["trigger"]  # the next session


def test_it_falls_on_pause_signal_loss_a_stuck_loop_and_exit(hub_with, udp):
    hub = hub_with(trigger=long_pulses(udp))
    hub.arm("trigger")
    troubles = [lambda: frame(hub, paused=True), lambda: frame(hub, signal_ok=False), lambda: hub.handle(shoot())]
    for trouble in [*troubles, hub.close]:
        until(lambda: frame(hub) or high(udp))
        fall(udp, trouble)
        count = rises(udp)
        for _ in range(20):  # longer than the gap, so only the trouble keeps it low
            trouble()
            time.sleep(0.02)
        assert rises(udp) == count


def test_it_falls_when_the_whole_game_is_frozen_and_when_it_is_killed(profile_with, udp):
    folder = profile_with(trigger=long_pulses(udp)).folder
    with subprocess.Popen([sys.executable, "-c", GAME, folder], cwd=ROOT) as child:
        try:
            game = psutil.Process(child.pid)
            until(lambda: high(udp))
            [guard] = game.children()
            game.suspend()
            fall(udp)
            game.resume()
            until(lambda: high(udp))
        finally:
            child.kill()
    fall(udp)

    def ended():
        try:
            return guard.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    until(ended)
    assert not high(udp)


def test_it_falls_and_stays_off_when_its_guard_is_killed(hub_with, udp):
    hub = hub_with(trigger=long_pulses(udp))
    hub.arm("trigger")
    until(lambda: frame(hub) or high(udp))
    hub.outputs["trigger"]._guard.kill()
    fall(udp, lambda: frame(hub))
    assert "arm it again" in until(hub.problems)[0]


@pytest.mark.parametrize(("age", "reason"), [(1.4, "late"), (-3600, "ahead")])
def test_the_guard_itself_judges_the_movements_own_time(hub_with, udp, age, reason):
    hub = hub_with(trigger=long_pulses(udp))
    hub.arm("trigger")

    def answered():
        hub.heartbeat(paused=False, signal_ok=True)
        hub.outputs["trigger"].handle(shoot(age))  # past the runner, which would drop it first
        return {f"refused: {reason}", "high"} & set(hub.said)

    assert until(answered) == {f"refused: {reason}"}
    assert not rises(udp)


def test_a_line_that_will_not_open_is_not_armed(hub_with, tmp_path):
    hub = hub_with(trigger={"line": "serial", "device": str(tmp_path / "absent")})
    with pytest.raises(WingbeatError, match=r"did not open.*absent.*Check the cable"):
        hub.arm("trigger")
    assert hub.unarmed() == ["trigger"]


@pytest.mark.filterwarnings("ignore::DeprecationWarning:serial.rfc2217")  # pyserial's own Thread.setDaemon
def test_the_serial_pin_is_high_only_for_the_pulse():
    with serial_server() as port:
        line = SerialLine(StimulatorSettings(line="serial", device=port.device))
        line.set(True)
        line.set(False)
        line.close()
    assert port.seen == [("dtr", False), ("rts", False), ("rts", True), ("rts", False)]


def test_the_lsl_line_sends_level_and_length():
    line, finder = LslLine(StimulatorSettings(line="lsl")), Finder()
    tap = Tap(finder, Need(("WingbeatTrigger",)))
    until(lambda: line.set(False) or tap.track())
    line.set(True)
    line.set(False)
    until(lambda: tap.track().values[-2:].tolist() == [[1, 100], [0, 0]])
    tap.close()
    tap.join()
    finder.close()
    line.close()
