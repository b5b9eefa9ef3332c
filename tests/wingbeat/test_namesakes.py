"""A user's own file with the name of one of Wingbeat's packages."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT


def script(folder, code):
    (folder / "mine.py").write_text(code)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    return subprocess.run([sys.executable, folder / "mine.py"], capture_output=True, text=True, env=environment)


@pytest.mark.parametrize("name", ["parsers", "streams", "levels"])
@pytest.mark.parametrize("imported_first", [False, True])
def test_the_error_names_the_file(tmp_path, name, imported_first):
    (tmp_path / f"{name}.py").write_text("MINE = 1\n")
    done = script(tmp_path, f"import {name}\n" * imported_first + "from wingbeat import Parser")
    assert done.returncode == 1
    assert f"{tmp_path / name}.py hides Wingbeat's own package {name!r}. Rename it" in done.stderr.splitlines()[-1]


def test_the_levels_are_never_silently_none(tmp_path):
    (tmp_path / "levels.py").write_text("")
    done = script(tmp_path, "from game.rules.level import all_levels; print(len(all_levels()))")
    assert not done.stdout and "levels.py hides" in done.stderr


def test_a_folder_of_data_or_a_file_that_is_not_in_the_way_does_no_harm(tmp_path):
    (tmp_path / "levels").mkdir()
    (tmp_path / "game.py").write_text("")
    assert script(tmp_path, "from wingbeat import Parser; print(Parser.__name__)").stdout.strip() == "Parser"


@pytest.mark.parametrize(
    ("name", "wanted"),
    [("input", "Driver"), ("outputs", "Output"), ("recorder", "load_session"), ("game", "load_session")],
)
def test_a_file_that_hides_what_the_wanted_name_needs_is_named(tmp_path, name, wanted):
    (tmp_path / f"{name}.py").write_text("")
    assert f"{tmp_path / name}.py hides" in script(tmp_path, f"from wingbeat import {wanted}").stderr.splitlines()[-1]


@pytest.mark.parametrize("name", ["streams", "recorder"])
def test_the_command_tells_it_in_one_line(tmp_path, name):
    (tmp_path / f"{name}.py").write_text("")
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONSAFEPATH": ""}
    command = [sys.executable, "-m", "wingbeat", "report", "a.xdf"]
    done = subprocess.run(command, capture_output=True, text=True, env=environment, cwd=tmp_path)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and line.startswith(f"{tmp_path / name}.py hides")


@pytest.mark.parametrize(
    ("name", "module"),
    [("game", "play"), ("outputs", "session"), ("input", "devices"), ("recorder", "clinic.server")],
)
def test_a_file_that_hides_what_a_module_needs_is_named(tmp_path, name, module):
    (tmp_path / f"{name}.py").write_text("")
    assert f"{tmp_path / name}.py hides" in script(tmp_path, f"import wingbeat.{module}").stderr.splitlines()[-1]
