"""Picking a movement and a side from pictures, with the patient's own control or before they have one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from game.app.canvas import Box, Canvas
from game.app.coach import coach_of
from game.app.figure import figure, swing
from game.app.host import Host, Lesson, Offer
from game.app.listening import Stirring
from game.app.menu import DEAF_SECONDS, Busy, Item, Menu, scan_seconds
from game.app.window import App, Flow
from game.app.words import _
from game.view import art, signs
from game.view.palette import GOLD, MUTED, PAPER
from streams.drills import Choice, Drill
from streams.movements import Movement, movement
from streams.sensors import ARM_STREAMS
from streams.traits import traits_of
from streams.vocabulary import Command

SHOW_SECONDS = 2.618  # one `swing`
UNTAUGHT_SLOWER = 1.5  # nothing is known yet of how quick this patient is
AREA: Box = (70, 190, 1140, 408)
IN_ONE_ROW = 4
GAP = 12


@dataclass(frozen=True)
class Shown:
    """The picture of one choice: its movements in turn."""

    movements: Sequence[Movement] = ()
    side: str = ""

    def draw(self, canvas: Canvas, age: float | None, x: float, y: float, height: float) -> None:
        """With no `age`, it stands still at the end of its first movement."""
        if not self.movements:
            canvas.picture(art.bird(canvas.px(height * 0.6)), x, y)
            return
        one = self.movements[0 if canvas.still else int((age or 0) / SHOW_SECONDS) % len(self.movements)]
        canvas.picture(figure(one, 1.0 if age is None else swing(age), canvas.px(height), self.side), x, y)


def side_words(side: str) -> str:
    """Empty for no side."""
    return {"left": _("Left side"), "right": _("Right side")}.get(side, "")


def choice_words(choice: Choice) -> str:
    """Its movement and side; empty for the usual control."""
    return " – ".join(filter(None, [_(choice.drill.title), side_words(choice.side)])) if choice.drill else ""


class PictureMenu(Menu):
    """Each choice is a picture with a word under it. The lit one moves.

    With a `lesson`, a patient who has no control yet chooses by any movement that its sensor sees, and the first
    choice is taken once the light has gone round.
    """

    def __init__(
        self,
        title: str,
        items: Sequence[Item],
        pictures: Sequence[Shown],
        lesson: Lesson | None = None,
        *,
        start: int = 0,
        left_to_right: bool = False,
    ) -> None:
        """`left_to_right` keeps the order on a mirrored screen, as the sides need."""
        super().__init__(title, items, escape=False, start=start)
        self.pictures, self.lesson, self._left_to_right = list(pictures), lesson, left_to_right
        self._stirring, self._lit_at = Stirring(), 0.0

    @property
    def scanning(self) -> bool:
        return self._untaught or super().scanning

    @property
    def _untaught(self) -> bool:
        return self.lesson is not None and not (self.app.hands_on or has_control(self.app.host))

    def enter(self) -> None:
        if self._untaught:
            dwell = UNTAUGHT_SLOWER * scan_seconds(self.app.host)
            self.auto = DEAF_SECONDS + dwell * (len(self.items) + 0.75)
            self._longest = 3 * self.auto

    def update(self, dt: float) -> None:
        if self.lesson and self._untaught:
            if self._stirring.step(dt, self.lesson.stirring()) and self.age >= DEAF_SECONDS:
                self.choose(self.at)
            waiting = self._stirring.under_way
            self._since += dt if waiting else dt * (1 - 1 / UNTAUGHT_SLOWER)
            self.auto = min(self.auto + dt, self._longest) if waiting and self.auto else self.auto
        super().update(dt)

    def hint(self) -> str:
        return _("Make any movement when your choice lights up") if self._untaught else super().hint()

    def draw(self, canvas: Canvas) -> None:
        canvas.panel((70, 26, 1140, 148))
        canvas.text(self.title, (100, 34, 1080, 72 if self.auto else 126), 50)
        if self.auto:
            canvas.text(_("If you wait: {choice}").format(choice=self.items[0].label), (100, 102, 1080, 60), 27, MUTED)
            canvas.bar((610, 606, 600, 20), self.age / self.auto)
        for index, box in self._boxes():
            self._draw_tile(canvas, index, box)
        if self._untaught and self._stirring.motion:
            canvas.bar((170, 604, 300, 24), self._stirring.motion.level)
        else:
            self._draw_gauges(canvas)
        self._draw_hint(canvas)

    def _draw_tile(self, canvas: Canvas, index: int, box: Box) -> None:
        (x, y, width, height), lit = box, index == self.at
        canvas.panel(box, GOLD if lit else PAPER)
        words = 0.3 * min(height, 230)
        inner = (x + 10, y + 10, width - 20, height - words - 18)
        if lit:  # the moving part of a picture is gold too
            canvas.panel(inner)
        size = min(inner[3] - 12, (inner[2] - 8) * 230 / 280)
        middle = (x + width / 2, y + 8 + inner[3] / 2)
        if not self.pictures[index].movements and (icon := self.icon(index, canvas.px(0.7 * size))):
            canvas.picture(icon, *middle)
        else:
            self.pictures[index].draw(canvas, self.age - self._lit_at if lit else None, *middle, size)
        canvas.text(self.items[index].label, (x + 22, y + height - words - 10, width - 44, words), 0.44 * words)
        if lit:
            canvas.picture(signs.marker(canvas.px(44), canvas.mirror), x + 4, y + height - words / 2 - 10)

    def _move(self, step: int) -> None:
        super()._move(step)
        self._lit_at = self.age

    def _boxes(self) -> list[tuple[int, Box]]:
        count, (left, top, width, height) = len(self.items), AREA
        rows = 1 if count <= IN_ONE_ROW else 2
        columns = math.ceil(count / rows)
        wide, high = (width + GAP) / columns, (height + GAP) / rows
        places = list(range(count))[:: -1 if self._left_to_right and self.app.host.preferences.mirror else 1]
        return [
            (index, (left + place % columns * wide, top + place // columns * high, wide - GAP, high - GAP))
            for index, place in enumerate(places)
        ]


def has_control(host: Host) -> bool:
    """Whether the patient has a calibrated sensor, keys or a switch to answer with."""
    return bool(host.preferences.control or host.abilities.commands)


def choose_side(app: App, lesson: Lesson | None = None, drill: Drill | None = None) -> Flow:
    """Returns "left" or "right", or "" if the patient went back. A glove has only one, so nothing is asked."""
    coach = coach_of(app.host)
    sides = [choice.side for choice in coach.sides(drill, lesson)] if drill else ["left", "right"]
    if len(sides) == 1:
        return sides[0]
    movements = drill.movements if drill else (movement("open"),)
    items, pictures = [Item(side_words(side), side) for side in sides], [Shown(movements, side) for side in sides]
    start = sides.index(coach.own.side) if coach.own.side in sides and not lesson else 0
    return (yield PictureMenu(_("Which side?"), items, pictures, lesson, start=start, left_to_right=True)) or ""


def pick(app: App, usual: Sequence[Movement], lesson: Lesson | None = None) -> Flow:
    """A movement and its side, or None. `usual` are the movements of the usual control, if that is on offer."""
    coach = coach_of(app.host)
    drills = coach.drills(lesson)
    items = [Item(_("Usual movements"), Choice())] * bool(usual) + [Item(_(one.title), one) for one in drills]
    # The usual ones stand still at the fist, as the index finger has a picture of its own.
    pictures = [Shown(usual[::-1])] * bool(usual) + [Shown(one.movements, coach.own.side) for one in drills]
    if not lesson:
        items, pictures = [*items, Item(_("Back"), False)], [*pictures, Shown()]
    at = next((n for n, item in enumerate(items) if item.value is coach.own.drill and not lesson), 0)
    picked = yield PictureMenu(_("What do you want to exercise?"), items, pictures, lesson, start=at)
    if not isinstance(picked, Drill):
        return picked or None
    side = yield from choose_side(app, lesson, picked)
    return Choice(picked.name, side) if side else None


def first_choice(app: App, lesson: Lesson) -> Flow:
    """For a sensor that has just been chosen. Returns the offer for what was picked; None to go on with `lesson`."""
    coach, track = coach_of(app.host), lesson.signal(0.5)
    if not track or not coach.drills(lesson):
        return None
    on_the_arm = track.spec.name in ARM_STREAMS  # the usual movements are the hand's
    usual = [] if on_the_arm else [traits_of(lesson).movement(command) for command in lesson.commands or Command]
    choice = yield from pick(app, usual, lesson)
    if not choice or not choice.movement:
        yield from use(app, Choice())
        return None
    offer = yield Busy(_("Get ready"), lambda progress: coach.way_to(choice, lesson))
    return offer if isinstance(offer, Offer) and not (yield from use(app, choice)) else None


def use(app: App, choice: Choice, own: bool = False) -> Flow:
    """Change to a choice's mappings and side. Returns the error if that failed."""
    coach = coach_of(app.host)
    if choice == coach.choice and (not own or choice == coach.own):
        return None
    failed = yield Busy(_("Get ready"), lambda progress: coach.take(choice, own))
    app.any_movement = False  # that was found of another calibration
    app.apply_preferences()
    return failed
