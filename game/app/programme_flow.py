"""The day's exercises in order: what comes next, what it is for, and what is passed over."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from game.app import setup_flow, weekly_flow
from game.app.canvas import Canvas
from game.app.choosing import Shown, choice_words, use
from game.app.choosing_flow import change_to
from game.app.coach import coach_of
from game.app.host import Host
from game.app.level_choice import suits
from game.app.level_mix import free_level, level_named, next_level
from game.app.menu import Busy, Item, Menu, flapping, scan_seconds
from game.app.stored import Day
from game.app.window import App, Flow
from game.app.words import _
from game.rules.base import AnyRound
from game.rules.definition import GameLevel
from game.view.palette import MUTED
from streams.errors import WingbeatError
from streams.prescription import Prescription
from streams.programme import BEGUN, PASSED_OVER, Exercise

SHORTEST_LAST_ROUND = 15.0  # seconds; less would hardly hold a target
READING_SECONDS = 15.0
_STOP = "stop"


def dose_done(done: Day, dose: Exercise | Prescription) -> bool:
    """Whether either the repetitions or the minutes are reached."""
    return done.repetitions >= dose.repetitions or done.seconds >= dose.minutes * 60


def _keys(exercises: Sequence[Exercise]) -> list[str]:
    """Names that outlast a change of order or dose during the day."""
    seen, keys = Counter[str](), []
    for exercise in exercises:
        name = f"{exercise.side} {exercise.movement} {exercise.level}".strip().casefold()
        seen[name] += 1
        keys.append(f"{name} {seen[name]}")
    return keys


class Introduction(Menu):
    """What an exercise moves, in which game, and what it is for. It starts by itself."""

    def __init__(self, app: App, agenda: "Agenda", at: int, level: GameLevel | None) -> None:
        exercise = agenda.exercises[at]
        drill = exercise.choice.drill
        game, about = level.text(app.language) if level else ("", "")
        items = [
            Item(_("Play"), True),
            Item(_("Leave this one out"), False, "skip"),
            Item(_("Finish for today"), _STOP),
        ]
        title = choice_words(exercise.choice) or game or _("A mix of all")
        auto = max(READING_SECONDS, len(items) * scan_seconds(app.host))
        super().__init__(title, items, self._picture, note=_(drill.purpose) if drill else about, auto=auto)
        self._shown = Shown(drill.movements if drill else (), exercise.side)
        self._count = _("Exercise {number} of {count}").format(number=at + 1, count=len(agenda.exercises))
        self._game, done = game if drill else "", agenda.done(at)
        self._share = max(done.repetitions / exercise.repetitions, done.seconds / exercise.minutes / 60)

    def _picture(self, canvas: Canvas, age: float) -> None:
        canvas.text(self._count, (96, 200, 448, 44), 28, MUTED)
        self._shown.draw(canvas, age, 320, 372, 250)
        canvas.text(self._game, (96, 500, 448, 44), 30)
        if self._share:
            canvas.bar((130, 548, 380, 22), self._share)


class Agenda:
    """One session's way through the programme. With none, the prescription is its one exercise.

    A patient who has done all that they can today may go on: then the exercises take turns, a round each.
    """

    def __init__(self, host: Host, level: GameLevel | None = None) -> None:
        """`level` was asked for on the command line, and takes the programme's place."""
        self.host, self.coach, self._level = host, coach_of(host), level
        self.exercises = () if level else self.coach.exercises()
        self.at: int | None = None  # the exercise under way
        self._keys, self._passed = _keys(self.exercises), set[int]()
        self._done = [self.coach.done(key) for key in self._keys]
        self._extra, self._begun = self.goal_met, False
        self._news: list[tuple[str, dict[str, Any]]] = []  # for the recording, which may not have begun
        self._free = False  # nothing that was prescribed can be played
        self.arrived = False  # at an exercise whose first round is still to come

    @property
    def exercise(self) -> Exercise | None:
        """The one under way; None outside a programme."""
        return None if self.at is None else self.exercises[self.at]

    @property
    def goal_met(self) -> bool:
        """Whether the whole day's dose is done."""
        if self.exercises:
            return all(map(dose_done, self._done, self.exercises))
        return dose_done(self.host.progress.today, self.host.prescription)

    @property
    def finished(self) -> bool:
        """Whether this session has brought the day's work to its end."""
        return not self._extra and (not self._left() if self.exercises else self.goal_met)

    def done(self, at: int) -> Day:
        """What has been done today of one exercise."""
        return self._done[at]

    def round_seconds(self, level: GameLevel) -> float:
        """The level's and the prescription's length, or what is left of the exercise's minutes if that is less."""
        host, seconds = self.host, level.round_seconds(self.host.prescription)
        done = host.progress.today if self.at is None else self._done[self.at]
        dose = host.prescription if self.at is None else self.exercises[self.at]
        if dose_done(done, dose):
            return seconds
        return min(seconds, max(dose.minutes * 60 - done.seconds, SHORTEST_LAST_ROUND))

    def on_side(self, level: GameLevel) -> GameLevel:
        """A level that has a `side` is played for the exercise's."""
        side = self.coach.choice.side or ("" if self.at is None else self.exercises[self.at].side)
        return level.model_copy(update={"side": side}) if side and "side" in type(level).model_fields else level

    def credit(self, round: AnyRound) -> None:
        """Count a round, however it ended."""
        if self.at is not None and round.time:
            done = self._done[self.at]
            self._done[self.at] = Day(
                repetitions=done.repetitions + round.repetitions, seconds=done.seconds + round.time
            )
            self.coach.credit(self._keys[self.at], round.repetitions, round.time)

    def prepare(self, app: App) -> Flow:
        """Get ready for the next round. Returns its level, or None if the session ends here."""
        while (at := self._next()) is not None:
            if at != self.at:
                outcome = yield from self._enter(app, at)
                if outcome == _STOP:
                    return None
                if outcome:
                    self._pass_over(at, outcome)
                    continue
            self._begun = True
            return level_named(self.host, self.exercises[at].level) or free_level(self.host)
        if self.exercises and self._begun:
            return None
        return (yield from self._without_programme(app))

    def before_round(self, app: App) -> Flow:
        """Once the recording runs: tell it what has happened, and offer the weekly check of a new exercise."""
        self.tell_recording()
        if self.arrived:
            self.arrived = False
            yield from weekly_flow.offer(app)

    def tell_recording(self) -> None:
        """Which exercises were begun or passed over."""
        for name, fields in self._news:
            self.host.event(name, **fields)
        self._news.clear()

    def _left(self) -> list[int]:
        open_ones = (at for at in range(len(self.exercises)) if at not in self._passed)
        return [at for at in open_ones if not dose_done(self._done[at], self.exercises[at])]

    def _next(self) -> int | None:
        if left := self._left():
            return left[0]
        self._extra |= bool(self.exercises) and not self._begun
        able = [at for at in range(len(self.exercises)) if at not in self._passed] if self._extra else []
        later = [at for at in able if self.at is None or at > self.at]
        return next(iter(later or able), None)

    def _enter(self, app: App, at: int) -> Flow:
        """Returns the reason why the exercise is not played, if there is one."""
        exercise = self.exercises[at]
        choice, level = exercise.choice if exercise.movement else self.coach.own, level_named(self.host, exercise.level)
        if exercise.level and not level:
            return (yield from self._regret(exercise, "level", _("Its game is not on this computer.")))
        way = yield Busy(_("Get ready"), lambda progress: self.coach.way_to(exercise.choice))
        if not way or isinstance(way, WingbeatError):
            return (yield from self._regret(exercise, "sensor", _("It needs another sensor.")))
        if (answer := (yield Introduction(app, self, at, level))) is not True:
            return answer or "patient"
        self.at = None
        if not (yield from change_to(app, choice, way)):
            return (yield from self._regret(exercise, "calibration", _("The sensor could not learn it today.")))
        if level and not suits(self.host, level):
            return (yield from self._regret(exercise, "game", _("It needs another sensor.")))
        self.at = at
        yield from self._arrive(app, level or free_level(self.host), {"number": at + 1, "side": exercise.side})
        return ""

    def _arrive(self, app: App, level: GameLevel, fields: dict[str, Any]) -> Flow:
        choice = self.coach.choice
        if fields or choice.movement or self._news:
            told = {"movement": choice.movement, "side": choice.side or fields.get("side", "")}
            self._news.append((BEGUN, {"version": 1} | fields | told))
        self.arrived = True
        app.stage(level.game)
        yield from setup_flow.quick_check(app)

    def _regret(self, exercise: Exercise, reason: str, why: str) -> Flow:
        name = choice_words(exercise.choice)
        title = _("Not today: {exercise}").format(exercise=name) if name else _("We leave one exercise out today")
        note = f"{why} {_('That is all right. Your therapist will see it.')}"
        yield Menu(title, [Item(_("Go on"))], flapping, note=note, auto=READING_SECONDS, escape=False)
        return reason

    def _pass_over(self, at: int, reason: str) -> None:
        self._passed.add(at)
        told = self.exercises[at].model_dump(include={"movement", "side", "level"})
        self._news.append((PASSED_OVER, {"version": 1, "number": at + 1, "reason": reason, **told}))

    def _without_programme(self, app: App) -> Flow:
        """The prescription's level. If nothing that was prescribed can be played, the patient still gets to play."""
        host = self.host
        if self.exercises:
            self.exercises, self.at, self._level = (), None, None
            self._extra, self._free = self.goal_met, True
        if not self._begun:
            yield from use(app, self.coach.own)
        wanted = "" if self._level or self._free else host.prescription.exercise.strip()
        prescribed = level_named(host, wanted)
        if wanted and not prescribed:
            self._free = True
            self._news.append((PASSED_OVER, {"version": 1, "number": 1, "reason": "level", "level": wanted}))
            yield from self._regret(Exercise.model_validate({}), "level", _("Its game is not on this computer."))
        if prescribed and not suits(host, prescribed):
            self._free = True
            self._news.append((PASSED_OVER, {"version": 1, "number": 1, "reason": "game", "level": prescribed.name}))
            yield from self._regret(Exercise.model_validate({}), "game", _("It needs another sensor."))
        level = self._level or (free_level(host) if self._free else next_level(host))
        if not self._begun:
            self._begun = True
            yield from self._arrive(app, level, {})
        return level
