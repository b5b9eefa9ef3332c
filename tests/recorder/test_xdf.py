"""The XDF writer and reader, with pyxdf as the judge."""

import errno
import random
import struct
from datetime import UTC, datetime

import numpy as np
import pytest
import pyxdf
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from recorder.xdf import chunks, contents
from recorder.xdf.chunks import Tag
from recorder.xdf.reader import read_xdf
from recorder.xdf.repair import finish, looks_finished
from recorder.xdf.samples import DTYPES
from recorder.xdf.writer import XdfWriter, write_xdf
from streams import catalog
from streams.errors import WingbeatError
from streams.matching import AmbiguousStream, Need
from streams.model import FORMATS, StreamSpec, Track
from tests.support import ROOT

SPEC = StreamSpec("Ramp", "Test", 10, ("a", "b"), ("µV", "<&>"))


def ramp(start=100.0, count=30, spec=SPEC):
    return Track(spec, start + np.arange(count) / 10, np.arange(2 * count, dtype="f4").reshape(count, 2))


def texts(spec, *pairs):
    return Track(spec, np.array([time for time, _ in pairs], float), np.array([[text] for _, text in pairs], object))


def small(path):
    return write_xdf(path, [ramp(), texts(catalog.MARKERS, (100.5, "u"), (102.5, "é"))])


def judge(path):
    with np.errstate(divide="ignore"):  # pyxdf divides by the duration, which may be 0
        return pyxdf.load_xdf(path, dejitter_timestamps=False)[0]


@st.composite
def tracks(draw):
    form, shape = draw(st.sampled_from(FORMATS)), (draw(st.integers(0, 300)), draw(st.integers(1, 5)))
    words = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=8)
    labels = tuple(draw(words) for _ in range(shape[1]))
    spec = StreamSpec(draw(words), "Test", draw(st.sampled_from([0, 0.5, 256])), labels, format=form)
    times = draw(arrays(float, shape[0], elements=st.floats(0, 50)))
    strings = st.text(max_size=5) | st.just("ü" * 200)
    values = arrays(object, shape, elements=strings) if form == "string" else arrays(DTYPES[form], shape)
    return Track(spec, times, draw(values))


@given(written=st.lists(tracks(), max_size=3))
def test_what_is_written_is_read_back_by_us_and_by_pyxdf(tmp_path_factory, written):
    path = write_xdf(tmp_path_factory.mktemp("xdf") / "é a.xdf", written)
    recording = read_xdf(path)
    assert recording.complete
    for track, ours, theirs in zip(written, recording.tracks, judge(path), strict=True):
        assert ours.spec == track.spec
        assert theirs["info"]["name"] == [track.spec.name]
        assert theirs["footer"]["info"]["sample_count"] == [str(len(track.times))]
        for times, values in ((ours.times, ours.values), (theirs["time_stamps"], theirs["time_series"])):
            np.testing.assert_array_equal(times, track.times)
            np.testing.assert_array_equal(
                np.array(values, track.values.dtype).reshape(track.values.shape), track.values
            )


def test_public_files_read_as_in_pyxdf(data):
    files = sorted((data / "xdf").glob("*.xdf"))
    assert files
    for file in files:
        recording, streams = read_xdf(file), judge(file)
        assert recording.complete == all("footer" in stream for stream in streams), file
        for track, stream in zip(recording.tracks, streams, strict=True):
            np.testing.assert_allclose(track.times, stream["time_stamps"], rtol=0, atol=1e-4)
            expected = np.array(stream["time_series"], track.values.dtype).reshape(track.values.shape)
            np.testing.assert_array_equal(track.values, expected)


def test_the_first_version_opens():
    recording = read_xdf(ROOT / "tests" / "formats" / "v1" / "recording.xdf")
    assert recording.complete and recording.started == datetime(2026, 1, 2, 3, 4, 5, tzinfo=UTC)
    assert recording.events()[0] == (100, {"event": "start", "version": 1})
    assert recording.markers() == [(100.5, "u")] and recording.cues() == [(100, "rest")]
    np.testing.assert_array_equal(recording.track_for(Need(("ramp",))).values, ramp().values)


def test_a_file_cut_at_any_byte_gives_what_is_whole(tmp_path):
    whole, cut, most = small(tmp_path / "a.xdf").read_bytes(), tmp_path / "cut.xdf", 0
    for size in range(len(whole)):
        cut.write_bytes(whole[:size])
        recording = read_xdf(cut)
        assert not recording.complete, size
        values = recording.tracks[0].values if recording.tracks else np.empty((0, 2))
        assert len(values) >= most and np.array_equal(values, ramp().values[: len(values)])
        most = len(values)
    assert most == 30


@pytest.mark.parametrize("tail", [b"", bytes(500)], ids=["crash", "power cut"])
def test_finishing_keeps_the_samples_and_adds_true_footers(tmp_path, tail):
    whole, cut = small(tmp_path / "a.xdf").read_bytes(), tmp_path / "cut.xdf"
    for size in [*([] if tail else [0, 2]), *range(4, len(whole) - 450, 97)]:
        cut.write_bytes(whole[:size] + tail)
        try:
            before = [len(track.times) for track in read_xdf(cut).tracks]
        except WingbeatError:  # zeros in the only header
            assert tail and size < 600
            continue
        assert not looks_finished(cut) and finish(cut) and not finish(cut)
        assert [len(track.times) for track in read_xdf(cut).tracks] == before
        if not tail:
            assert read_xdf(cut).complete and read_xdf(cut).repaired == bool(before)
            assert [int(stream["footer"]["info"]["sample_count"][0]) for stream in judge(cut)] == before


def test_a_file_that_is_being_written_is_not_finished(tmp_path):
    with XdfWriter(tmp_path / "a.xdf") as writer:
        writer.add_stream(chunks.header_xml(SPEC))
        assert not finish(writer.path)
        assert writer.path.stat().st_size == writer.size


def test_reading_goes_on_after_damage(tmp_path):
    path = write_xdf(tmp_path / "a.xdf", [ramp(count=400)])
    raw = bytearray(path.read_bytes())
    raw[1000:1400] = b"\xff" * 400
    path.write_bytes(raw)
    recording = read_xdf(path)
    assert not recording.complete
    np.testing.assert_array_equal(recording.tracks[0].values[-290:], ramp(count=400).values[-290:])


def test_mutated_files_open_or_are_refused_in_a_sentence(tmp_path):
    whole, path, chance, opened = small(tmp_path / "a.xdf").read_bytes(), tmp_path / "b.xdf", random.Random(1), 0
    for _ in range(1500):
        raw = bytearray(whole)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(raw))
            raw[at : at + chance.choice([0, 1, 1, 1, 8])] = chance.choice(
                [chance.randbytes(1), b"\xff" * 8, b"\0", b"9"]
            )
        path.write_bytes(raw)
        try:
            recording = read_xdf(path)
        except WingbeatError as error:
            assert str(path) in str(error)
            continue
        opened += 1
        assert all(t.values.shape == (len(t.times), len(t.spec.labels)) for t in recording.joined())
        assert all(np.isfinite(time) for time, _ in recording.markers())
    assert opened > 1000


def test_omitted_times_follow_the_nominal_rate_less_the_device_delay(tmp_path):
    xml = chunks.header_xml(SPEC).replace(
        "<desc>", "<desc><synchronization><offset_mean>0.5</offset_mean></synchronization>"
    )
    first, second = struct.pack("<Bd2fB2f", 8, 7.0, 1, 2, 0, 3, 4), struct.pack("<B2f", 0, 5, 6)
    parts = [chunks.file_start(None), chunks.chunk(Tag.STREAM_HEADER, xml.encode(), stream=9)]
    parts += [chunks.chunk(Tag.SAMPLES, chunks.varlen(n), body, stream=9) for n, body in ((2, first), (1, second))]
    (tmp_path / "a.xdf").write_bytes(b"".join(parts))
    (track,) = read_xdf(tmp_path / "a.xdf").tracks
    assert track.times == pytest.approx([6.5, 6.6, 6.7]) and track.values.tolist() == [[1, 2], [3, 4], [5, 6]]


def test_drift_a_stray_offset_and_a_clock_that_restarts_into_its_own_past(tmp_path):
    def sender(true):
        return np.where(true < 1060, (true - 1000) * 1.0001, true - 1057)

    with XdfWriter(tmp_path / "a.xdf") as writer:
        stream = writer.add_stream(chunks.header_xml(SPEC))
        for second in range(1000, 1120):
            if second % 5 == 2:
                stray = {1022: 400, 1087: 0.03}.get(second, 0)
                writer.add_offset(stream, sender(second), second - sender(second) + stray)
            writer.add_samples((stream, "float32", sender(second + np.arange(10) / 10), np.zeros((10, 2))))
    np.testing.assert_allclose(read_xdf(writer.path).tracks[0].times, 1000 + np.arange(1200) / 10, rtol=0, atol=1e-4)


def test_restarts_are_joined_and_twins_are_not(tmp_path):
    recording = read_xdf(write_xdf(tmp_path / "a.xdf", [ramp(110), ramp(count=0), ramp(100)]))
    assert recording.track_for(Need(types=("test",))).times.tolist() == [*ramp(100).times, *ramp(110).times]
    with pytest.raises(WingbeatError, match=r"a\.xdf lacks MyoEMG; it has Ramp"):
        recording.track_for(Need(("MyoEMG",)))
    with pytest.raises(AmbiguousStream):
        read_xdf(write_xdf(tmp_path / "b.xdf", [ramp(100), ramp(101)])).track_for(Need(("Ramp",)))


def test_events_that_are_not_objects_are_passed_over(tmp_path):
    events = texts(catalog.EVENTS, (3, '{"event":"end"}'), (1, "[" * 5000), (1, "7"), (2, '{"event":"start"}'))
    recording = read_xdf(write_xdf(tmp_path / "a.xdf", [ramp(), events]), keep=lambda spec: spec.format == "string")
    assert recording.events() == [(2, {"event": "start"}), (3, {"event": "end"})] and len(recording.tracks) == 1


def with_header(xml):
    return chunks.file_start(None) + chunks.chunk(Tag.STREAM_HEADER, xml.encode(), stream=1)


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (b"time,value\n", "not an XDF recording"),
        (chunks.file_start(None).replace(b"n>1.0", b"n>2.0"), "Update Wingbeat"),
        (with_header(chunks.header_xml(SPEC).replace("count>2", "count>99999999")), "the limit is 4096"),
        (with_header('<!DOCTYPE a [<!ENTITY b "c">]><info/>'), "entities"),
        (with_header(" " * (5 << 20)), "limit of 4 MB"),
    ],
    ids=["csv", "newer", "channels", "entities", "header"],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, raw, cause):
    (tmp_path / "bad.xdf").write_bytes(raw)
    with pytest.raises(WingbeatError, match=rf"bad\.xdf.*{cause}"):
        read_xdf(tmp_path / "bad.xdf")


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_STREAMS"])
def test_limits_on_size_and_streams(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(contents, limit, 1)
    with pytest.raises(WingbeatError, match="limit of"):
        read_xdf(small(tmp_path / "a.xdf"))


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "a.xdf").write_text("mine")
    with pytest.raises(WingbeatError, match="never overwritten"):
        small(tmp_path / "a.xdf")
    with pytest.raises(WingbeatError, match="not an XDF"):
        finish(tmp_path / "a.xdf")
    assert (tmp_path / "a.xdf").read_text() == "mine"


def test_a_failed_sync_still_closes_the_file(tmp_path, monkeypatch):
    def unplugged(descriptor):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr("os.fsync", unplugged)
    with pytest.raises(WingbeatError, match="Input/output error"):
        small(tmp_path / "a.xdf")
    assert read_xdf(tmp_path / "a.xdf").complete
