import pytest

from streams.matching import AmbiguousStream, Need
from streams.model import StreamSpec

NEED = Need(("Glove1",), ("Glove",), ("index",))


def glove(name, source_id="", labels=("INDEX",)):
    return StreamSpec(name, "Glove", 100, labels, source_id=source_id)


def test_name_comes_before_type_and_labels_have_no_case():
    assert NEED.choose([glove("Other"), glove("glove1")]) == 1
    assert NEED.choose([glove("Other", labels=("Thumb",)), glove("Third")]) == 1
    assert NEED.choose([glove("Other", labels=("Thumb",))]) is None


def test_two_candidates_are_both_listed():
    with pytest.raises(AmbiguousStream, match=r"Left \(a\) and Right \(b\)"):
        NEED.choose([glove("Left", "a"), glove("Right", "b")])


def test_a_stream_started_for_this_session_wins():
    assert NEED.choose([glove("Glove1", "a"), glove("Glove1", "a@wingbeat-x-1")]) == 1
