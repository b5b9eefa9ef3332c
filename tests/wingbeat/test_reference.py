"""The public names, and the page that describes them."""

import ast
import re
import subprocess
import sys

import pytest

import wingbeat
from tests.recorder.sessions import write_session
from tests.support import ROOT

PAGE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
SECTIONS = {part.partition("\n")[0]: part for part in PAGE.split("\n### ")[1:]}


def examples(text):
    return re.findall(r"```python\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize("heading", SECTIONS)
def test_each_example_prints_what_it_says(heading, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for code in examples(SECTIONS[heading]):
        if "session.xdf" in code:
            write_session(tmp_path / "session.xdf")
        exec(compile(code, heading, "exec"), {"__name__": __name__})
        assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code) != []


@pytest.mark.parametrize("name", wingbeat.__all__)
def test_each_public_name_has_a_section_whose_example_uses_it(name):
    (section,) = [text for heading, text in SECTIONS.items() if f"`{name}`" in heading]
    nodes = [node for code in examples(section) for node in ast.walk(ast.parse(code))]
    assert name in {node.id for node in nodes if isinstance(node, ast.Name)}


def test_type_checkers_and_completion_see_the_names_that_load():
    tree = ast.parse((ROOT / "wingbeat" / "__init__.py").read_text(encoding="utf-8"))
    typed = next(node for node in tree.body if isinstance(node, ast.If)).body
    homes = {node.module: {alias.name for alias in node.names} for node in typed}
    assert homes == {module: set(names) for module, names in wingbeat._HOMES.items()}
    assert set().union(*homes.values()) == set(wingbeat.__all__) <= set(dir(wingbeat))


def test_importing_loads_no_heavy_library():
    code = "import sys, wingbeat; print(*{'numpy', 'pydantic', 'pylsl', 'pygame'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split() == []
