"""What is read, in which order, and what waits for it."""

from dataclasses import replace
from types import SimpleNamespace

import pygame
import pytest

from game.app import long_note, setup_flow
from game.app.menu import SPEAKER, Item, Menu
from game.app.window import SPEECH_KEY, Screen
from game.pointer.overlay import MenuPointer
from streams.traits import BRAIN
from streams.vocabulary import GO, REST, Command, Prompt
from tests.game.access.stepping import Showing, listening
from wingbeat.profiles.speech import prescribe_speech, speech_of

HINT = "Arrow keys move, Space chooses"


def menu(**options):
    return Menu("Title", [Item(label, label) for label in ("One", "Two", "No")], **{"note": "A note."} | options)


class Counting(Screen):
    def draw(self, canvas):
        canvas.text("Hold it", (0, 0, 600, 80), 40)
        canvas.text(f"{self.age * 10:.0f} seconds", (0, 100, 600, 80), 40)

    def update(self, dt):
        if self.age > 0.5:
            self.finish("over")


def test_title_and_note_are_read_then_each_item_as_it_lights_up(start):
    ear = listening(app := start(speech=True))
    shown = Showing(app, menu(), menu(note="Another."))
    shown.wait(5)
    for _ in range(3):
        shown.key(pygame.K_DOWN)
        shown.wait(2)
    assert ear.begun == ["Title", "A note.", "One", HINT, "Two", "No", "One"]
    assert not ear.broken_off


def test_moving_the_light_breaks_the_reading_off(start):
    ear = listening(app := start(speech=True))
    shown = Showing(app, menu())
    shown.wait(0.3)
    shown.key(pygame.K_DOWN)
    shown.wait(5)
    assert (ear.begun, ear.broken_off) == (["Title", "Two"], ["Title"])


@pytest.mark.parametrize("by_stick", [False, True])
def test_a_choice_is_read_when_it_is_pointed_at(start, by_stick):
    ear = listening(app := start(speech=True))
    shown = Showing(app, menu())
    app.pointer = MenuPointer((320, 180), ["pointer"], {}) if by_stick else None
    shown.wait(0.3)
    place = app.canvas.rect(app.screen._boxes()[2][1]).center
    if by_stick:
        app.pointer.position = place
    else:
        shown.post(pygame.MOUSEMOTION, pos=place, rel=(3, 0))
    shown.wait(0.3)
    assert ear.begun[-1] == "No" and not shown.answers


def test_the_scanning_light_and_a_countdown_wait_for_the_voice(start):
    ear = listening(app := start(speech=True, control="switch", scan_seconds=0.5), frames=20)
    shown = Showing(app, menu(auto=2))
    shown.wait(7.5)
    assert app.screen.at == 0 and not shown.answers
    shown.wait(12)
    assert [text for text in ear.begun if " " not in text][:4] == ["Title", "One", "Two", "No"]
    assert shown.answers == ["One"] and not ear.broken_off


def test_any_screen_is_read_and_stays_until_it_has_been(start):
    ear = listening(app := start(speech=True))
    shown = Showing(app, Counting())
    shown.wait(1.5)
    assert not shown.answers
    shown.wait(1)
    assert shown.answers == ["over"]
    assert ear.begun[0] == "Hold it" and len(ear.begun) == 2, "a running number is read once"


def test_no_word_falls_into_an_imagined_trial(start):
    ear = listening(app := start(speech=True, control="sensor"))
    app.host.abilities = replace(app.host.abilities, commands=(Command.UP, Command.DOWN), cue_paced=True, eeg=True)
    cues, shown = [], Showing(app, menu())
    app.host.cue = cues.append
    while cues != [GO]:
        shown.wait(0.1)
    assert "One" in ear.begun and not ear.broken_off, "the first trial waits until all is read"
    app.screen.press(Command.DOWN, False)
    while cues[-1] == GO:
        assert not ear.busy
        shown.wait(0.1)
    assert ear.begun[-1] == "Two"


def test_the_speaker_button_and_its_key_switch_the_voice_and_the_profile_keeps_it(start):
    ear = listening(app := start())
    shown, profile = Showing(app, menu()), app.host.session.profile
    shown.wait(1)
    assert not ear.begun
    shown.click(app.canvas.rect(SPEAKER).center)
    assert ear.begun == ["Title"] and speech_of(profile).on
    assert "speech" not in profile.table("preferences"), "the first release would refuse it"
    shown.key(SPEECH_KEY)
    assert not ear.busy and not speech_of(profile).on


def test_the_therapist_sets_the_voice_once_and_the_patient_has_the_last_word(start):
    app = start()
    prescribe_speech(app.host.session.profile, True)
    app.host.save()
    app.host.exchange()
    assert app.host.preferences.speech
    app.read_aloud(False)
    prescribe_speech(app.host.session.profile, True)
    app.host.exchange()
    assert not app.host.preferences.speech


def test_the_longest_note_is_spoken_whole_and_can_be_paged_through(start):
    ear = listening(app := start(speech=True, text_scale=1.5), frames=1)
    note = " ".join(f"Please lift your hand {number} times." for number in range(62))[:2000].strip()
    shown, pages = Showing(app, menu(note=note)), long_note.pages(note, 1.5)
    shown.wait(1)
    assert ear.begun[1] == note and " ".join(pages) == note
    shown.key(pygame.K_UP)
    for page in pages:
        shown.key(pygame.K_SPACE)
        assert ear.begun[-1] == page
    assert not shown.answers


def test_a_voice_that_was_switched_on_at_the_first_start_stays_on_in_the_new_profile(start):
    listening(app := start())
    app.host.name = ""
    flow = setup_flow.choose_player(app)
    next(flow)
    app.read_aloud(True)
    with pytest.raises(StopIteration):
        flow.send("Zoë")
    assert app.reads_aloud and speech_of(app.host.session.profile).on


def test_imagined_trials_are_explained_first_and_then_silent(start):
    ear = listening(app := start(speech=True), frames=1)
    prompts = [Prompt(REST, 1), Prompt("shoot", 1)]
    lesson = SimpleNamespace(
        traits=BRAIN, prompts=lambda commands: prompts, cue=list, motion=lambda: None, stopping=lambda: 0
    )
    flow = setup_flow._follow(app, lesson, [Command.SHOOT], "Learning")
    Showing(app, next(flow)).wait(2)
    assert "Imagine moving your feet" in ear.begun
    next(flow)
    heard = list(ear.begun)
    Showing(app, guide := next(flow)).wait(1.8)
    assert guide.prompt.cue == "shoot" and ear.begun == heard
