"""Outputs from another package: found by entry point, armed like Wingbeat's own, and blamed for their faults."""

import re
import sys
import threading

import pytest

from outputs import registry
from outputs.base import Mode, Output
from outputs.registry import OUTPUTS
from outputs.runner import Runner
from streams.errors import WingbeatError
from tests.outputs.receivers import shoot
from tests.support import ROOT, until
from wingbeat.live import outputs

HEAD = """import sys
from outputs.base import Output

class Motor(Output):
    def open(self):
        self.record("open")
    def handle(self, message):
        self.record(type(message).__name__)
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installs the class `Motor` of this source as the output `my_motor`."""

    def write(source):
        (tmp_path / "motors.py").write_text(source)
        (info := tmp_path / "motors-1.dist-info").mkdir()
        (info / "METADATA").write_text("Name: motors\nVersion: 1\n")
        (info / "entry_points.txt").write_text("[wingbeat.outputs]\nmy_motor = motors:Motor\n")
        monkeypatch.syspath_prepend(tmp_path)

    monkeypatch.setattr(outputs, "FROZEN_SECONDS", 1000)
    yield write
    sys.modules.pop("motors", None)


@pytest.mark.parametrize("more", ["", "    desktop = True\n", "    needs_arming = False\n", "    hazardus = False\n"])
def test_a_plug_in_waits_for_arming_unless_it_says_that_it_is_harmless(install, hub_with, more):
    install(HEAD + more)
    hub = hub_with(motor={"kind": "My-Motor"})
    hub.heartbeat(paused=False, signal_ok=True)
    if "desktop" in more:
        hub.use_desktop()
    hub.handle(shoot())
    assert hub.unarmed() == ["motor"] and not hub.said
    hub.arm("motor")
    until(lambda: hub.handle(shoot()) or "Press" in hub.said)
    assert hub.said[:2] == ["open", "armed"]


def test_a_harmless_plug_in_runs_at_once(install, hub_with):
    install(HEAD + "    hazardous = False\n")
    hub = hub_with(my_motor={})
    hub.handle(shoot())
    until(lambda: hub.said == ["open", "Press"])


def test_an_opened_output_gets_nothing_until_it_is_armed(install, hub_with):
    install(HEAD)
    hub = hub_with(my_motor={})
    hub.heartbeat(paused=False, signal_ok=True)
    hub.open("my_motor")
    hub.handle(shoot())
    hub.arm("my_motor")
    hub.handle(Mode(radar=True))
    until(lambda: "Mode" in hub.said)
    assert hub.said == ["open", "armed", "Mode"]


def test_a_movement_that_was_queued_before_a_pause_is_dropped(install, hub_with, monkeypatch):
    monkeypatch.setattr("outputs.freshness.LATEST_SECONDS", 1000)  # so that only the pause can drop it
    install(HEAD + "        self.free.wait()\n")
    hub = hub_with(my_motor={})
    free = hub.outputs["my_motor"].free = threading.Event()
    hub.arm("my_motor")
    hub.heartbeat(paused=False, signal_ok=True)
    hub.handle(shoot())
    until(lambda: "Press" in hub.said)
    hub.handle(shoot())
    hub.heartbeat(paused=True, signal_ok=True)
    hub.handle(Mode(radar=True))
    free.set()
    until(lambda: "Mode" in hub.said)
    assert hub.said.count("Press") == 1


@pytest.mark.parametrize(
    ("more", "told"),
    [
        ("    def __init__(self, settings, record):\n        record('opened a port')\n", "would run unarmed"),
        ("    class Settings:\n        port = 1\n", "subclass of wingbeat.OutputSettings"),
        ("import a_missing_library\n", r"my_motor could not be loaded.*motors.py, line 9"),
    ],
)
def test_a_plug_in_that_breaks_the_contract_is_refused(install, hub_with, more, told):
    install(HEAD + more)
    with pytest.raises(WingbeatError, match=told):
        hub_with(my_motor={})
    assert not hub_with().problems(), "only those who use it are affected"


@pytest.mark.parametrize("method", ["prepare(self)", "open(self)", "handle(self, message)", "poll(self, safe_until)"])
@pytest.mark.parametrize("fault", ["self.tpyo", "sys.exit(3)", "open('/')"])
def test_a_fault_names_the_plug_in_file_and_line_and_is_logged_once(install, hub_with, caplog, method, fault):
    install(HEAD + f"    hazardous = False\n    def {method}:\n        {fault}\n")
    hub = hub_with(my_motor={})
    for _ in range(3):
        hub.handle(shoot())
    assert re.match(r"The output my_motor failed in .*motors.py, line 11: \w+", until(hub.problems)[0])
    assert ("Check the device" in hub.problems()[0]) == fault.startswith("open")
    hub.close()
    assert [bool(record.exc_info) for record in caplog.records] == [True]


def test_the_example_in_the_guide_works(install, hub_with, udp):
    guide = (ROOT / "docs" / "outputs.md").read_text(encoding="utf-8")
    install(re.search(r"```python\n(.*?)```", guide, re.DOTALL)[1] + "\nMotor = Buzzer\n")
    hub = hub_with(my_motor={"port": udp.port})
    hub.arm("my_motor")
    hub.heartbeat(paused=False, signal_ok=True)
    until(lambda: hub.handle(shoot()) or b"on" in udp.data())
    hub.heartbeat(paused=True, signal_ok=True)
    until(lambda: udp.data()[-1] == b"off")


def test_of_the_built_in_outputs_only_the_trigger_and_the_arm_are_hazardous():
    assert {name for name in OUTPUTS.built_in() if OUTPUTS.load(name).hazardous} == {"trigger", "katana"}


class Released(Output):
    """As a script wrote one for version 0.1.0: with a constructor, and with no word on hazard."""

    def __init__(self, settings, record):
        super().__init__(settings, record)
        self.heard = []

    def handle(self, message):
        self.heard.append(message)


def test_a_scripts_own_output_runs_unarmed_in_a_runner():
    output = Released(Released.Settings(), print)
    runner = Runner("mine", output, safe_until=lambda: 0.0)
    runner.offer(shoot())
    until(lambda: output.heard)
    runner.stop()
    runner.join()


@pytest.mark.parametrize("hazardous", [False, True])
def test_a_script_can_add_its_output_to_the_kinds(hub_with, monkeypatch, hazardous):
    monkeypatch.setitem(registry.KINDS, "my-own", type("Mine", (Released,), {"hazardous": True} if hazardous else {}))
    hub = hub_with(my_own={})
    assert hub.unarmed() == ["my_own"] * hazardous
    hub.handle(shoot())
    assert hazardous or until(lambda: hub.outputs["my_own"].heard)


def test_listing_the_kinds_exempts_no_plug_in_from_arming(install, hub_with, monkeypatch):
    install(HEAD)
    monkeypatch.delitem(vars(registry), "KINDS", raising=False)
    assert "trigger" in registry.KINDS
    assert hub_with(my_motor={}).unarmed() == ["my_motor"]
