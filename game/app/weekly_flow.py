"""The weekly check: the offer, its three parts, and the result beside the patient's bests."""

from collections.abc import Sequence
from contextlib import closing

from game.app import setup_flow
from game.app.canvas import Canvas
from game.app.choosing import Shown
from game.app.coach import CheckLesson, coach_of
from game.app.host import SeenMotion
from game.app.menu import Busy, Item, Menu
from game.app.teaching import Guide
from game.app.weekly_result import CheckResult
from game.app.window import App, Flow
from game.app.words import _
from game.view.palette import GOLD, MUTED
from streams.errors import WingbeatError
from streams.vocabulary import REST, Command, Prompt
from streams.weekly import HOLD_SECONDS, Measure, by_series

TRIALS: dict[Measure, int] = {"range": 3, "hold": 1, "speed": 3}
# A hold is asked for longer than it is counted, as a slow hand takes some of the time to get there.
MOVING_SECONDS: dict[Measure, float] = {"range": 3.0, "hold": HOLD_SECONDS + 3, "speed": 2.0}
FIRST_REST_SECONDS, REST_SECONDS = 4.0, 2.5
OFFER_SECONDS = 60.0
RESULT_SECONDS = 25.0


def prompts(measure: Measure, commands: Sequence[Command]) -> list[Prompt]:
    """One part's steps. Each lasts longer if the hand needs it."""
    steps = [Prompt(REST, FIRST_REST_SECONDS)]
    for command in [*commands] * TRIALS[measure]:
        steps += [Prompt(command.value, MOVING_SECONDS[measure]), Prompt(REST, REST_SECONDS)]
    return steps


class CheckGuide(Guide):
    """The prompts of one part, under a card that says how to move."""

    def __init__(self, lesson: CheckLesson, measure: Measure) -> None:
        how = {"range": _("As far as you can"), "hold": _("Hold it there"), "speed": _("As fast as you can")}
        super().__init__(lesson, prompts(measure, lesson.commands), _("Weekly check. Stop if it hurts."))
        self.measure, self.note = measure, how[measure]

    def draw(self, canvas: Canvas) -> None:
        # Over "Relax", the card would ask for two things at once.
        card = self.note if self.prompt.cue != REST else "" if self.at else _("Next: {how}").format(how=self.note)
        if card:
            canvas.tell(card)  # before the prompt, though it is drawn on top
        super().draw(canvas)
        if card:
            canvas.panel((340, 4, 600, 64), GOLD)
            canvas.text(card, (356, 7, 568, 54), 36)

    def _draw_gauge(self, canvas: Canvas, motion: SeenMotion) -> None:
        """A tick and praise would make the patient let go, so a hold shows the time instead."""
        if self.measure != "hold" or self.prompt.cue == REST or self.pacer.came is None or not motion.present:
            super()._draw_gauge(canvas, motion)
            return
        canvas.bar((820, 350, 240, 40), (self.pacer.since - self.pacer.came) / self.prompt.seconds)
        canvas.text(self.note, (820, 400, 240, 140), 26, MUTED)


def offer(app: App) -> Flow:
    """Offer the check if it is due. Whoever does not answer puts it off until another day."""
    coach = coach_of(app.host)
    if not coach.check_due() or not (lesson := coach.weekly_check()):
        return
    with closing(lesson):
        coach.check_offered()
        app.host.event("pause", reason="menu")  # a session that ends before its first round holds no exercise
        shown = Shown([lesson.traits.movement(command) for command in lesson.commands], lesson.traits.side)
        if not (yield CheckOffering(shown)):
            app.host.event("weekly_check_put_off")
            return
        app.host.event("pause", reason="check")
        for measure in TRIALS:
            lesson.part(measure)
            if not (yield CheckGuide(lesson, measure)):
                break
        results = yield Busy(_("One moment"), lambda progress: lesson.results())
    if isinstance(results, WingbeatError):
        yield setup_flow.tell(results)
    elif not results:
        note = _("We try again another day.")
        yield Menu(_("That is all right"), [Item(_("Go on"))], note=note, auto=RESULT_SECONDS / 2, escape=False)
    else:
        for series in by_series(coach.weekly_checks()):
            if series[-1] in results:
                yield CheckResult(series, RESULT_SECONDS)


class CheckOffering(Menu):
    """Ends with whether the patient wants the check now."""

    def __init__(self, shown: Shown) -> None:
        items = [Item(_("Start the check"), True, "weekly"), Item(_("Another day"), False, "skip")]
        note = _("Two minutes, to see how far you have come.")
        super().__init__(_("Time for your weekly check"), items, self._picture, note=note, escape=False)
        self._shown = shown

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.age > OFFER_SECONDS:
            self.finish(False)

    def _picture(self, canvas: Canvas, age: float) -> None:
        self._shown.draw(canvas, age, 320, 390, 320)


def bests(app: App) -> Flow:
    """The personal bests of each movement that has been checked, the latest first."""
    found = sorted(by_series(coach_of(app.host).weekly_checks()), key=lambda series: series[-1].day, reverse=True)
    for number, series in enumerate(found, start=1):
        if not (yield CheckResult(series, more=number < len(found))):
            return
