"""Choosing between several streams that fit one calibration, with the sensor that is being chosen."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Protocol

from game.app.menu import AnyMovement, Busy, Item
from game.app.round_screen import RoundScreen
from game.app.window import App, Flow
from game.app.words import _, explained
from game.view import signs

CONNECTING_SECONDS = 2.0  # that the light waits for each stream, beyond the patient's own time
_INTERRUPTED = object()


class Picker(Protocol):
    """What the choice needs from the session. `key` is a source's."""

    def undecided(self) -> tuple[str, Sequence[str]] | None:
        """A source in use for which several streams fit, with their names."""

    def listen_to(self, key: str, stream: str) -> None:
        """For now. Empty lets go again."""

    def keep(self, key: str, stream: str) -> None:
        """Slow. For good."""


class StreamMenu(AnyMovement):
    """Only the stream under the light is heard, so a patient's movement can choose none but their own."""

    def __init__(self, picker: Picker, key: str, streams: Sequence[str]) -> None:
        items = [Item(name, name, partial(signs.player, str(number))) for number, name in enumerate(streams, start=1)]
        note = _("Keep moving as you do in the game. Wingbeat listens to each in turn.")
        super().__init__(_("Which device is yours?"), items, note=note, escape="")
        self._listen = partial(picker.listen_to, key)
        self._heard: int | None = None

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.at != self._heard and not self.done:
            self._heard, self._since = self.at, self.age + CONNECTING_SECONDS
            self._listen(self.items[self.at].value)


def choose_stream(app: App, picker: Picker, key: str, streams: Sequence[str]) -> Flow:
    """Returns whether one was chosen. It is asked twice, since somebody else's device may move as well."""
    while stream := (yield StreamMenu(picker, key, streams)):
        picker.listen_to(key, stream)
        answers = [Item(_("Back"), False), Item(_("Yes, use this one"), True)]
        if (yield AnyMovement(_("Is this your device?"), answers, note=stream, escape=False, auto=30.0)):
            if failed := (yield Busy(_("One moment"), lambda progress: picker.keep(key, stream))):
                app.toast(explained(str(failed)))
            return True
    picker.listen_to(key, "")
    return False


class Offering:
    """Puts the choice in front of whichever menu or paused round is waiting for that sensor."""

    def __init__(self, picker: Picker) -> None:
        self._picker, self._asking = picker, False
        self._question: tuple[str, Sequence[str]] | None = None
        self._declined: tuple[str, Sequence[str]] | None = None

    def watch(self, app: App) -> None:
        """Call each frame."""
        screen = app.screen
        if self._asking or screen.playing or not (screen.choosing or isinstance(screen, RoundScreen)):
            return
        self._question = self._picker.undecided()
        if self._question and self._question != self._declined:
            screen.finish(_INTERRUPTED)

    def around(self, app: App, flow: Flow) -> Flow:
        """The same flow. A screen that was interrupted comes back afterwards."""
        with closing(flow):
            answer = None
            while True:
                try:
                    screen = flow.send(answer)
                except StopIteration as end:
                    return end.value
                while (answer := (yield screen)) is _INTERRUPTED:
                    yield from self._ask(app)
                    screen.done = False

    def _ask(self, app: App) -> Flow:
        question, self._asking = self._question, True
        if question and not (yield from choose_stream(app, self._picker, *question)):
            self._declined = question
        self._asking = False
