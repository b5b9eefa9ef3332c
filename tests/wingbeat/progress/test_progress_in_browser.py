"""The report and the spreadsheets in real Chromium, and on paper."""

import shutil
import subprocess
from datetime import datetime

import pytest
from playwright.sync_api import expect

from tests.recorder.browser import chromium
from tests.wingbeat.progress.patients import NAME, crowded, practice, progress, recorded, session, usual
from tests.wingbeat.progress.test_spreadsheets import tables
from wingbeat.clinic.progress import routes
from wingbeat.clinic.progress.page import progress_file
from wingbeat.clinic.server import serving

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext, of poppler-utils")


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def printed(page, paper):
    """The text of each sheet, without its spaces."""
    done = subprocess.run(
        ["pdftotext", "-raw", "-", "-"], input=page.pdf(format=paper), capture_output=True, check=True
    )
    return ["".join(sheet.split()) for sheet in done.stdout.decode().split("\f")[:-1]]


def saved(page, link, folder):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).click()
    download.value.save_as(file := folder / download.value.suggested_filename)
    return file


@pytest.mark.parametrize(("locale", "paper"), [("en-US", "Letter"), ("de-DE", "A4")])
def test_a_therapist_files_a_report_and_saves_the_spreadsheets(browser, locale, paper, tmp_path, monkeypatch):
    monkeypatch.setattr(routes, "READING_SECONDS", 600)
    recorded()
    permissions = ["clipboard-read", "clipboard-write"]
    with serving() as link, browser.new_context(locale=locale, permissions=permissions) as context:
        page, problems = context.new_page(), []
        page.on("pageerror", lambda error: problems.append(error))
        page.goto(link)
        page.get_by_role("link", name=NAME).click()
        patient = page.url
        file = saved(page, "with every movement", tmp_path)
        book = tables(file)
        assert file.name.startswith("=Zoë _b_O'Neil 007 ") and len(book["Movements"]) == 9
        assert book["Scores"][0]["value"] == 7.5 and book["Sessions"][0]["started"] == datetime(2025, 3, 3, 10, 30)
        assert tables(saved(page, "Spreadsheet (XLSX)", tmp_path))["Sessions"] == book["Sessions"]

        page.get_by_role("link", name="Progress report").click()
        page.get_by_role("link", name="First to last session").click()
        expect(page.locator(".summary-part")).to_contain_text("3 sessions on 3 of 15 days, with 9 repetitions")
        expect(page.locator(".summary-part")).to_contain_text("18° to 30°")
        expect(page.locator(".goals-part")).to_contain_text("<i>Write</i>")
        page.get_by_label("From").fill("2025-03-10")
        page.get_by_label("To", exact=True).fill("2025-03-09")
        page.get_by_role("button", name="Show").click()
        expect(page.locator(".warning")).to_contain_text("Swap them")
        page.get_by_label("To", exact=True).fill("2025-03-12")
        page.get_by_role("button", name="Show").click()
        page.get_by_role("button", name="Copy the summary").click()
        expect(page.locator("#copied")).to_contain_text("Copied")
        copied = page.evaluate("navigator.clipboard.readText()")
        assert "10–12 Mar 2025: 1 session on 1 of 3 days" in copied and "strong pain in 1" in copied
        (sheet,) = printed(page, paper)
        assert sheet.startswith(NAME.replace(" ", "")) and "Caseload" not in sheet
        file = saved(page, "Save as a file", tmp_path)
        assert file.name.endswith("007 progress 2025-03-10 to 2025-03-12.html")

        page.goto(f"{patient}/sessions/7.xdf")
        assert len(tables(saved(page, "movements (XLSX)", tmp_path))["Movements"]) == 3
        page.goto(file.as_uri())
        assert printed(page, paper) == [sheet] and not problems


def test_no_report_is_shown_while_recordings_are_still_to_be_read(browser, monkeypatch):
    monkeypatch.setattr(routes, "READING_SECONDS", -1)
    address = routes.Caseload.url(recorded())
    with serving() as link, browser.new_context() as context:
        context.request.get(link, max_redirects=0)
        page = context.request.get(f"{link.split('/?')[0]}{address}/progress").text()
    assert "3 recordings still to be read" in page and 'class="sheet"' not in page


@pytest.mark.parametrize(
    ("report", "count"),
    [
        pytest.param(usual, 1, id="usual"),
        pytest.param(lambda: progress([]), 1, id="empty"),
        pytest.param(lambda: progress([session(0, practice(20))], since=-2000), 1, id="years"),
        pytest.param(lambda: crowded("Hold a cup. "), 2, id="crowded"),
        pytest.param(lambda: crowded("W"), 2, id="wide"),
        pytest.param(lambda: crowded("a\nb"), 2, id="lines"),
    ],
)
def test_it_prints_on_two_sheets_at_most_each_with_the_name(browser, report, count):
    report = report()
    with browser.new_context() as context:
        page = context.new_page()
        page.set_content(progress_file(report).decode())
        for paper in ("A4", "Letter"):
            sheets = printed(page, paper)
            assert len(sheets) == count
            for number, sheet in enumerate(sheets, start=1):
                assert sheet.startswith("".join(report.name.split())) and f"Sheet{number}of{count}" in sheet
            assert "".join(sheets).count("Leftoutforroom") == (4 if count == 2 else 0)
            assert "noclinicalorbillingclaim" in sheets[-1]
