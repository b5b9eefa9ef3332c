"""Two computers on one Linux machine: a sender whose clock is 1000 s ahead, and a link that is cut for 10 s.

The sender and the recorder each get a new network namespace, joined by one virtual cable and to nothing else.
Needs `unshare` and `ip`, and user namespaces. Exits 1 if a sample is lost or the streams do not line up.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from recorder.xdf.reader import read_xdf
from streams import lsl
from streams.model import Floats, StreamSpec
from streams.outlet import Outlet
from tests.support import isolate_lsl, until
from wingbeat.live.recording import RecorderProcess

AHEAD = 1000
SINE_HZ = 3.0
HERE, THERE = "10.77.0.1", "10.77.0.2"
SELF = [sys.executable, "-m", "benchmarks.network"]
SETTINGS = f"""[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
[lab]
KnownPeers = {{{HERE}, {THERE}}}
[log]
level = -3
"""


def ip(words: str) -> None:
    """Run `ip` in this process's namespace."""
    subprocess.run(["ip", *words.split()], check=True)


def fresh_namespace() -> bool:
    """Whether no interface is up, not even loopback. The roles refuse to run anywhere else."""
    return len(subprocess.check_output(["ip", "-o", "link", "show", "up"]).splitlines()) == 0


def send_sine(outlet: Outlet, ahead: float, stop: threading.Event) -> int:
    """Send a sine of the true time, with that time and the sample's index beside it. Returns the count."""
    start, sent, rate = lsl.now(), 0, outlet.spec.rate
    while not stop.wait(0.02):
        index = np.arange(sent, int((lsl.now() - start) * rate))
        stamps = start + index / rate
        true = stamps - ahead
        outlet.push(np.column_stack([np.sin(2 * np.pi * SINE_HZ * true), true, index]), stamps)
        sent += len(index)
    return sent


def sine_outlet(name: str, rate: float) -> Outlet:
    """An outlet for `send_sine`."""
    return Outlet(StreamSpec(name, "Test", rate, ("sine", "true time", "index"), format="double64"))


def sender() -> None:
    """The far computer. Each line on its input moves it one step on."""
    print(os.getpid(), flush=True)
    input()
    for words in ("link set lo up", f"addr add {THERE}/30 dev far", "link set far up"):
        ip(words)
    outlet, stop = sine_outlet("Far", 256), threading.Event()
    print(outlet.uid, lsl.now(), flush=True)
    input()

    def stop_when_told() -> None:
        input()
        stop.set()

    threading.Thread(target=stop_when_told, daemon=True).start()
    print(send_sine(outlet, AHEAD, stop), flush=True)
    sys.stdin.read()


def record(file: Path, cut: float) -> int:
    """The near computer: record both sines across a cut. Returns how many samples the far one sent."""
    words = ["unshare", "--net", "--time", "--monotonic", str(AHEAD), "--fork", *SELF, "--role", "sender"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as far:
        assert far.stdin and far.stdout
        ip(f"link add near type veth peer name far netns {int(far.stdout.readline())}")
        for step in ("link set lo up", f"addr add {HERE}/30 dev near", "link set near up"):
            ip(step)
        print(file=far.stdin, flush=True)
        uid, clock = far.stdout.readline().split()
        print(f"The sender's clock is {float(clock) - lsl.now():.1f} s ahead.")
        near, stop, recorder = sine_outlet("Near", 512), threading.Event(), RecorderProcess(file)
        recorder.start([uid, near.uid])
        sending = threading.Thread(target=send_sine, args=(near, 0, stop), daemon=True)
        sending.start()
        print(file=far.stdin, flush=True)
        time.sleep(6)
        ip("link set near down")
        time.sleep(cut)
        ip("link set near up")
        mended = lsl.now()
        until(lambda: read_xdf(file, lambda spec: spec.name == "Far").tracks[-1].times[-1] > mended, 60 + cut)
        print(f"Link cut for {cut:g} s; caught up {lsl.now() - mended:.1f} s after it was mended.")
        time.sleep(6)
        print(file=far.stdin, flush=True)
        sent = int(far.stdout.readline())
        stop.set()
        sending.join()
        recorder.stop()
    return sent


def lag(times: Floats, sine: Floats) -> float:
    """The phase of a recorded sine, in seconds."""
    angle = 2 * np.pi * SINE_HZ * times
    (along, across), *_ = np.linalg.lstsq(np.column_stack([np.sin(angle), np.cos(angle)]), sine, rcond=None)
    return float(np.arctan2(across, along) / (2 * np.pi * SINE_HZ))


def judge(file: Path, sent: int) -> bool:
    """Print the figures as our reader and pyxdf give them."""
    import pyxdf

    ours = {track.spec.name: (track.times, track.values) for track in read_xdf(file).joined()}
    loaded = pyxdf.load_xdf(file, dejitter_timestamps=False)[0]
    theirs = {each["info"]["name"][0]: (each["time_stamps"], each["time_series"]) for each in loaded}
    good = True
    for reader, streams in (("Wingbeat", ours), ("pyxdf", theirs)):
        (times, far), (near_times, near) = streams["Far"], streams["Near"]
        error = np.abs(times - far[:, 1]).max()
        apart = abs(lag(times, far[:, 0]) - lag(near_times, near[:, 0]))
        print(
            f"{reader}: lost {sent - len(times)} of {sent}; worst time error {error * 1e3:.3f} ms; "
            f"the sines at 256 and 512 Hz are {apart * 512:.3f} samples (of 512 Hz) apart"
        )
        good &= np.array_equal(far[:, 2], np.arange(sent)) and error < 5e-4 and apart < 1 / 512
    return good


def main() -> None:
    """Enter a new namespace and run the trial there."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cut", type=float, default=10, help="seconds without a link")
    parser.add_argument("--role", choices=["recorder", "sender"], help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.role:
        isolate_lsl()
        words = ["unshare", "--user", "--map-root-user", "--net", *SELF, "--role", "recorder"]
        sys.exit(subprocess.run([*words, "--cut", str(options.cut)], check=False).returncode)
    if not fresh_namespace():
        sys.exit("This is not a fresh network namespace. Run the benchmark without --role.")
    if options.role == "sender":
        return sender()
    with tempfile.TemporaryDirectory() as name:
        settings, file = Path(name) / "lsl.cfg", Path(name) / "two.xdf"
        settings.write_text(SETTINGS)
        os.environ["LSLAPICFG"] = str(settings)
        sys.exit(0 if judge(file, record(file, options.cut)) else 1)


if __name__ == "__main__":
    main()
