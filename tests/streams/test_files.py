import os

import pytest

from streams import files
from streams.errors import WingbeatError
from streams.prescription import read_prescription

CLEAN = 'version = 1\nrepetitions = 120\nnote = "Schön üben"\n\n[limits]\nmax_pace = 1.5\n'


@pytest.mark.parametrize(
    "raw",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("= 1\n", '= "1"\n').replace("120", '"120"').encode(),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("ö", "o\u0308").encode(),
        CLEAN.replace("limits", "Limits").replace("max_pace", "MAX-PACE").encode(),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, raw):
    (path := tmp_path / "für Zoë.toml").write_bytes(raw)
    read = read_prescription(path)
    assert (read.repetitions, read.note, read.limits.max_pace) == (120, "Schön üben", 1.5)


@pytest.mark.parametrize(
    ("raw", "told"),
    [
        (CLEAN.encode("cp1252"), "line 3.*UTF-8"),
        (b"minutes = 1,5", "point"),
        ("note = “x”".encode(), "straight quotes"),
        (b"repetitons = 3", "did you mean 'repetitions'"),
        (b"repetitions = 0", "repetitions: should be greater than or equal to 1, but is '0'"),
        (b"", "is empty"),
        (b"minutes = nan", "minutes"),
        (b"minutes = 1\nMinutes = 2", "twice"),
        (b"[limits]\nmin_pace = 3", "min_pace is above max_pace"),
        (b"version = 2\nnew = 1", "Update Wingbeat"),
        (b"a = " + b"[" * 5000, "nested deeper"),
        (b"a." * 100_000 + b"a = 1", "nested deeper"),
        (b"#" * (2 << 20), "limit of 1 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_the_file_and_the_cause(tmp_path, raw, told):
    (path := tmp_path / "p.toml").write_bytes(raw)
    with pytest.raises(WingbeatError, match=rf"p\.toml.*{told}"):
        read_prescription(path)


def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    files.write_atomic(path := tmp_path / "kept", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(WingbeatError, match="Free some space"):
        files.write_atomic(path, "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "old")]
