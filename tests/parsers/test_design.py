"""Rules of the design that no single module can keep."""

import ast
from collections import defaultdict

import pytest

from parsers.registry import BUILT_IN
from tests.releases.offered import PACKAGES
from tests.support import ROOT

KINDS = {"hand", "emg", "pose", "eeg", "pointer"}


@pytest.fixture(scope="module")
def trees():
    files = [file for package in PACKAGES for file in (ROOT / package).rglob("*.py")]
    return {file.relative_to(ROOT).as_posix(): ast.parse(file.read_text(encoding="utf-8")) for file in files}


def word(node):
    return getattr(node, "attr", getattr(node, "id", ""))


def compares(tree, member, values):
    """The lines that compare `member`, as a name or an attribute, with one of the values."""
    for node in ast.walk(tree):
        sides = (node.left, *node.comparators) if isinstance(node, ast.Compare) else ()
        constants = {part.value for side in sides for part in ast.walk(side) if isinstance(part, ast.Constant)}
        if member in map(word, sides) and values & constants:
            yield node.lineno


def test_the_search_finds_a_comparison():
    assert list(compares(ast.parse("a.kind == 'coin'\nb.kind in ('hand', 'emg')"), "kind", KINDS)) == [2]


@pytest.mark.parametrize(("member", "values"), [("kind", KINDS), ("parser", set(BUILT_IN))])
def test_nothing_asks_which_parser_it_has(trees, member, values):
    asking = [f"{name}:{line}" for name, tree in trees.items() for line in compares(tree, member, values)]
    assert not asking, "go by the parser's traits (streams/traits.py)"


def test_a_kind_is_read_only_to_fill_the_released_members(trees):
    def reads(node):
        holders = ("parser", "source", "lesson", "trace")
        return isinstance(node, ast.Attribute) and node.attr == "kind" and word(node.value) in holders

    readers = [name for name, tree in trees.items() for node in ast.walk(tree) if reads(node)]
    filling = ["recorder/analysis/engine.py", "wingbeat/live/controls.py", "wingbeat/playing/lesson.py"]
    assert sorted(readers) == ["parsers/base.py", *filling]


def test_no_two_classes_share_a_name(trees):
    homes = defaultdict(list)
    for name, tree in trees.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(name)
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}


@pytest.mark.parametrize(
    ("constant", "home"),
    [("ATTEMPT", "streams/vocabulary.py"), ("MICROVOLTS_IN", "streams/units.py"), ("VOLTS", "streams/units.py")],
)
def test_a_shared_constant_has_one_home(trees, constant, home):
    def sets(tree):
        return any(isinstance(node, ast.Assign) and word(node.targets[0]) == constant for node in tree.body)

    assert [name for name, tree in trees.items() if sets(tree)] == [home]


def test_scoring_does_not_import_the_contract(trees):
    imported = {node.module for node in ast.walk(trees["parsers/scoring.py"]) if isinstance(node, ast.ImportFrom)}
    assert "parsers.base" not in imported
