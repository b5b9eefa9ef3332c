"""Going back to an earlier calibration, with the patient's own control."""

from datetime import date, datetime

from game.app.canvas import Canvas
from game.app.host import EarlierCalibration
from game.app.menu import AnyMovement, Busy, Item
from game.app.window import App, Flow
from game.app.words import _, explained
from game.view import art
from game.view.palette import MUTED
from streams.errors import WingbeatError


def spoken_time(when: datetime) -> str:
    """A day and a time as people say them."""
    days_ago = (date.today() - when.date()).days
    month = _("January February March April May June July August September October November December").split()
    day = _("{day} {month} {year}").format(day=when.day, month=month[when.month - 1], year=when.year)
    day = {0: _("Today"), 1: _("Yesterday")}.get(days_ago, day)
    return f"{day}, {when:%H:%M}"


def _describe(canvas: Canvas, earlier: EarlierCalibration | None) -> None:
    canvas.picture(art.bird(canvas.px(150)), 320, 290)
    if earlier is None:
        canvas.text(_("Everything stays as it is."), (96, 390, 448, 120), 32)
        return
    count = _("{hits} of {trials} movements were recognised.").format(hits=earlier.hits, trials=earlier.trials)
    canvas.text(count if earlier.trials else _("This one worked."), (96, 380, 448, 120), 32)
    canvas.text(earlier.label, (96, 510, 448, 56), 26, MUTED)


def restore_calibration(app: App) -> Flow:
    """Returns whether one was restored. Any movement chooses here, since the calibration in use may be a poor one."""
    found = yield Busy(_("One moment"), lambda progress: app.host.earlier_calibrations())
    listed: list[EarlierCalibration] = found if isinstance(found, list) else []
    items = [Item(_("Back"), False), *(Item(spoken_time(earlier.made), earlier, "earlier") for earlier in listed)]

    def picture(canvas: Canvas, age: float) -> None:
        _describe(canvas, listed[menu.at - 1] if menu.at else None)

    title = _("Go back to an earlier calibration?") if listed else _("There is no earlier calibration")
    note = _("The one that you have now is kept too.") if listed else ""
    menu = AnyMovement(
        title, items, picture, note=explained(found) if isinstance(found, WingbeatError) else note, escape=False
    )
    if not (chosen := (yield menu)):
        return False
    answers = [Item(_("Keep my calibration"), False), Item(_("Yes, use this one"), True)]
    # Asked twice, so that one stray command changes nothing.
    if not (yield AnyMovement(title, answers, picture, note=spoken_time(chosen.made), escape=False)):
        return False
    if failed := (yield Busy(_("One moment"), lambda progress: app.host.restore_calibration(chosen))):
        yield AnyMovement(_("That did not work"), [Item(_("Go on"))], note=explained(failed), escape=False)
        return False
    app.apply_preferences()
    app.toast(_("Your earlier calibration is back."))
    return True
