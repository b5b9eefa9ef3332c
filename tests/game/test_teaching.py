"""The teaching screens show what the parser declares."""

from dataclasses import replace
from types import SimpleNamespace

import polib
import pygame
import pytest

from game.app import words
from game.app.figure import figure
from game.app.gauge import advice
from game.app.puppets import PUPPETS
from game.app.teaching import Guide, TryOut
from game.app.wording import choosing_hint, movement_choices
from parsers.registry import BUILT_IN, parser_class
from streams.movements import FIGURES, Animation, Movement, all_movements
from streams.traits import HAND, POINTER, Traits
from streams.vocabulary import Command, Prompt
from tests.game.app.test_screens import app, shown  # noqa: F401

STILL = {"rest", "rest-at-cross", "cross"}
LEVER = Animation(moving='<rect x="60" y="40" width="20" height="150" fill="#2a8fa8"/>', turn=30, pivot=(70, 190))
OWN = Traits(movements={"up": Movement("lever", "Push the lever", LEVER, translations={"de": "Drücken Sie den Hebel"})})


def pixels(movement, share, side=""):
    return pygame.image.tobytes(figure(movement, share, 92, side), "RGBA")


def said(app, screen, monkeypatch):  # noqa: F811
    texts = []
    monkeypatch.setattr(type(app.canvas), "text", lambda self, text, *more, **named: texts.append(text))
    shown(app, screen).age = 1.0
    screen.draw(app.canvas)
    return texts[0]


def guide(traits, prompt):
    return Guide(SimpleNamespace(traits=traits, cue=lambda cue: None), [prompt], "")


def test_every_movement_moves_and_looks_like_no_other():
    assert PUPPETS.keys() == FIGURES.keys()
    moving = [one for name, one in all_movements().items() if name not in STILL]
    assert [one.name for one in moving if pixels(one, 0) == pixels(one, 1)] == []
    assert len({pixels(one, 1) for one in moving}) == len(moving)


@pytest.mark.parametrize("side", ["left", "right"])
def test_no_movement_leaves_its_picture(side):
    for one in all_movements().values():
        for share in (0, 0.5, 1):
            picture = figure(one, share, 230, side)
            assert picture.get_rect().inflate(-2, -2).contains(picture.get_bounding_rect(128)) or one.name == "rest", (
                one
            )


def test_a_limb_is_mirrored_for_the_right_but_a_named_hand_is_not():
    assert pixels("pinch", 1, "right") != pixels("pinch", 1, "left")
    assert pixels(OWN.movement("up"), 1, "right") != pixels(OWN.movement("up"), 1)
    assert pixels("imagine-left-hand", 1, "right") == pixels("imagine-left-hand", 1)


@pytest.mark.parametrize("movement", [OWN.movement("up"), Movement("hum", "Hum")])
def test_a_plug_ins_drawing_and_the_neutral_one_move(movement):
    assert pixels(movement, 0) != pixels(movement, 1)


@pytest.mark.parametrize(("language", "expected"), [("en", "Push the lever"), ("de", "Drücken Sie den Hebel")])
def test_a_plug_in_is_taught_in_its_own_words(app, monkeypatch, language, expected):  # noqa: F811
    words.use_language(language)
    assert said(app, guide(OWN, Prompt("up", 2)), monkeypatch) == expected
    assert said(app, TryOut(Command.UP, OWN), monkeypatch) == expected
    assert expected in movement_choices(OWN)[2][0]


@pytest.mark.parametrize(
    ("parser", "prompt", "expected"),
    [
        ("pointer", Prompt("down", 2), "Move the mouse or stick down"),
        ("finger", Prompt("down", 2), "Bend your finger down"),
        ("emg", Prompt("other:flex", 2), "Bend your wrist down"),
        ("brain-switch", Prompt("rest", 2), "Relax"),
        ("brain-switch", Prompt("rest", 2, "cross"), "Look at the cross"),
    ],
)
def test_built_in_prompts(app, monkeypatch, parser, prompt, expected):  # noqa: F811
    assert said(app, guide(parser_class(parser).declared(), prompt), monkeypatch) == expected


def test_only_a_hand_is_asked_back_over_the_sensor():
    def title(traits):
        return advice(SimpleNamespace(state="hidden", stream="Neck", traits=traits))[0]

    assert title(HAND) == "Hold your hand over the sensor"
    assert title(replace(OWN, out_of_view="Face the camera")) == "Face the camera"
    assert title(OWN) == "The signal of Neck is lost"


def test_all_that_wingbeat_declares_is_translated():
    texts = {one.words for one in all_movements().values()}
    for traits in (Traits(), *(parser_class(name).declared() for name in BUILT_IN)):
        texts |= {traits.source, traits.way, traits.invitation, traits.out_of_view, traits.practice_words}
    german = {entry.msgid for entry in polib.pofile(str(words.FOLDER / "de.po")).translated_entries()}
    assert texts - german - {""} == set()


@pytest.mark.parametrize(("traits", "hint"), [(HAND, "a fist chooses"), (POINTER, "To choose: Click once")])
def test_a_menu_asks_for_a_fist_only_where_a_fist_shoots(traits, hint):
    assert hint in choosing_hint([SimpleNamespace(active=True, thresholds={Command.SHOOT: 0.5}, traits=traits)])
