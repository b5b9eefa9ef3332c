"""The recorder on real LSL streams."""

import os
import socket
import subprocess
import sys
import textwrap
import time
from dataclasses import replace

import numpy as np
import pytest
import pyxdf
from rich.console import Console

from recorder.capture import display, recorder, take
from recorder.capture.recorder import Recorder
from recorder.xdf.chunks import BOUNDARY
from recorder.xdf.reader import read_xdf
from recorder.xdf.samples import DTYPES
from streams import catalog, lsl
from streams.inlet import search
from streams.model import FORMATS, StreamSpec
from streams.outlet import Outlet
from tests.support import PATIENCE, ROOT, until

COUNTER = StreamSpec("Counter", "Test", 100, ("index",))


def only(*names):
    return lambda spec: spec.name in names


def subscribed(taker, *outlets):
    uids = {outlet.uid for outlet in outlets}
    until(lambda: uids <= {stream.uid for stream in taker.status().streams if stream.state == "live"})


def counted(taker, samples):
    until(lambda: sum(stream.samples for stream in taker.status().streams) == samples, what=f"{samples} samples")


def count(outlet, first, last):
    outlet.push(np.arange(first, last, dtype="f4")[:, None], 50 + np.arange(first, last) / 100)


def test_every_format_and_a_silent_stream(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "BOUNDARY_SECONDS", 0.2)
    sent = {form: [np.iinfo(DTYPES[form]).min, np.iinfo(DTYPES[form]).max] for form in FORMATS if "int" in form}
    sent |= {"float32": [0.5, np.inf], "double64": [0.1, 1e300], "string": ["", "naïve <&>\n" * 40]}
    outlets = [Outlet(StreamSpec(form, "Format", 0, ("a", "é"), ("x", "y"), form)) for form in sent]
    silent = Outlet(StreamSpec("Silent", "Format", 0, ("a",), format="string"))
    with Recorder(tmp_path / "a.xdf", lambda spec: spec.type == "Format") as taker:
        subscribed(taker, *outlets, silent)
        for outlet in outlets:
            outlet.push_one(sent[outlet.spec.format], 12.5)
        counted(taker, len(sent))
        until(lambda: BOUNDARY in taker.path.read_bytes())
        until(lambda: all(len(s["clock_values"]) for s in pyxdf.load_xdf(taker.path)[0]), what="clock offsets")
    streams = {stream["info"]["name"][0]: stream for stream in pyxdf.load_xdf(taker.path)[0]}
    assert streams.pop("Silent")["footer"]["info"]["sample_count"] == ["0"]
    assert {name: list(stream["time_series"][0]) for name, stream in streams.items()} == sent
    assert all(stream["time_stamps"].tolist() == [12.5] for stream in streams.values())
    recording = read_xdf(taker.path)
    assert recording.complete and recording.started
    assert {track.spec.labels for track in recording.tracks if len(track.times)} == {("a", "é")}


def test_ten_times_64_channels_at_2048_hz_loses_nothing(tmp_path):
    spec = StreamSpec("Wide", "EEG", 20480, tuple(map(str, range(64))))
    values = np.arange(40960 * 64, dtype="f4").reshape(-1, 64)
    with Outlet(spec) as outlet, Recorder(tmp_path / "a.xdf", only("Wide")) as taker:
        subscribed(taker, outlet)
        outlet.push(values, 50 + np.arange(len(values)) / 20000)
        counted(taker, len(values))
    np.testing.assert_array_equal(read_xdf(taker.path).tracks[0].values, values)


def test_the_true_rate_is_shown_beside_the_nominal(tmp_path):
    with Outlet(replace(COUNTER, name="[b]x", rate=128)) as outlet, Recorder(tmp_path / "a.xdf", only("[b]x")) as taker:
        subscribed(taker, outlet)
        first = 0
        while not (status := taker.status()).streams[0].rate:
            count(outlet, first, first := first + 10)
            counted(taker, first)
    console = Console(record=True, width=100)
    console.print(display.table(status, "title"))
    assert console.export_text().split()[-6:] == ["[b]x", "live", "1", str(first), "100.0", "128"]


def test_late_and_restarted_streams_join_with_their_own_headers(tmp_path, monkeypatch):
    monkeypatch.setattr(take, "GONE_SECONDS", 1.0)
    with Recorder(tmp_path / "a.xdf", only("Counter")) as taker:
        until(lambda: taker.status().searched)
        for run, unit in enumerate(["mV", "µV"]):
            with Outlet(replace(COUNTER, units=(unit,))) as outlet:
                subscribed(taker, outlet)
                count(outlet, 100 * run, 100 * run + 100)
                counted(taker, 100 * run + 100)
        until(lambda: [stream.state for stream in taker.status().streams][:1] == ["ended"])
    recording = read_xdf(taker.path)
    assert [track.spec.units for track in recording.tracks if len(track.times)] == [("mV",), ("µV",)]
    assert recording.joined()[0].values[:, 0].tolist() == list(range(200))


def test_what_a_sender_left_unpulled_is_kept(tmp_path):
    with Recorder(tmp_path / "a.xdf", only("Counter")) as taker, Outlet(COUNTER) as outlet:
        subscribed(taker, outlet)
        subscription = taker._takes[0]._subscription
        if not subscription.local:
            pytest.skip("the machine was too busy to connect over loopback in time")
        with taker._sink._lock:  # as a stalled disk does
            count(outlet, 0, 1)
            counted(taker, 1)
            count(outlet, 1, 50)
            until(lambda: subscription._inlet.samples_available() == 49)
            outlet.close()
            time.sleep(0.3)
    assert read_xdf(taker.path).tracks[0].values[:, 0].tolist() == list(range(50))


def test_a_stream_of_another_computer_ends_when_its_sender_quits(tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "elsewhere")
    with Recorder(tmp_path / "a.xdf", only("Counter")) as taker:
        with Outlet(COUNTER) as outlet:
            subscribed(taker, outlet)
            count(outlet, 0, 10)
            counted(taker, 10)
            until(lambda: len(pyxdf.load_xdf(taker.path)[0][0]["clock_values"]))
        until(lambda: taker.status().streams[0].state == "ended")
    assert read_xdf(taker.path).tracks[0].times == pytest.approx(50 + np.arange(10) / 100, abs=0.05)


def test_a_stream_that_dies_while_being_opened_blocks_no_other(tmp_path, monkeypatch):
    with Outlet(catalog.MYO_GESTURE) as dying:
        dead = until(lambda: [info for info in search() if info.uid() == dying.uid])
    monkeypatch.setattr(recorder, "search", lambda **options: dead + search(**options))
    with Outlet(COUNTER) as outlet, Recorder(tmp_path / "a.xdf", only("Counter", "MyoGesture")) as taker:
        subscribed(taker, outlet)
        count(outlet, 0, 10)
        counted(taker, 10)
        assert {stream.state for stream in taker.status().streams if stream.uid == dying.uid} <= {
            "opening",
            "unreachable",
        }
    assert [(track.spec.name, len(track.times)) for track in read_xdf(taker.path).tracks] == [("Counter", 10)]


def test_the_disk_is_synced_while_recording(tmp_path, monkeypatch):
    sizes = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: sizes.append(os.fstat(descriptor).st_size))
    with Outlet(COUNTER) as outlet, Recorder(tmp_path / "a.xdf", only("Counter")) as taker:
        subscribed(taker, outlet)
        before = taker.status().size
        outlet.push(np.zeros((100, 1), "f4"), [lsl.now()] * 100)
        assert until(lambda: sizes and sizes[-1] >= before + 1300)


def test_200_cycles_of_connecting_and_closing_exit_cleanly():
    script = """
        from concurrent.futures import ThreadPoolExecutor
        import psutil
        from recorder.capture.subscription import Subscription
        from streams import catalog, inlet
        from streams.outlet import Outlet
        from tests.support import WINE, until

        outlet = Outlet(catalog.MYO_EMG)
        (info,) = until(lambda: [info for info in inlet.search() if info.uid() == outlet.uid])
        found = inlet.describe(info)

        def cycle(number):
            ends = Subscription(info, found.spec), inlet.Inlet(found)
            until(lambda: outlet.push_one([number % 100] * 8) or len(ends[0].pull()[0]))
            for end in ends:
                end.close()

        before = psutil.Process().num_threads()
        # Closing waits half a second inside liblsl. Wine cannot open twenty connections at once in the time allowed.
        with ThreadPoolExecutor(4 if WINE else 20) as pool:
            print(len(list(pool.map(cycle, range(200)))))
        until(lambda: outlet.push_one([0] * 8) or psutil.Process().num_threads() <= before, what="threads to end")
    """
    words = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, timeout=150 * PATIENCE)
    assert (done.returncode, done.stdout, done.stderr) == (0, "200\n", "")
