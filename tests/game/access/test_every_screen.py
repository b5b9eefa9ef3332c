"""What holds for all screens: icons, room for the text, German, and the voice."""

import ast
import re
from collections import defaultdict

import polib
import pygame
import pytest

from game.app import icons, words
from game.app.canvas import Canvas
from game.app.choosing import PictureMenu
from game.app.menu import Menu
from game.view import signs, text
from streams.movements import Movement
from tests.game.access import tour
from tests.game.access.stepping import listening
from tests.support import ROOT

ENGLISH = re.compile(r"\b(the|your|you|and|is|of|to|with|not|it|for)\b", re.IGNORECASE)
SHOW_THE_PRESENT_ONE = ("Places", "Keep my bird")


def pixels(picture):
    return pygame.image.tobytes(picture, "RGBA")


def written_items():
    """Each `Item(...)` in the game's source: its label if that is fixed, and its icon's expression if it has one."""
    for file in (ROOT / "game").rglob("*.py"):
        tree = ast.parse(file.read_text(encoding="utf-8"))
        for call in (node for node in ast.walk(tree) if getattr(getattr(node, "func", None), "id", "") == "Item"):
            label = ast.unparse(call.args[0])
            icon = next(iter([*call.args[2:3], *(word.value for word in call.keywords if word.arg == "icon")]), None)
            yield fixed[1] if (fixed := re.fullmatch(r"_\(['\"]([^{()]*?)['\"]\)", label)) else "", icon


def test_every_fixed_label_has_an_icon_and_an_icon_has_one_meaning():
    words.use_language("en")
    items = [(label, icon) for label, icon in written_items() if label]
    assert len(items) > 50
    assert {label for label, icon in items if icon is None and not icons.icon_for(label)} == set()
    named = {(icon.value, label) for label, icon in items if isinstance(icon, ast.Constant)}
    strays = {(name, label) for name, label in named if label not in icons.MEANINGS.get(name, ())}
    assert not strays, "list each label under its sign in MEANINGS, if it means the same as the others there"
    labels = [label for labels in icons.MEANINGS.values() for label in labels]
    assert len(labels) == len(set(labels))
    assert len({pixels(signs.sign(name, 48)) for name in signs.SIGNS}) == len(signs.SIGNS)


def test_the_faces_keep_the_meaning_of_the_recorded_feeling(start):
    menu = next(tour.play_flow._feeling(start().host))
    assert {item.shown_as: item.value for item in menu.items} == {
        "fine": {"pain": 0, "tiredness": 0},
        "a-little-tired": {"pain": 0, "tiredness": 1},
        "very-tired": {"pain": 0, "tiredness": 2},
        "some-pain": {"pain": 1},
        "tired-with-pain": {"pain": 1, "tiredness": 2},
        "strong-pain": {"pain": 2},
    }


def check_icons(menu, labels_of):
    for index, item in enumerate(menu.items):
        if isinstance(menu, PictureMenu) and menu.pictures[index].movements:
            continue
        assert item.shown_as, item.label
        if not isinstance(item.shown_as, str | Movement):  # a sign's meanings are listed, and a movement is its own
            labels_of[pixels(menu.icon(index, 48))].add(item.label)
    drawn = [pixels(icon) for index in range(len(menu.items)) if (icon := menu.icon(index, 48))]
    assert len(drawn) == len(set(drawn)), menu.title


@pytest.mark.parametrize("language", ["en", "de"])
def test_every_screen_has_icons_whole_text_in_its_language_and_a_voice(start, monkeypatch, language):
    ear = listening(app := start(speech=True, language=language, text_scale=1.5), frames=1)
    cut, drawn, labels_of, draw = set(), set(), defaultdict(set), Canvas.text

    def measuring(canvas, said, box, size, *style):
        room = canvas.rect(box).size
        lines, px = text.fitted(said, canvas.px(size * canvas.text_scale), room, canvas.px(16), canvas.px(2))
        if " ".join(lines).split() != said.split() or len(lines) * px * text.LEADING > room[1]:
            cut.add(said)
        drawn.add(said)
        draw(canvas, said, box, size, *style)

    monkeypatch.setattr(Canvas, "text", measuring)
    count = 0
    for screen in tour.screens(app):
        count += 1
        for at in range(len(screen.items)) if isinstance(screen, Menu) else [0]:
            screen.at, ear.begun = at, []
            screen.draw(canvas := app.canvas)
            for _ in range(30):
                app.narrator.follow(screen, screen.spoken(canvas.written), language)
            if isinstance(screen, Menu):
                others = {item.label for item in screen.items} - {screen.items[at].label, screen.title, screen.note}
                assert screen.items[at].label in ear.begun and not others & set(ear.begun), screen.title
                assert at or screen.title == ear.begun[0]
        app.narrator.follow(None, [], language)
        if isinstance(screen, Menu):
            check_icons(screen, labels_of)
    assert count > 50 and not cut
    for labels in labels_of.values():  # "Lila" and "Fly with Lila" mean one bird
        named = labels - set(map(words._, SHOW_THE_PRESENT_ONE))
        assert all(min(named, key=len) in label for label in named), named
    assert not {pixels(signs.sign(name, 48)) for name in signs.SIGNS} & set(labels_of)
    if language == "de":
        english = {entry.msgid for entry in polib.pofile(str(words.FOLDER / "de.po")) if entry.msgid != entry.msgstr}
        assert {said for said in drawn if said in english or ENGLISH.search(said)} == set()
