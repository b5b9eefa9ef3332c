"""`wingbeat watch`: its lines, its display, and that it drives nothing."""

import io
import socket

import numpy as np
import pytest
from rich.console import Console

from input.simulated import SimulatedHand
from parsers.finger import FingerParser
from parsers.mapping import Mapping
from streams.inlet import search
from streams.model import StreamSpec, Track
from streams.vocabulary import Command
from tests.parsers.examples import finger
from tests.support import running, wingbeat
from wingbeat.live.controls import Source
from wingbeat.profiles.profile import FILE, Profile
from wingbeat.watching.display import Display, bar, can_redraw, trace
from wingbeat.watching.watcher import Look, SourceLook

TIMES = np.arange(500) / 100


def test_piped_it_tells_an_unusable_calibrations_commands_and_drives_no_output():
    calibration = FingerParser.fit([finger.example(0)], FingerParser.Settings()).model_copy(update={"usable": False})
    profile, patient, seen = Profile.create("Ann"), SimulatedHand(), ""
    profile.save_mapping(Mapping(parser="finger", calibration=calibration))
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        with (profile.folder / FILE).open("a") as file:
            file.write(f"\n[outputs.qualiworld]\nhost = '127.0.0.1'\nport = {receiver.getsockname()[1]}\n")
        patient.start()
        try:
            with running("watch", "--profile", "Ann", "--seconds", 40) as child:
                for line in child.stdout:
                    seen += line
                    if "down from finger" in line:
                        break
                    if seen.count("effort") > 2 and not patient.busy:
                        patient.intend(Command.DOWN)
                assert not [info for info in search(everyones=True) if info.name().startswith("Wingbeat")]
                child.terminate()
                assert child.wait(30) == 0
        finally:
            patient.stop()
        receiver.setblocking(False)
        with pytest.raises(BlockingIOError):
            receiver.recv(1024)
    for words in ("down from finger", "no better than chance", ": live.", " Hz, delay ", "quality", " of 0."):
        assert words in seen
    assert "\x1b" not in seen and not profile.sessions.exists()


def test_it_refuses_a_profile_without_a_calibration_and_no_time():
    Profile.create("Ann")
    assert "wingbeat calibrate" in wingbeat("watch", "--profile", "Ann", code=1).stderr
    assert "above 0" in wingbeat("watch", "--profile", "Ann", "--seconds", 0, code=1).stderr


def test_a_trace_shows_one_samples_burst_and_a_gap():
    values = np.zeros(500)
    values[125], values[295:405] = 9, np.nan
    assert trace(TIMES, values, 10) == "▁▁█▁▁▁  ▁▁"
    assert trace(TIMES, values * np.nan, 3) == "   "


def test_a_bar_marks_its_threshold():
    assert bar(0.25, 0.5, 10, plain=True).plain == "##..|....."
    assert bar(np.inf, None, 4, plain=True).plain == "####"


@pytest.mark.parametrize(("channels", "size"), [(3, (80, 24)), (64, (80, 24)), (64, (200, 50)), (8, (40, 20))])
def test_the_display_fits_the_terminal_and_names_stay_text(channels, size):
    spec = StreamSpec("[red]Cap", "EEG", 100, tuple(f"[b]{number}" for number in range(channels)))
    track = Track(spec, TIMES, np.random.default_rng(0).normal(size=(500, channels)))
    efforts, thresholds = {Command.UP: 0.3}, {Command.UP: 0.5}
    source = Source("one", "finger", "hand", spec.name, "live", "", (Command.UP,), efforts, thresholds, True)
    console = Console(file=io.StringIO(), width=size[0], height=size[1])
    console.print(Display(console).render(Look(9, [SourceLook(source, track, 100, "", "")], [(8, "up from one")], [])))
    text = console.file.getvalue()
    assert len(text.splitlines()) < size[1]
    assert all(words in text for words in ("[red]Cap", "[b]0", "up from one"))
    assert (f"[b]{channels - 1}" in text) != ("more channels" in text)


@pytest.mark.parametrize(("terminal", "redraws"), [("xterm", True), ("dumb", False)])
def test_a_terminal_that_cannot_redraw_gets_lines(monkeypatch, terminal, redraws):
    monkeypatch.setenv("TERM", terminal)
    with monkeypatch.context() as patch:
        patch.setattr("sys.stdout", type("Terminal", (io.StringIO,), {"isatty": lambda self: True})())
        assert can_redraw() is redraws
