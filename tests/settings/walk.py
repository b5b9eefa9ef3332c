"""The walk over the settings. Each area lists a case for every field of its models, and a case names a scene.

A scene takes settings as a profile holds them and returns what the product then does. It never returns the settings.
"""

import copy
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from inspect import isclass

import pytest
from pydantic import BaseModel

from streams.errors import WingbeatError
from tests.support import ROOT

_SEEN = {}


def fields(model, prefix=""):
    """The dotted name of every setting, with inherited ones and those of nested tables."""
    names = []
    for name, about in model.model_fields.items():
        nested = isclass(about.annotation) and issubclass(about.annotation, BaseModel)
        names += fields(about.annotation, f"{prefix}{name}.") if nested else [prefix + name]
    return names


def with_value(settings, dotted, value):
    changed = table = copy.deepcopy(settings)
    *tables, key = dotted.split(".")
    for name in tables:
        table = table.setdefault(name, {})
    table[key] = value
    return changed


@dataclass(frozen=True)
class Changes:
    """With this value the scene goes otherwise than with `given` alone."""

    value: object
    scene: Callable
    given: dict = field(default_factory=dict)

    def check(self, name):
        key = self.scene, repr(self.given)
        if key not in _SEEN:
            first = self.scene(copy.deepcopy(self.given))
            assert first, "the scene must do something"
            assert first == self.scene(copy.deepcopy(self.given)), "the scene varies by itself, so it proves nothing"
            _SEEN[key] = first
        assert self.scene(with_value(self.given, name, self.value)) != _SEEN[key], f"{name} has no effect"


@dataclass(frozen=True)
class Refused:
    """The value is refused, with these words."""

    value: object
    scene: Callable
    words: str
    given: dict = field(default_factory=dict)

    def check(self, name):
        with pytest.raises(WingbeatError, match=self.words):
            self.scene(with_value(self.given, name, self.value))


def each(tables):
    """Parametrises a test over {owner: {setting: case}}."""
    rows = [(owner, name, case) for owner, cases in tables.items() for name, case in cases.items()]
    params = [pytest.param(name, case, id=f"{owner}.{name}") for owner, name, case in rows]
    return pytest.mark.parametrize(("name", "case"), params)


def page(*names):
    return "\n".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in names)


def section(name, heading):
    """The text under one heading, up to the next of its rank or higher."""
    found = re.search(rf"^(#+) {re.escape(heading)}\n(.*?)(?=^(?!\1#)#+ [A-Z`]|\Z)", page(name), re.M | re.S)
    assert found, f"docs/{name} has no section {heading!r}"
    return found[2]


def undocumented(names, text):
    """A setting is documented by `name` in running text or a table, or by `name = ...` or a table in an example."""
    keys = {name: name.rpartition(".")[2] for name in names}
    return [name for name, key in keys.items() if not re.search(rf"[`.]{key}[`\] ]|\b{key} +=", text)]


def first_column(text):
    """The names in the first column of the tables of settings."""
    cells = re.findall(r"^\| (`[^|]*)\|", text, re.M)
    return {name.rpartition(".")[2] for cell in cells for name in re.findall(r"`([\w.]+)`", cell)}


def assert_complete(names, cases, text):
    assert sorted(cases) == sorted(names), "every setting needs a case, and every case a setting"
    assert not undocumented(names, text)


def assert_real(documented, names):
    assert documented, "the table of settings was not found"
    assert documented <= {name.rpartition(".")[2] for name in names}, "the docs name a setting that does not exist"
