"""What drivers and parsers say reaches a German patient in German."""

import ast
import re

import polib
import pytest

from game.app import words
from tests.support import ROOT

# The modules whose sentences are shown on the game's screens.
SPEAKERS = (
    "input/biopac.py", "input/brainflow_board.py", "input/eego.py", "input/mouse.py", "input/running.py",
    "input/usb_hid.py", "input/vendor.py", "input/camera/driver.py", "input/camera/systems.py", "input/emotiv/*.py",
    "input/gloves/*.py", "input/leap/*.py", "input/myo/*.py", "parsers/checking.py", "parsers/scoring.py",
    "parsers/posture.py", "parsers/eeg/*.py", "wingbeat/hardware/devices.py", "wingbeat/live/line.py",
    "wingbeat/live/recording.py", "wingbeat/playing/lesson.py",
)  # fmt: skip
FOR_A_TERMINAL = re.compile(r"`|--set|\w=\w")


@pytest.fixture(autouse=True)
def german():
    words.use_language("de")
    yield
    words.use_language("en")


def messages(file):
    """The module's texts that end in a full stop, with a 7 for each blank."""
    tree, aside = ast.parse(file.read_text(encoding="utf-8")), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            aside.add(node.value)
        elif isinstance(node, ast.JoinedStr):
            aside.update(node.values)
        elif isinstance(node, ast.keyword) and node.arg == "description":
            aside.update(ast.walk(node))
    for node in set(ast.walk(tree)) - aside:
        parts = node.values if isinstance(node, ast.JoinedStr) else [node] * isinstance(node, ast.Constant)
        said = "".join(str(part.value) if isinstance(part, ast.Constant) else "7" for part in parts)
        if re.search(r"[a-z]{2} \w.*\.$", said):
            yield said.removeprefix("7 ") if re.match("7 [A-Z][a-z]+ ", said) else said


def test_every_sentence_of_a_driver_or_a_calibration_has_its_german():
    files = [file for pattern in SPEAKERS for file in ROOT.glob(pattern)]
    said = {part for file in files for message in messages(file) for part in words.sentences(message)}
    assert len(said) > 150
    assert {part for part in said if words.retold(part) == part and not FOR_A_TERMINAL.search(part)} == set()


def test_blanks_and_names_are_kept_and_the_rest_goes_to_the_log(caplog):
    assert words.explained("The battery is at 9%. Charge it soon.") == "Der Akku hat noch 9 %. Laden Sie ihn bald."
    assert words.explained("C3, C4: No signal.") == "C3, C4: Kein Signal."
    assert "2,5" in words.explained(
        "On trials it had not seen, the switch caught 3 of 9, with 2.5 false clicks a minute."
    )
    told = words.explained("The connection failed (Errno 5. Odd). Set `baud` to {0}. Or not.")
    assert told == f"Die Verbindung ist fehlgeschlagen. {words.retold(words.ASK_FOR_HELP)}"
    words.use_language("en")
    assert words.explained("Set `baud`. Or not.") == "Set `baud`. Or not."


def test_a_translation_uses_only_blanks_that_its_sentence_has():
    for entry in polib.pofile(str(words.MESSAGES / "de.po")):
        entry.msgstr.format(*range(entry.msgid.count("{}")))


def test_one_german_word_for_one_thing():
    files = [*words.FOLDER.rglob("de.po"), *(ROOT / "levels").glob("*.toml")]
    assert not [file.name for file in files if re.search(r"(?i)ein(ge|zu)?mess", file.read_text(encoding="utf-8"))]
