import numpy as np
import pytest

from streams.errors import WingbeatError
from tests.input.bench import gathered
from tests.input.fakes.armband import Armband
from tests.support import until


def test_real_emg_and_the_other_streams(bench, data):
    emg = np.load(data / "myo" / "Female0_training0.npz")["emg"][5000:5400]
    myo = Armband(bench.patch, emg)
    link = bench.drive("myo")
    taps = {name: bench.tap(f"Myo{name}") for name in ("EMG", "Accelerometer", "Gyroscope", "Orientation", "Gesture")}
    until(lambda: taps["Gesture"].spec)
    poses = [bytes([3, pose, 0, 0, 0, 0]) for pose in (1, 2, 3, 4, 5, 0)]
    myo.noise += [("0103", packet) for packet in [b"\x01\x01\x01", *poses, b"\x01\x02\x01", b"\x03\x02\x00"]]
    assert gathered(taps["Gesture"], 7).values.ravel().tolist() == [4, 1, 2, 5, 3, 0, 2]
    myo.noise += [("0105", b"\x01" * 9), ("0402", b"\0" * 20), ("0402", b""), ("0103", b"\x03")]
    until(lambda: link.skipped == 4)
    track = gathered(taps["EMG"], 200)
    assert track.values.tobytes() in np.tile(emg, (100, 1)).tobytes()
    assert np.median(np.diff(track.times[::2])) == pytest.approx(0.01, rel=0.05)  # although they came in bursts
    assert gathered(taps["Accelerometer"], 1).values[0].tolist() == [0, 0, 1]
    assert gathered(taps["Gyroscope"], 1).values[0].tolist() == [10, 20, -30]
    assert gathered(taps["Orientation"], 1).values[0] == pytest.approx([0.7071, 0, 0, 0.7071, 90, 0, 0], abs=1e-3)
    until(lambda: "12%" in link.message)


def test_it_is_kept_awake_on_each_connect_buzzes_and_is_put_back(bench):
    myo, _, _ = bench.fake("myo")
    link = bench.drive("myo")
    for plugged, state in ((True, "live"), (False, "lost"), (True, "live")):
        myo.plug(plugged)
        until(lambda state=state: link.state == state)
    link.buzz.set()
    until(lambda: "03 01 01" in myo.commands)
    link.end()
    start = ["09 01 01", "01 03 02 01 01", "0a 01 02"]
    assert myo.commands == [*start, *start, "03 01 01", "01 03 00 00 00", "0a 01 00", "09 01 00"]


def test_old_firmware_is_refused(bench):
    myo, _, _ = bench.fake("myo")
    myo.firmware = 0
    with pytest.raises(WingbeatError, match="firmware"):
        bench.drive("myo").result()
    assert myo.commands == []
