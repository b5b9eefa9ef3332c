"""The screens of a calibration: see the signal, follow the prompts, try each movement."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pygame

from game.app.canvas import Canvas
from game.app.figure import figure, swing
from game.app.gauge import draw_gauges
from game.app.host import Lesson
from game.app.menu import Item, Menu
from game.app.window import Screen
from game.app.wording import asking, declared_words
from game.app.words import _
from game.eeg.views import draw_electrodes, draw_practice
from game.view import art
from game.view.palette import ACCENT, GOOD, INK, MUTED
from streams.movements import Movement, find_movement, movement
from streams.traits import Traits, traits_of, traits_of_kind
from streams.vocabulary import GO, REST, Action, Command, Prompt, Steer

LOOK_SECONDS = 5.0
TRY_SECONDS = 15.0
PRACTICE_SECONDS = 60.0
TRACES = 4


def instruction(picture: str) -> str:
    """The words for one of Wingbeat's own movements, by its name."""
    found = find_movement(picture)
    return asking(found) if found else picture


def _stage(canvas: Canvas, words: str, shown: Movement, share: float, side: str) -> None:
    canvas.panel((190, 40, 900, 590))
    canvas.text(words, (220, 56, 840, 110), 54)
    canvas.picture(figure(shown, share, canvas.px(400), side), 640, 370)


def _first_movement(traits: Traits) -> Movement:
    return next(iter(traits.movements.values()), movement("any-up"))


class Preview(Menu):
    """Shows the live signal, and goes on by itself once it has been there for a few seconds."""

    def __init__(self, lesson: Lesson, way_out: str) -> None:
        super().__init__("", [Item(way_out, False)], self._traces, escape=False)
        self.lesson, self._seen, self._judged = lesson, 0.0, -1.0
        self._electrodes: Sequence[Any] = ()
        self._traits = traits_of(lesson)

    def update(self, dt: float) -> None:
        super().update(dt)
        lesson, track = self.lesson, self.lesson.signal(0.5)
        there = track is not None and bool(np.isfinite(track.values[-1:].astype(float)).any()) and not lesson.problem()
        self._seen = self._seen + dt if there else 0.0
        if there and self.age - self._judged > 1:
            self._judged, self._electrodes = self.age, lesson.electrodes()
        poor = [electrode.label for electrode in self._electrodes if electrode.state != "good"]
        if there:
            self.title = declared_words(self._traits, self._traits.invitation)
            self.note = _("Check these electrodes: {names}").format(names=", ".join(poor)) if poor else ""
        elif track is not None and not lesson.problem():
            advice = self._traits.out_of_view
            self.title = declared_words(self._traits, advice) if advice else _("The sensor sends no values")
            self.note = "" if advice else _("Check the cable or the battery.")
        else:
            self.title = _("Waiting for {stream}").format(stream=lesson.stream)
            self.note = lesson.problem() or _("Switch the device on and plug it in.")
        if self._seen > LOOK_SECONDS * (6 if poor else 1):
            self.finish(True)

    def action(self, action: Action) -> None:
        """Moving is what the patient was asked to do here, so it chooses nothing while the signal is there."""
        if not self._seen:
            super().action(action)

    def hint(self) -> str:
        return _("This goes on by itself") if self._seen else super().hint()

    def _traces(self, canvas: Canvas, age: float) -> None:
        if self._electrodes and self._seen:
            draw_electrodes(canvas.surface, canvas.rect((90, 206, 460, 364)), self._electrodes, _, canvas.text_scale)
            return
        track = self.lesson.signal(4.0)
        if track is None or len(track.times) < 2:
            canvas.picture(
                figure(_first_movement(self._traits), swing(age), canvas.px(320), self._traits.side), 320, 385
            )
            return
        every = max(1, len(track.times) // 400)
        values, times = track.values[::every].astype(float), track.times[::every]
        whole = np.isfinite(values).any(axis=1)
        values, times = np.nan_to_num(values[whole]), times[whole]
        if len(times) < 2:
            return
        area = canvas.rect((96, 210, 448, 356))
        xs = area.right - (times[-1] - times) / 4.0 * area.width
        for row, column in enumerate(sorted(np.argsort(-np.ptp(values, axis=0))[:TRACES])):
            wave = values[:, column] - (values[:, column].max() + values[:, column].min()) / 2
            ys = area.top + area.height / TRACES * (row + 0.5 - 0.85 * wave / max(np.ptp(wave), 20))
            pygame.draw.lines(canvas.surface, (ACCENT, GOOD)[row % 2], False, np.c_[xs, ys].tolist(), canvas.px(3))


class Guide(Screen):
    """Shows each prompt and sends its cue. Ends with True, or False if it was broken off."""

    def __init__(self, lesson: Lesson, prompts: Sequence[Prompt], heading: str) -> None:
        self.lesson, self.prompts, self.heading = lesson, prompts, heading
        self.at, self._began, self._traits = -1, 0.0, traits_of(lesson)
        first = next((prompt for prompt in prompts if prompt.cue != REST), None)
        self._moved = self._traits.shown(first) if first else _first_movement(self._traits)
        self._has_moved = False

    @property
    def prompt(self) -> Prompt:
        """The step now shown."""
        return self.prompts[max(self.at, 0)]

    def enter(self) -> None:
        self._next()

    def back(self) -> None:
        self.finish(False)

    def update(self, dt: float) -> None:
        if self.age - self._began >= self.prompt.seconds:
            self._next()

    def draw(self, canvas: Canvas) -> None:
        shown, since, side = self._traits.shown(self.prompt), self.age - self._began, self._traits.side
        if shown.name == REST and not self.prompt.show:  # the body returns from the last movement
            _stage(canvas, asking(shown), self._moved, 1 - since / 0.6 if self._has_moved else 0, side)
        else:
            # Shown once and then still: a picture that kept moving would itself show up in the EEG.
            _stage(canvas, asking(shown), shown, since / 0.6, side)
            self._moved, self._has_moved = shown, True
        done = sum(prompt.seconds for prompt in self.prompts[: self.at]) + since
        canvas.bar((240, 574, 800, 26), done / sum(prompt.seconds for prompt in self.prompts))
        canvas.panel((390, 644, 500, 58))
        canvas.text(self.heading, (406, 648, 468, 46), 26, MUTED)

    def _next(self) -> None:
        if self.at + 1 == len(self.prompts):
            self.finish(True)
            return
        before = self.prompt.cue if self.at >= 0 else ""
        self.at, self._began = self.at + 1, self.age
        if self.prompt.cue != before:
            self.lesson.cue(self.prompt.cue)
        if self.prompt.beep or (self.prompt.cue != before and not self._traits.imagined):
            self.app.sound.play("beep" if self.prompt.beep else "move")


class Feedback(Menu):
    """Practice for play by thought: hands that close with the imagery, or the band power with its threshold."""

    def __init__(self) -> None:
        super().__init__(_("Practise"), [Item(_("Back"), False)], self._view, escape=False)

    def action(self, action: Action) -> None:
        """The practice makes commands, so they close the screen only after it."""
        if self.age > PRACTICE_SECONDS:
            super().action(action)

    def _view(self, canvas: Canvas, age: float) -> None:
        area = canvas.rect((90, 206, 460, 364))
        if source := next((source for source in self.app.host.sources() if traits_of(source).practice), None):
            traits = traits_of(source)
            shown = traits.movement(next(iter(source.thresholds), Command.SHOOT))
            words = declared_words(traits, traits.practice_words) if traits.practice_words else asking(shown)
            draw_practice(canvas.surface, area, traits, words, source.efforts, source.thresholds, canvas.text_scale)


class TryOut(Screen):
    """Asks for one command and shows the gauge. Ends with whether it came."""

    def __init__(self, command: Command, kind: Traits | str) -> None:
        """The second argument is the parser's traits, or the `kind` that stands for them."""
        self.command, self.kind = command, kind
        self._traits = kind if isinstance(kind, Traits) else traits_of_kind(kind)
        self._came: float | None = None

    def enter(self) -> None:
        if self.app.host.abilities.cue_paced:
            self.app.host.cue(GO)

    def press(self, command: Command, by_hand: bool) -> None:
        if command == self.command and self._came is None:
            self._came = self.age
            self.app.sound.play("star")

    def action(self, action: Action) -> None:
        if isinstance(action, Steer) and action.height > 0.8:
            self.press(self.command, False)
        super().action(action)

    def back(self) -> None:
        self.finish(False)

    def update(self, dt: float) -> None:
        if self.age > (TRY_SECONDS if self._came is None else self._came + 1.2):
            self.finish(self._came is not None)

    def draw(self, canvas: Canvas) -> None:
        shown = self._traits.movement(self.command)
        words = asking(shown) if self._came is None else _("Well done!")
        _stage(canvas, words, shown, swing(self.age), self._traits.side)
        if self._came is not None:
            canvas.picture(art.icon("check", canvas.px(130), GOOD), 960, 370)
        else:
            canvas.picture(art.icon(self.command.value, canvas.px(90), INK), 960, 370)
        draw_gauges(canvas, self.app.host.sources())
