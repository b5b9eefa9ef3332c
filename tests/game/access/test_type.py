import numpy as np
import pygame
import pytest

from game.app import long_note
from game.view import text, typefaces


def ink(line, px=40):
    picture = text.label(line, px)
    return pygame.surfarray.array_alpha(picture.subsurface(picture.get_bounding_rect())) > 128


def test_the_typeface_is_the_legible_one():
    assert text.font(30).name == "Atkinson Hyperlegible"


@pytest.mark.parametrize("letters", ["李明华練", "김민준", "さくら", "محد", "ЖЯю", "λέΩ", "ễłş", "→★✓"])
def test_other_scripts_are_not_boxes(letters):
    drawn = {ink(letter).tobytes() for letter in [*letters, "?"]}
    assert len(drawn) == len(letters) + 1
    assert all(typefaces.style_of(letter).file in typefaces.packaged() for letter in letters)


def test_arabic_is_joined_and_runs_from_right_to_left():
    assert ink("محمد").any(axis=1)[2:-2].all(), "no gap between the letters"
    tall = ink("اسس")  # the upright stroke is read first
    assert np.flatnonzero(tall[:, 2]).min() > len(tall) * 0.8
    order = [letters for letters, _ in typefaces.runs("Hello, محمد علي!")]
    assert order == ["Hello, ", "علي", " ", "محمد", "!"]
    assert [letters for letters, _ in typefaces.runs("كل 20 يوم")] == ["يوم", " 20 ", "كل"]


@pytest.mark.parametrize(
    "line", ["", "\0", "\u200f", "\u0301", "a\ud800b", "\u2067محمد\u2069", "👍🏽\ufe0f", "\U0010ffff"]
)
def test_any_text_can_be_drawn(line):
    assert text.label(line, 30).get_height() > 0


@pytest.mark.parametrize("note", ["请每天练习，不要着急。" * 40, "تمرن كل يوم " * 60, "word " * 400, "x" * 900])
def test_what_has_no_room_ends_in_an_ellipsis_and_its_pages_hold_it_all(note):
    lines, px = text.fitted(note, 27, (1080, 60), 16, 2)
    assert lines[-1].endswith("…") and len(lines) * px * text.LEADING <= 60
    assert all(text.width_of(line, px) <= 1080 for line in lines)
    pages = long_note.pages(note, 1.0)
    assert "".join("".join(pages).split()) == "".join(note.split())
    assert all(text.fitted(page, 26, long_note.PAGE[2:], 16, 2)[1] == 26 for page in pages)
