"""One contract, every parser."""

from importlib import import_module

import numpy as np
import pytest

from parsers.finger import FingerParser
from parsers.registry import BUILT_IN, parser_class
from tests.parsers.examples import finger
from wingbeat.testing import ParserContract

CLAUSES = [name for name in vars(ParserContract) if name.startswith("test_")]


@pytest.mark.parametrize("name", BUILT_IN)
def test_contract(name):
    module = import_module(f"tests.parsers.examples.{name.replace('-', '_')}")

    class Contract(ParserContract):
        parser = parser_class(name)
        settings = getattr(module, "SETTINGS", {})
        example = staticmethod(module.example)

    assert Contract.parser.name == name
    for clause in CLAUSES:
        getattr(Contract(), clause)()


class Peeking(FingerParser):
    def step(self, times, values):
        return super().step(times, values)[:1]


class Sticky(FingerParser):
    def report(self, time, efforts):
        if not np.isnan(efforts).any():
            super().report(time, efforts)


@pytest.mark.parametrize(
    ("broken", "clause"),
    [(Peeking, "test_any_chunking_gives_the_same"), (Sticky, "test_nothing_is_left_held_when_the_signal_ends")],
)
def test_contract_catches_a_broken_parser(broken, clause):
    class Contract(ParserContract):
        parser = broken
        example = staticmethod(finger.example)

    with pytest.raises(AssertionError):
        getattr(Contract(), clause)()
