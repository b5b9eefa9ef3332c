"""Workbooks, read back by another library."""

import io
import shutil
from datetime import date, datetime

import openpyxl

from recorder.export import workbook
from recorder.export.workbook import Sheet, xlsx_bytes
from tests.support import wingbeat
from tests.wingbeat.progress.patients import NAME, recorded
from wingbeat.clinic.spreadsheets import file_name
from wingbeat.profiles.profile import Profile


def tables(file):
    book = openpyxl.load_workbook(file)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    found = {}
    for sheet in book:
        names, *rows = sheet.values
        found[sheet.title] = [dict(zip(names, row, strict=True)) for row in rows]
    return found


def written(values):
    return io.BytesIO(xlsx_bytes([Sheet("A", ["value"], [{"value": value} for value in values])]))


def test_text_stays_text():
    texts = ["=1+1", "{=A1}", "+49 30", "007", "1,5", "3/4", "https://example.org", "<r>a & b</r>", "Zoë\n王", " a "]
    assert [row["value"] for row in tables(written(texts))["A"]] == texts


def test_numbers_and_dates_are_real_and_take_the_readers_own_format():
    values = [7.5, True, float("nan"), date(2026, 3, 4), datetime(2026, 3, 4, 10, 30), date(26, 3, 4), "a\ud800"]
    cells = openpyxl.load_workbook(written(values))["A"]["A"][1:]
    assert [cell.value for cell in cells] == [7.5, 1, None, datetime(2026, 3, 4), values[4], "0026-03-04", "a?"]
    assert [cell._style.numFmtId for cell in cells[3:5]] == [14, 22]


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    assert tables(written([1, 2, 3])) == {"A": [{"value": 1}, {"value": 2}], "A 2": [{"value": 3}]}


def test_any_name_gives_a_file_that_can_be_saved(tmp_path):
    name = file_name(Profile.create("../" + "😀" * 190, tmp_path / "patient"), "sessions and movements.xlsx")
    assert "/" not in name and len(name.encode()) < 255


def test_export_writes_the_patients_workbook_beside_the_csv(tmp_path):
    profile = recorded()
    shutil.copy(profile.sessions / "0.xdf", profile.sessions / "copy.xdf")
    wingbeat("export", "--profile", profile.folder, "--out", tmp_path / "out")
    assert (tmp_path / "out" / "sessions.csv").exists()
    book = tables(tmp_path / "out" / "=Zoë _b_O'Neil 007 sessions and movements.xlsx")
    counted = [row for row in book["Sessions"] if row["counted"]]
    assert (len(book["Sessions"]), len(counted), counted[0]["started"]) == (4, 3, datetime(2025, 3, 3, 10, 30))
    for sheet, column in (("Movements", "repetition"), ("Exercises", "repetitions")):
        assert sum(row[column] for row in book[sheet]) == sum(row["repetitions"] for row in counted) == 9
    assert [row["range"] for row in book["Weekly checks"]] == [20.5, 27.5, 34.5]
    assert book["Scores"] == [{"day": datetime(2025, 3, 4), "name": "@Box and Block", "value": 7.5}]
    assert (book["Patient"][0]["name"], book["Patient"][0]["record_number"]) == (NAME, "007")
    (profile.folder / "prescription.toml").write_text("damaged")
    assert "prescription.toml" in wingbeat("export", "--profile", profile.folder, "--out", tmp_path / "bare").stderr
    assert [len(rows) for rows in tables(tmp_path / "bare" / "sessions.xlsx").values()] == [4, 12, 3]
