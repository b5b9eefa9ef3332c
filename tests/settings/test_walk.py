"""The walk itself can fail."""

from itertools import count

import pytest

from streams.prescription import Prescription
from tests.settings.walk import Changes, assert_complete, assert_real, fields


def test_a_setting_without_effect_fails():
    with pytest.raises(AssertionError, match="no effect"):
        Changes(1, lambda settings: "the same").check("speed")


def test_a_scene_that_varies_by_itself_fails():
    numbers = count(1)
    with pytest.raises(AssertionError, match="varies by itself"):
        Changes(1, lambda settings: next(numbers)).check("speed")


def test_a_setting_without_a_case_or_without_docs_fails():
    assert "limits.min_pace" in fields(Prescription)
    assert_complete(["speed"], ["speed"], "`speed`")
    for cases, text in (([], "`speed`"), (["speed"], "The speed is `top_speed`.")):
        with pytest.raises(AssertionError):
            assert_complete(["speed"], cases, text)
    with pytest.raises(AssertionError):
        assert_real({"sped"}, ["speed"])
