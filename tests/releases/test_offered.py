"""Whatever a release offered is still there, at its old path and with its old arguments."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from streams import moves
from tests.releases.offered import arguments, flags, members, routes
from tests.support import ROOT

LISTINGS = sorted(Path(__file__).parent.glob("*.txt"))


def listed(sort):
    lines = {line for file in LISTINGS for line in file.read_text(encoding="utf-8").splitlines()}
    found = sorted(line.removeprefix(f"{sort} ") for line in lines if line.startswith(f"{sort} "))
    assert found
    return found


def parted(words):
    star = words.index("*") if "*" in words else len(words)
    return words[:star], words[star + 1 :]


def accepts(new, old):
    """Whether every call that fitted the old arguments fits the new."""
    placed, named = parted(old)
    now = {word.rstrip("="): word.endswith("=") for word in new if word != "*"}
    before = {word.rstrip("="): word.endswith("=") for word in (*placed, *named)}
    return (
        [word.rstrip("=") for word in parted(new)[0][: len(placed)]] == [word.rstrip("=") for word in placed]
        and before.keys() <= now.keys()
        and all(optional or before.get(name) is False for name, optional in now.items())
    )


def fault(line):
    path, bracket, old = line.partition(" (")
    module, _, name = path.partition(":")
    name, _, member = name.partition(".")
    if not hasattr(import_module(module), name):
        return "is gone"
    thing = getattr(import_module(module), name)
    if member and member not in members(thing):
        return "is gone"
    thing = getattr(thing, member, None) if member else thing
    if bracket and not accepts(arguments(thing), old[:-1].split()):
        return f"now takes ({' '.join(arguments(thing))})"
    return ""


@pytest.mark.parametrize(
    ("new", "fits"),
    [("a b= * c=", True), ("a b= d= * c= e=", True), ("a= b= c=", True), ("b= a * c=", False), ("a b * c=", False),
     ("a b=", False), ("a b= * c= d", False), ("a * b= c=", False)],
)  # fmt: skip
def test_the_comparison_of_arguments(new, fits):
    assert accepts(new.split(), ["a", "b=", "*", "c="]) is fits


def test_every_name_is_there_with_its_arguments():
    faults = [f"{line} {problem}" for line in listed("name") if (problem := fault(line))]
    assert not faults, "\n".join(["Keep these, or list their new place in streams/moves.toml:", *faults])


def test_every_module_imports():
    for name in listed("module"):
        assert import_module(name) is import_module(moves.MODULES.get(name, name))


@pytest.mark.parametrize("package", sorted({name.partition(".")[0] for name in moves.MODULES}))
def test_an_old_path_works_as_the_first_import_of_a_program(package, tmp_path):
    old = max((name for name in moves.MODULES if name.partition(".")[0] == package), key=len)
    parent, _, last = old.rpartition(".")
    code = f"import sys; sys.path.insert(0, sys.argv[1]); from {parent} import {last} as old; print(old.__name__)"
    printed = subprocess.check_output([sys.executable, "-c", code, ROOT], text=True, cwd=tmp_path)
    assert printed.strip() == moves.MODULES[old]


def test_every_flag_is_there():
    old = set(listed("flag"))
    assert old - {flag for command in {line.split()[0] for line in old} for flag in flags(command)} == set()


def test_every_route_is_there():
    assert set(listed("route")) - routes() == set()


@pytest.mark.parametrize(
    ("module", "name", "home"),
    [
        ("outputs.trigger", "TriggerSettings", "outputs.trigger_line"),
        ("outputs.registry", "Trigger", "outputs.trigger"),
        ("game.rules.replay", "Round", "game.rules.round"),
        ("parsers.base", "StreamSpec", "streams.model"),
        ("wingbeat.devices", "DEVICES", "input.registry"),
    ],
)
def test_a_name_that_a_module_passed_on_is_still_there(module, name, home):
    assert getattr(import_module(module), name) is getattr(import_module(home), name)


@pytest.mark.parametrize("module", moves.NAMES)
def test_a_star_import_gives_the_earlier_names_too(module):
    taken = {}
    exec(f"from {module} import *", taken)
    assert {name for name in vars(import_module(module)) if name[0] != "_"} | set(moves.NAMES[module]) <= set(taken)
