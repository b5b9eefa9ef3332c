"""The questions before a camera or a Leap is used: may the camera be on, and which side is exercised."""

from collections.abc import Sequence
from contextlib import suppress

from game.app.camera_host import eyes_of
from game.app.canvas import Box, Canvas
from game.app.choosing import choose_side, has_control
from game.app.host import Lesson, Offer
from game.app.menu import DEAF_SECONDS, PICTURE, Item, Menu
from game.app.teaching import LOOK_SECONDS, Preview
from game.app.window import App, Flow
from game.app.words import _, explained, retold
from game.view import signs
from streams.errors import WingbeatError
from streams.vocabulary import Action, Command

PATIENCE_SECONDS = 30.0  # for following a hint; after that, what is tracked is good enough


def _webcam(canvas: Canvas, age: float) -> None:
    canvas.picture(signs.sign("camera", canvas.px(280)), 320, 385)


class Consent(Menu):
    """Ends with True only at a key, a click or a switch. A sensor can say no, and no countdown says anything."""

    def __init__(self) -> None:
        items = [Item(_("Yes, turn it on"), True, "yes"), Item(_("No, leave it off"), False, "no")]
        note = _("It only follows your movements. No picture is saved or sent. You can turn it off in Settings.")
        super().__init__(_("May Wingbeat use the camera?"), items, _webcam, note=note, escape=False, start=1)
        self._by_sensor = False

    @property
    def commands(self) -> tuple[Command, ...]:
        return super().commands if self._by_keys else (Command.SHOOT,)

    def key(self, command: Command, repeat: bool) -> None:
        if not repeat and (self.age >= DEAF_SECONDS or command != Command.SHOOT):  # else meant for the last screen
            super().key(command, repeat)

    def click(self, place: tuple[int, int]) -> None:
        if self.age >= DEAF_SECONDS:
            super().click(place)

    def action(self, action: Action) -> None:
        self._by_sensor = True
        super().action(action)
        self._by_sensor = False

    def choose(self, index: int) -> None:
        if not (self._by_sensor and self.items[index].value):
            super().choose(index)

    def hint(self) -> str:
        return _("Answer with a click, the keyboard or your switch")


class Mirror(Preview):
    """The preview of a camera: the patient sees themselves, and has time to follow a hint."""

    def camera_card(self) -> Box | None:
        return PICTURE

    def update(self, dt: float) -> None:
        state = self.app.camera.state
        if state and state.hint and self.age < PATIENCE_SECONDS:
            self._seen = min(self._seen, LOOK_SECONDS / 2)
        super().update(dt)
        self.title = _("Move a little. The lines follow you.") if self._seen else _("Setting up the camera")
        self.note = _("No picture is saved or sent.")


def camera_items(offers: Sequence[Offer]) -> list[Item]:
    """One for each camera, with its first parser. Only several cameras need their names."""
    firsts = [offer for at, offer in enumerate(offers) if not at or offers[at - 1].detail != offer.detail]
    label = _("Play with the camera")
    return [Item(f"{label}: {retold(offer.label)}" if len(firsts) > 1 else label, offer, "camera") for offer in firsts]


def preview_of(app: App, lesson: Lesson, way_out: str) -> Preview:
    """The screen that shows a lesson's signal."""
    return (Mirror if eyes_of(app.host).films(lesson.offer) else Preview)(lesson, way_out)


def may_film(app: App, offer: Offer | None = None) -> Flow:
    """Asks, if the offer or else the controls in use need the camera. Returns False if it has to stay off."""
    eyes = eyes_of(app.host)
    if not eyes.films(offer) or eyes.agreed():
        return True
    if not (yield Consent()):
        return False
    try:
        eyes.agree(True)
    except WingbeatError as error:
        app.toast(explained(error))
    return eyes.agreed()


def ask_side(app: App, offer: Offer | None = None) -> Flow:
    """Asks, if the sensor has no side yet, and returns whether one was chosen.

    A patient who has no way to answer before a calibration is asked after.
    """
    eyes = eyes_of(app.host)
    able = app.hands_on or has_control(app.host) or eyes.films(offer)
    if able and eyes.needs_side(offer) and (side := (yield from choose_side(app))):
        try:
            eyes.choose_side(side, offer)
            return True
        except WingbeatError as error:
            app.toast(explained(error))
    return False


def on_chosen_side(app: App, offer: Offer, calibration: Flow) -> Flow:
    """A side that was chosen just now is kept only if the calibration succeeds, as it may have been a slip."""
    eyes, asked, ready = eyes_of(app.host), (yield from ask_side(app, offer)), False
    try:
        with eyes.trying(offer):
            ready = yield from calibration
        return ready
    finally:
        if asked and not ready:
            with suppress(WingbeatError):  # it was saved a moment ago; a full disk is told at the next save
                eyes.forget_side(offer)
