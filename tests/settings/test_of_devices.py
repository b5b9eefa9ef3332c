"""Each setting of each driver changes what goes to the faked device, or what is published from it."""

import json
import math
import os
import re
import sys
import threading
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import pytest

from input.camera.models import missing
from input.link import Link
from input.registry import DRIVERS, driver_class
from input.running import guarded
from streams.errors import WingbeatError
from tests.input.bench import Bench
from tests.input.camera.clips import Webcam, models_folder, pictures_of
from tests.settings.walk import Changes, assert_complete, assert_real, each, fields, section
from tests.support import DATA, ROOT, until
from wingbeat.hardware.devices import Supervisor
from wingbeat.hardware.setups import Setup, entry_of

CLOSED_PORT = "the port that the bench holds and never listens on"
NOTHING = "no samples"
COMPLAINTS = 2  # Cortex tells of an absent headset once before it has connected it


class Collected(Link):
    """Keeps what a driver publishes, and stops it after some chunks or once it is waiting in vain."""

    def __init__(self, vendor, chunks):
        super().__init__(threading.Event(), vendor)
        self.chunks, self.sent, self.streams, self.complaints = chunks, [], set(), 0

    def open(self, spec):
        self.streams.add(spec.name)
        return SimpleNamespace(push=lambda *_: None, push_one=lambda *_: None)

    def send(self, spec, values, times=None):
        if not self.stop.is_set():
            self.sent.append((spec, [list(row) for row in values]))
        super().send(spec, values, times)
        if len(self.sent) >= self.chunks:
            self.stop.set()

    def tell(self, state, message):
        self.complaints += state != "live"
        if self.complaints > COMPLAINTS or state == "lost":
            self.stop.set()


@contextmanager
def bench_of_its_own():
    with TemporaryDirectory() as folder, Bench(Path(folder)) as bench:
        bench.patch.setitem(sys.modules, "pynput", None)  # the desktop's own pointer is left alone
        yield bench


def collect(bench, device, settings, chunks=3):
    driver, link = bench.driver(device, settings), Collected(bench.vendor, chunks)
    with suppress(WingbeatError), guarded(type(driver)):
        driver.load()
        driver.stream(link)
    return link


def headers(link):
    """A serial glove is named after its pseudo-terminal, whose number changes."""
    specs = {spec for spec, _ in link.sent}
    return {(re.sub(r"pts\d+", "", spec.name), spec.type, spec.rate, spec.labels, spec.units) for spec in specs}


def on(name, look, chunks=3):
    """The scene of one of the bench's fakes. `look(link, fake)` picks what is compared."""

    def scene(settings):
        with bench_of_its_own() as bench:
            fake, device, reaching = bench.fake(name)
            if settings.get("port") == CLOSED_PORT:
                settings["port"] = int(os.environ["WINGBEAT_LEAP_PORT"])
            if settings.get("address"):  # looked for in vain, which need not take long
                bench.patch.setattr("input.myo.driver.SCAN_SECONDS", 0.3)
            if name == "mouse":
                fake.noise.append(b"\x01\x05\x07")
            link = collect(bench, device, reaching | settings, chunks)
            assert link.sent or settings, "the fake must work with the default settings"
            return look(link, fake) if link.sent else NOTHING

    return scene


def streaming(link, fake):
    return "samples"


def described(link, fake):
    return headers(link)


def first_sample(link, fake):
    return str(link.sent[0][1][0])


def resting_sensors(link, fake):
    return str(link.sent[-1][1][0][1:4])  # the fake's first sensor counts, which a reversal moves to the fifth


def line_speed(link, fake):
    import termios

    return termios.tcgetattr(fake.master)[5]


def reports_until_given_back(settings):
    """A puff is held, on a clock that gains a second with each look."""
    with bench_of_its_own() as bench:
        fake, device, reaching = bench.fake("mouse")
        fake.noise.append(b"\x01\x00\x00")
        bench.patch.setattr("input.mouse.lsl", SimpleNamespace(now=partial(next, count())))
        return len(collect(bench, device, reaching | settings, chunks=100).sent)


def buzzed(settings):
    """A coin's buzz is offered by the driver's own process, so this scene starts one."""
    with bench_of_its_own() as bench:
        log = bench.vendor / "commands"
        program = [sys.executable, "-m", "tests.input.fakes.armband", str(log)]
        bench.patch.chdir(ROOT)
        bench.patch.setattr("wingbeat.system.process.command_line", lambda *words: [*program, *words])
        with Supervisor(Setup(use=(entry_of("myo", settings),))) as supervisor:
            until(lambda: supervisor.status()[0].state == "live")
            with suppress(AssertionError):
                until(lambda: supervisor.buzz() or "03 01 01" in log.read_text(), seconds=30 if not settings else 1)
        return set(log.read_text().splitlines())


def given_to_brainflow(settings):
    """What BrainFlow is asked to connect to. It is stopped there, so no address is ever used."""
    shim = pytest.importorskip("input.brainflow_board").BoardShim
    asked = []

    def prepare_session(board):
        asked.append((board.board_id, json.loads(board.input_json)))
        raise WingbeatError("far enough")

    with bench_of_its_own() as bench:
        bench.patch.setattr(shim, "prepare_session", prepare_session)
        collect(bench, "brainflow", {"board": "synthetic"} | settings)
    return asked


def synthetic_board(settings):
    pytest.importorskip("input.brainflow_board")
    with bench_of_its_own() as bench:
        return headers(collect(bench, "brainflow", {"board": "synthetic"} | settings))


def filmed(settings):
    """The camera that is opened, the stream's header, and whether the clip's left hand is in it."""
    clip, folder = DATA / "video" / "hrt_reference.mp4", models_folder()
    if not clip.exists() or folder is None or missing(folder):
        pytest.skip("needs the public recordings, and the camera's models in WINGBEAT_MODELS")
    with bench_of_its_own() as bench:
        webcam = Webcam(bench.patch, pictures_of(clip)[0])
        spec, rows = collect(bench, "camera", settings, chunks=5).sent[-1]
        return webcam.opened, spec.source_id, math.isnan(rows[0][0])


def alike(scene, **values):
    return {name: Changes(value, scene) for name, value in values.items()}


def names(number):
    return [f"E{index}" for index in range(number)]


CASES = {
    "camera": alike(filmed, side="left", part="arm", number=2, mirrored=True),
    "leap": alike(on("leap", first_sample), source="leapc", port=CLOSED_PORT, hand="left")
    | alike(on("leap", lambda link, fake: link.streams), frames=True),
    "myo": alike(on("myo", streaming), address="AA:BB") | alike(buzzed, buzz=False),
    "5dt": alike(on("5dt", streaming), serial="R15")
    | alike(on("5dt-serial", resting_sensors), ports=[], model="16", reverse_left=True)
    | alike(on("5dt-serial", line_speed), baud=38400),
    "cyberglove": alike(on("cyberglove", lambda link, fake: fake.period), ports=[], rate=50)
    | alike(on("cyberglove", line_speed), baud=38400),
    "emotiv": alike(on("emotiv", streaming), source="pro", port=CLOSED_PORT, headset="EPOCX-2"),
    "eego": alike(on("eego", described), serial="EE225-02", rate=2048, channels=8, labels=names(64)),
    "biopac": alike(on("biopac", described), type=101, link="udp", rate=500, labels="C3", signal="EMG", unit="mV")
    | alike(on("biopac", first_sample), channels=[2], scale=10),
    "brainflow": alike(
        given_to_brainflow, board="cyton", serial_port="COM9", mac_address="AA:BB", serial_number="7",
        ip_address="127.0.0.1", ip_port=6677,
    )
    | alike(synthetic_board, labels=names(16)),
    "mouse": alike(
        on("mouse", first_sample), source="pointer", vendor=1, product=1, endpoint=0x83, boot=False, swap_buttons=True
    )
    | alike(reports_until_given_back, release_seconds=20),
}  # fmt: skip


@pytest.mark.skipif(sys.platform != "linux", reason="the fakes need Linux")
@each(CASES)
def test_it_has_an_effect(name, case):
    case.check(name)


@pytest.mark.parametrize("device", DRIVERS.built_in())
def test_settings_cases_and_docs_agree(device):
    row = re.search(rf"^\| `{device}` \|(.*)", section("devices.md", "Settings"), re.M)[1]
    settings = fields(driver_class(device).Settings)
    assert_complete(settings, CASES[device], row)
    assert_real(set(re.findall(r"`(\w+)`", row)), settings)
