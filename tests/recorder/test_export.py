import csv
import io
from dataclasses import replace
from datetime import UTC, datetime

import mne
import numpy as np
import pytest

from recorder.analysis.session import analyse
from recorder.export.eeg import write_eeg
from recorder.export.files import export_session
from recorder.export.tables import csv_text
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.model import Track
from tests.recorder.sessions import SIZES, START, eeg, texts, write_session
from tests.support import wingbeat
from wingbeat.profiles.profile import Profile


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"])
def test_a_formula_stays_text_and_a_negative_number_a_number(text):
    table = csv_text(["a", "b"], [[text, -1.41]])
    assert list(csv.reader(io.StringIO(table, newline=""), quoting=csv.QUOTE_NONNUMERIC))[1] == ["'" + text, -1.41]


def test_a_session_gives_its_row_and_a_row_a_movement(tmp_path):
    session, movements = export_session(write_session(tmp_path / "=Zoë.xdf"), tmp_path / "out")
    (row,) = rows(session)
    assert (row["file"], row["attempts"], row["repetitions"]) == ("'=Zoë.xdf", "13", "8")
    assert [row["repetition"] for row in rows(movements)] == ["1" if size == 1 else "0" for size in SIZES]
    assert [float(row["range"]) for row in rows(movements)] == pytest.approx(SIZES, abs=0.04)


def test_mne_opens_the_eeg_in_volts_with_annotations_on_their_samples(tmp_path):
    track = eeg(4, 10)
    track.values[3500, 0] = 500
    kept = (track.times < START + 3) | (track.times >= START + 5)
    spec = replace(track.spec, labels=("C3..", "Cz", "Cz", "Gyro X"))
    cues = texts(catalog.CUES, [(START + 1, "other:öffnen手"), (START + 2.5, "end")])
    markers = texts(catalog.MARKERS, [(START + 7, "u"), (START + 3600, "d")])
    started = datetime(2026, 3, 1, 9, tzinfo=UTC)
    file = write_xdf(tmp_path / "a.xdf", [Track(spec, track.times[kept], track.values[kept]), cues, markers], started)
    (fif,) = write_eeg(analyse(file), tmp_path)
    raw = mne.io.read_raw_fif(fif, verbose="error")
    assert raw.get_channel_types() == ["eeg", "eeg", "eeg", "misc"] and raw.info["meas_date"] == started
    np.testing.assert_allclose(raw.get_data("C3")[0], track.values[kept, 0] * 1e-6, rtol=1e-6)
    assert list(raw.annotations.description) == ["cue/other:öffnen\\u624b", "cue/end", "BAD_gap", "game/u"]
    assert raw.annotations.duration[0] == pytest.approx(1.5)
    assert round(raw.annotations.onset[-1] * 500) == raw.get_data("C3").argmax()


def test_a_real_recording_keeps_its_numeric_markers(tmp_path, data):
    analysis = analyse(data / "xdf" / "unicorn_int_markers.xdf")
    raw = mne.io.read_raw_fif(write_eeg(analysis, tmp_path, "UN-2024.04.49")[0], verbose="error")
    markers = min(analysis.recording.tracks, key=lambda track: len(track.times))
    assert raw.n_times == 28771
    assert [text for text in raw.annotations.description if text != "BAD_gap"] == list(map(str, markers.values[:, 0]))


def test_the_command_exports_a_patient_and_goes_on_past_a_bad_file(tmp_path):
    profile = Profile.create("Test")
    write_session(profile.sessions / "1.xdf", sizes=[1])
    write_session(profile.sessions / "3.xdf", sizes=[1, 1])
    (profile.sessions / "2.xdf").write_text("not a recording")
    done = wingbeat("export", "--profile", "Test", "--out", tmp_path / "out", code=1)
    assert "2.xdf" in done.stderr and "1 of 3" in done.stderr
    assert [row["repetitions"] for row in rows(tmp_path / "out" / "sessions.csv")] == ["1", "2"]
