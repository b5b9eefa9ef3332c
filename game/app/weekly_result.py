"""A weekly check as the patient sees it. It claims a gain only beyond the noise, and never tells of a loss."""

from collections.abc import Sequence

from game.app.canvas import Canvas
from game.app.choosing import side_words
from game.app.figure import figure
from game.app.menu import Item, Menu
from game.app.wording import asking
from game.app.words import _, language
from game.view import art
from game.view.palette import INK, MUTED
from streams.movements import find_movement
from streams.weekly import DAYS, MEASURES, Measure, WeeklyCheck, best, change

_SIGNS = {"degrees": "°", "% of palm": "%"}


def verdict(series: Sequence[WeeklyCheck]) -> tuple[str, str]:
    """A title and a note on the newest check of a series."""
    if len(series) < 2:
        return _("Your first check is done"), _("Next week you will see what has changed.")
    now, before = series[-1], series[-2]
    changes = {measure: change(now, before, measure) for measure in MEASURES}
    if (now.day - before.day).days < 2 * DAYS:
        gains = [_("Further than last week!"), _("Held longer than last week!"), _("Faster than last week!")]
    else:
        gains = [_("Further than last time!"), _("Held longer than last time!"), _("Faster than last time!")]
    if won := [words for measure, words in zip(MEASURES, gains, strict=True) if changes[measure] > 0]:
        return won[0], " ".join(won[1:]) or _("Well done. Every movement counts.")
    if min(changes.values()) < 0:
        return _("Thank you for doing the check"), _("Some weeks are harder. Your best stays yours.")
    return _("You are holding steady"), _("Well done. Every movement counts.")


def amount(value: float, measure: Measure, unit: str) -> str:
    """A figure with its unit. A glove's counts have none that a patient would know."""
    if measure == "hold":
        seconds = f"{value:.1f}".removesuffix(".0")
        return f"{seconds.replace('.', ',') if language() == 'de' else seconds} s"
    sign = _SIGNS.get(unit.casefold(), "")
    return f"{value:.0f}{sign}/s" if measure == "speed" else f"{value:.0f}{sign}"


class CheckResult(Menu):
    """The newest check of a series beside its bests. With `auto` it has just been made; else it is looked up."""

    def __init__(self, series: Sequence[WeeklyCheck], auto: float = 0.0, more: bool = False) -> None:
        self.series, self._moved, self._fresh = series, find_movement(series[-1].movement), bool(auto)
        about = " – ".join(filter(None, [asking(self._moved) if self._moved else "", side_words(series[-1].side)]))
        title, note = verdict(series) if auto else (_("Your bests"), about)
        items = [Item(_("Go on"), True)] * (more or bool(auto)) + [Item(_("Back"), False)] * (not auto)
        super().__init__(title, items, self._picture, note=note, auto=auto, escape=False)

    def enter(self) -> None:
        super().enter()
        if self._fresh:
            self.app.sound.play("fanfare")

    def _picture(self, canvas: Canvas, age: float) -> None:
        now = self.series[-1]
        if self._moved:
            canvas.picture(figure(self._moved, 1.0, canvas.px(104), now.side), 172, 254)
        when = _("Today") if self._fresh else _("Last time")
        canvas.text(when, (262, 244, 140, 52), 24, MUTED, "never")
        canvas.text(_("Your best"), (404, 244, 148, 52), 24, MUTED, "never")
        names = {"range": _("How far"), "hold": _("How long"), "speed": _("How fast")}
        for row, measure in enumerate(MEASURES):
            top, measured, record = 312 + 88 * row, now.figure(measure), best(self.series, measure)
            canvas.text(names[measure], (90, top, 170, 52), 28, INK, "never")
            canvas.text(amount(measured.value, measure, now.unit) if measured else "–", (262, top, 140, 52), 34)
            canvas.text("–" if record is None else amount(record, measure, now.unit), (404, top, 148, 52), 34)
            if measured and record:
                latest, most = (amount(value, measure, now.unit) for value in (measured.value, record))
                canvas.tell(f"{names[measure]}? {when}: {latest}. {_('Your best')}: {most}.")
                canvas.bar((104, top + 54, 396, 18), measured.value / record)
            if self._fresh and len(self.series) > 1 and change(now, self.series[-2], measure) > 0:
                canvas.picture(art.icon("check", canvas.px(30)), 524, top + 63)
