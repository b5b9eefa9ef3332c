"""The log: what reaches it, what never does, and that it can do no harm."""

import json
import logging
import subprocess
import sys
import unicodedata
from urllib.parse import quote, quote_plus

import pytest

from streams.errors import log
from tests.support import until
from wingbeat.profiles.profile import Profile, safe_name
from wingbeat.system import logbook, privacy, process

NAME = "Zoë O'Brien/Müller"
COMMAND = """
import sys, threading
from wingbeat import cli
from wingbeat.system import process
def dispatch(words):
    {body}
cli._dispatch = dispatch
cli.main()
"""


@pytest.fixture(autouse=True)
def no_names(monkeypatch):
    monkeypatch.setattr(privacy, "_phrases", {})


@pytest.fixture
def logged():
    handler = logbook.LogFile("test")
    logging.getLogger().addHandler(handler)
    yield lambda: logbook.path().read_text("utf-8") if logbook.path().exists() else ""
    logging.getLogger().removeHandler(handler)


def command(body, *words):
    return [sys.executable, "-c", COMMAND.format(body=body), *words]


def run(body, *words):
    return subprocess.run(command(body, *words), capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(
    "body", ["1 / 0", "stop = process.stop_event(); threading.Thread(target=lambda: 1 / 0).start(); stop.wait()"]
)
def test_an_unexpected_fault_is_one_sentence_and_a_traceback_in_the_log(body):
    done = run(body)
    assert done.returncode == 1
    assert len(done.stderr.splitlines()) == 1 and str(logbook.path()) in done.stderr
    assert "Traceback" in logbook.path().read_text() and "ZeroDivisionError" in logbook.path().read_text()


def test_a_native_crash_is_logged_by_the_next_command(home):
    assert run("import ctypes; ctypes.string_at(0)").returncode
    assert run("pass").returncode == 0
    assert "in dispatch" in logbook.path().read_text()
    assert not list((home / "running").iterdir())


def test_a_chattering_childs_native_crash_is_logged(logged, monkeypatch):
    body = "sys.stderr.write('vendor says hello\\n' * 5000); import ctypes; ctypes.string_at(0)"
    monkeypatch.setattr(process, "command_line", lambda *words: command(body))
    process.end(process.spawn("stream", "myo"), 60)
    until(lambda: "ended with code" in logged())
    assert "stream myo[" in logged() and "in dispatch" in logged()
    assert 1 < logged().count("vendor says hello") <= 200


@pytest.mark.parametrize(
    "spell",
    [
        *(str, repr, ascii, json.dumps, quote, quote_plus, safe_name, str.upper),
        lambda name: repr(name.encode()),
        lambda name: repr(ascii(name)),
        lambda name: quote(unicodedata.normalize("NFD", name)),
    ],
)
def test_no_spelling_of_a_name_is_logged(logged, spell):
    Profile.create(NAME)
    privacy._phrases.clear()  # as in a process that never opened it
    log.error("failed", exc_info=ValueError(f"cannot read {spell(NAME)} today"))
    assert "cannot read" in logged() and "today" in logged()
    assert not any(part in logged().lower() for part in ("zo", "brien", "ller"))


def test_a_short_name_spares_other_words_and_a_folder_elsewhere_is_hidden(logged, tmp_path):
    profile = Profile.create("Ann", tmp_path / "Smith" / "left")
    log.error("Ann cannot open %s", profile.sessions)
    assert "<private> cannot open <private>" in logged() and "Smith" not in logged()


def test_names_on_the_command_line_are_hidden():
    run("raise ValueError(words)", "report", "--profile=Ann Lee", "Tom Fox.xdf")
    assert "ValueError" in (text := logbook.path().read_text())
    assert not any(word in text for word in ("Ann", "Lee", "Tom", "Fox"))


def test_processes_rotate_together_without_loss():
    body = "cli.logbook.FILE_BYTES = 20_000; cli.logbook.LOCK_SECONDS = 60; "
    body += "[cli.log.info('entry %s-%d', words[0], n) for n in range(200)]"
    for child in [subprocess.Popen(command(body, name)) for name in "abc"]:
        assert child.wait(60) == 0
    files = list(logbook.path().parent.glob("*.log"))
    assert len(files) > 1 and all(file.stat().st_size <= 20_000 for file in files)
    assert len({line.split()[-1] for file in files for line in file.read_text().splitlines()}) == 600


def test_the_log_is_bounded_and_a_recurring_fault_is_written_once(logged, monkeypatch):
    monkeypatch.setattr(logbook, "FILE_BYTES", 1000)
    for number in range(100):
        log.error("entry %d", number)
    assert len(list(logbook.path().parent.glob("*.log"))) == 1 + logbook.OLDER_FILES
    for _ in range(3):
        log.error("again", exc_info=ValueError("same"))
    assert logged().count("again") == 1


def test_a_data_folder_that_cannot_be_written_does_no_harm(home):
    home.write_text("a file in the folder's place")
    done = run("cli.log.error('lost'); print('played')")
    assert (done.returncode, done.stdout, done.stderr) == (0, "played\n", "")
    assert "cannot write its log" in run("1 / 0").stderr
