import re

from tests.support import ROOT


def test_the_report_has_no_words_of_one_game():
    files = [file for file in (ROOT / "recorder" / "report").rglob("*") if file.suffix in (".py", ".js", ".html")]
    words = re.compile(r"\b(?:coin|bird|crow|collision)s?\b", re.IGNORECASE)
    assert files
    assert {file.name: found for file in files if (found := words.findall(file.read_text("utf-8")))} == {}
