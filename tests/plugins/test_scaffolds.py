"""What `wingbeat scaffold` writes today, and what the release 896982e wrote."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

from input.simulated import cued_runs
from outputs.registry import OUTPUTS
from parsers.registry import parser_class
from streams.errors import WingbeatError
from streams.follower import Tap
from streams.inlet import Finder
from streams.matching import Need
from streams.vocabulary import Prompt
from tests.input.bench import gathered
from tests.plugins.packages import install, python, seeing
from tests.recordings import write_run
from tests.support import ROOT, running, wingbeat
from wingbeat.commands.scaffold import PluginKind, app


def scaffold(*words):
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return Path(done.stdout.strip())


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """One of each kind, all with one name."""
    folder = tmp_path_factory.mktemp("scaffolds")
    return {kind: scaffold("knee-lift", "--kind", kind, "--out", folder / kind) for kind in PluginKind}


@pytest.mark.parametrize("kind", PluginKind)
def test_it_passes_its_own_tests_and_ruff(packages, kind):
    assert "passed" in python("pytest", "-q", "-W", "error", cwd=packages[kind], env=seeing(packages[kind]))
    python("ruff", "check", "--select", "E,F,W,I,B,UP,SIM,C4,PTH,RUF", cwd=packages[kind])
    python("ruff", "format", "--diff", cwd=packages[kind])


def test_they_pass_strict_mypy_against_the_wheel_which_still_finds_a_mistake(packages, tmp_path):
    python("hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (work := tmp_path / "work").mkdir()
    for file in (file for package in packages.values() for file in package.glob("*.py")):
        shutil.copy(file, work)
    (work / "mistake.py").write_text("from wingbeat import Unit\n\nUnit(label=1)\n")
    env = {"PYTHONPATH": str(tmp_path / "site")}  # which mypy takes for installed packages, so it needs py.typed
    with pytest.raises(AssertionError, match=r'mistake.py:3: .* "label" .*\nFound 1 error in 1 file \(checked 7 '):
        python("mypy", "--strict", ".", cwd=work, env=env)


def test_installed_side_by_side_they_are_listed_and_the_device_streams(packages, tmp_path, monkeypatch):
    env = install(tmp_path / "site", *packages.values())
    assert "knee-lift" in wingbeat("stream", "--help", env=env).stdout
    with running("stream", "knee-lift", "--set", "reach=10", env=env), Finder() as finder:
        tap = Tap(finder, Need(("KneeLift",)))
        try:
            assert 0 < gathered(tap).values.max() <= 10
        finally:
            tap.close()
    monkeypatch.syspath_prepend(tmp_path / "site")
    assert OUTPUTS.load("knee-lift").__name__ == "KneeLiftOutput"
    assert parser_class("knee-lift").declared().movement("up").name == "knee-lift"


@pytest.mark.parametrize(("kind", "taken"), [("parser", "finger"), ("device", "leap"), ("output", "trigger")])
def test_a_taken_or_odd_name_is_refused(tmp_path, kind, taken):
    for name, told in [(taken, "exists already"), ("My Thing", "small letters")]:
        with pytest.raises(WingbeatError, match=told):
            scaffold(name, "--kind", kind, "--out", tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_a_parser_scaffolded_by_the_release_passes_its_tests_calibrates_and_parses(tmp_path):
    package = shutil.copytree(Path(__file__).parent / "released_parser", tmp_path / "package")  # never edit it
    assert "passed" in python("pytest", "-q", cwd=package, env=seeing(package))
    env = install(tmp_path / "site", package)
    lifts = write_run(tmp_path / "lifts.xdf", cued_runs([Prompt("rest", 2), Prompt("up", 1.5)] * 3)[0])
    told = wingbeat("calibrate", "wrist-tilt", "--profile", "P", "--from", lifts, env=env).stdout
    assert "The channel moved by" in told and "chance" not in told
    lines = [json.loads(line) for line in wingbeat("parse", lifts, "--profile", "P", env=env).stdout.splitlines()]
    assert [(line["command"], line["parser"]) for line in lines] == [("up", "wrist-tilt")] * 3
