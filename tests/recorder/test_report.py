import base64
import json
import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
import pyxdf
from markupsafe import Markup

from recorder.analysis.session import analyse
from recorder.analysis.summary import summarise
from recorder.report import assets, words
from recorder.report.page import render_page, write_report
from recorder.report.thinning import envelope
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.errors import WingbeatError
from streams.model import StreamSpec, Track
from tests.recorder.sessions import START, eeg, session_tracks, texts, with_events, write_session
from tests.support import wingbeat


def light_page(path):
    return render_page(analyse(path), static_url="/static")


def page_data(page):
    return json.loads(re.search(r'id="session-data">(.*?)</script>', page)[1], parse_constant=pytest.fail)


def test_the_command_prints_json_or_writes_a_page(tmp_path):
    file = write_session(tmp_path / "sé ssion.xdf")
    summary = json.loads(wingbeat("report", file, "--json").stdout)
    assert (summary["attempts"], summary["repetitions"], summary["streams"][0]["samples"]) == (13, 8, 2640)
    assert not list(tmp_path.glob("*.html"))
    assert wingbeat("report", file).stdout.strip() == str(file.with_suffix(".html"))
    assert "8 of 13 attempts gave a command" in file.with_suffix(".html").read_text(encoding="utf-8")


def test_bad_paths_are_told_and_no_recording_is_replaced(tmp_path):
    (tmp_path / "notes.xdf").write_text("shopping list")
    assert "notes.xdf" in wingbeat("report", tmp_path / "notes.xdf", code=1).stderr
    file = write_session(tmp_path / "a.xdf")
    before = file.read_bytes()
    with pytest.raises(WingbeatError, match="would replace the recording"):
        write_report(file, file)
    assert file.read_bytes() == before


def test_it_compares_with_the_same_patients_session_before(tmp_path):
    write_session(tmp_path / "z.xdf", sizes=[1], started=datetime(2026, 3, 1))
    write_session(tmp_path / "y.xdf", sizes=[1, 1], started=datetime(2026, 3, 2))
    write_session(tmp_path / "other.xdf", sizes=[1] * 3, started=datetime(2026, 3, 3), profile="other")
    write_session(tmp_path / "demo.xdf", sizes=[1] * 3, started=datetime(2026, 3, 4), simulated=True)
    write_session(tmp_path / "later.xdf", sizes=[1] * 3, started=datetime(2026, 3, 9))
    (tmp_path / "junk.xdf").write_bytes(b"<datetime>2026-03-05T00:00:00</datetime>")
    write_report(write_session(tmp_path / "a.xdf", sizes=[0.7] * 4, started=datetime(2026, 3, 6)), tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "Repetitions rose from 2 to 4." in page and "Range fell from" in page and "Monday 2 March 2026" in page


def test_across_a_calibration_range_is_compared_in_degrees(tmp_path):
    now = summarise(analyse(write_session(tmp_path / "a.xdf", sizes=[1])))
    before = now | {"calibration": "other", "travel": {"up": now["travel"]["up"] | {"size": 21}}}
    assert re.fullmatch("Range of “up” rose from 21° to (29|30|31)°.", words.since(now, before)[-2])


@pytest.mark.parametrize(
    "name",
    [
        "bci4kids_switch", "example_clock_resets", "example_empty_streams",
        "example_minimal", "muse_three_empty", "unicorn_int_markers",
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:::pyxdf")
def test_other_peoples_files_open_with_pyxdfs_counts(data, name):
    file = data / "xdf" / f"{name}.xdf"
    analysis = analyse(file)
    expected = [(stream["info"]["name"][0], len(stream["time_stamps"])) for stream in pyxdf.load_xdf(file)[0]]
    assert [(stream["name"], stream["samples"]) for stream in summarise(analysis)["streams"]] == expected
    assert page_data(render_page(analysis, static_url=""))["streams"]
    assert not any(stream.strays for stream in analysis.streams)


def test_a_file_cut_anywhere_gives_a_page_flagged_incomplete(tmp_path):
    whole = write_session(tmp_path / "whole.xdf", sizes=[1, 0.33, 1]).read_bytes()
    counts = []
    for size in [*range(4, 9000, 450), *range(9000, len(whole), len(whole) // 25), len(whole) - 1]:
        (tmp_path / "cut.xdf").write_bytes(whole[:size])
        analysis = analyse(tmp_path / "cut.xdf")
        assert "This recording is incomplete" in render_page(analysis, static_url="")
        counts.append(len(analysis.attempts))
    assert counts == sorted(counts) and set(counts) == {0, 1, 2, 3}


@pytest.mark.parametrize("off", [3600, -3600])
def test_stamps_an_hour_off_empty_streams_and_namesakes_leave_the_timeline_alone(tmp_path, off):
    twin, other = eeg(2, 20), texts(replace(catalog.MARKERS, name="Lab"), [(START + 5, "x"), (START + off, "stray")])
    twin = Track(replace(twin.spec, type="Other"), twin.times, twin.values)
    empty = Track(twin.spec, twin.times[:0], twin.values[:0])
    tracks = with_events(session_tracks(), (START + off, {"event": "adapt"}))
    analysis = analyse(write_xdf(tmp_path / "a.xdf", [*tracks, twin, twin, empty, other]))
    page = render_page(analysis, static_url="")
    assert page_data(page)["seconds"] == pytest.approx(44, abs=0.1) and len(analysis.attempts) == 13
    assert [stream["name"] for stream in page_data(page)["streams"]][1:] == ["eegoSports (1)", "eegoSports (2)"]
    assert "Lab: 1 of 2 time stamps lie far" in page


@pytest.mark.parametrize("junk", [None, "text", [1, [2]], {"a": {}}, 1e308, float("nan"), -5, True])
def test_events_with_fields_of_any_shape_give_a_page(tmp_path, junk):
    names = "start end round round_end pause resume target coin bird thresholds feeling quality mode output mappings"
    names += " input repetition dropped fault recovered movements"
    fields = "version level prescription mappings reason score command taken y thresholds pain sources changes active"
    body = dict.fromkeys([*fields.split(), "number", "profile", "tiredness", "seconds", "wingbeat"], junk) | {
        "source": "finger"
    }
    events = [(START + 9 + n / 10, {"event": name, **body}) for n, name in enumerate(names.split())]
    for more in (events, [(START - 1, events[0][1])]):
        file = tmp_path / f"{len(more)}.xdf"
        assert page_data(light_page(write_xdf(file, with_events(session_tracks(sizes=[1] * 3), *more))))["streams"]


def test_values_that_are_no_numbers_give_a_page(tmp_path):
    values = np.array([[np.nan, np.inf, 1e308, 0], [np.nan, -np.inf, -1e308, 1]] * 5)
    track = Track(StreamSpec("Odd", "", 10, tuple("abcd"), format="double64"), START + np.arange(10) / 10, values)
    assert page_data(light_page(write_xdf(tmp_path / "a.xdf", [track])))["streams"][0]["max"][3] == 1


@pytest.mark.parametrize("channels", [3, 64])
def test_thinning_keeps_each_peak_at_its_time(channels):
    track = eeg(channels, 60)
    track.values[12345, 2], track.values[20000, 2] = 400, -700
    thin = envelope(track.times - START, track.values, 500, 600 * channels)
    times, low, high = (
        np.frombuffer(base64.b64decode(thin[key]), kind)
        for key, kind in (("t", "<f4"), ("low", "<u2"), ("high", "<u2"))
    )
    assert len(times) <= 300 and (thin["min"][2], thin["max"][2]) == (-700, 400)
    assert times[high.reshape(channels, -1)[2].argmax()] == pytest.approx(24.69, abs=0.15)
    assert times[low.reshape(channels, -1)[2].argmin()] == pytest.approx(40, abs=0.15)


def test_a_server_adds_its_controls_and_needs_no_inline_script(tmp_path):
    analysis = analyse(write_session(tmp_path / "a.xdf", sizes=[1]))
    page = render_page(analysis, slots={"what_if": Markup("<button>Save</button>"), "top": "<b>"}, static_url="/s")
    assert "<button>Save</button>" in page and "&lt;b&gt;" in page and "<script>" not in page
    assert set(re.findall(r'"/s/([^"]+)"', page)) == {name for name, file in assets.FILES.items() if file.is_file()}
