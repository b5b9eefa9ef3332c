"""Telling the patient what a calibration has learned, and what a quick check has found."""

from collections.abc import Callable

from game.app.canvas import Canvas
from game.app.figure import figure
from game.app.host import Outcome
from game.app.wording import asking
from game.app.words import _, explained
from game.view import art
from game.view.palette import GOOD, MUTED
from streams.traits import Traits
from streams.vocabulary import Command


def verdict_words(outcome: Outcome, traits: Traits) -> tuple[str, str]:
    """A title and a note. The count of trials is given only where all went well, so it never contradicts the title."""
    if traits.imagined or not (outcome.trials or outcome.unlearned):
        return _("That went well") if outcome.ok else _("That was hard to tell apart"), explained(outcome.detail)
    if not outcome.ok:
        return _("That was hard to tell apart"), _alike(outcome, traits) or _("No movement was clear enough.")
    if not outcome.unlearned:
        counted = _("{hits} of {trials} movements were recognised.")
        return _("That went well"), counted.format(hits=outcome.hits, trials=outcome.trials)
    learned, asked = len(outcome.learned), len(outcome.learned + outcome.unlearned)
    title = _("You can play with {count} of {all} movements").format(count=learned, all=asked)
    return title, _alike(outcome, traits) or _("That is enough. You will not be asked for the others.")


def _alike(outcome: Outcome, traits: Traits) -> str:
    if not outcome.alike:
        return ""
    one, other = (asking(traits.movement(cue)) for cue in outcome.alike[0])
    return _("These look alike: “{one}” and “{other}”.").format(one=one, other=other)


def learned_picture(outcome: Outcome, traits: Traits) -> Callable[[Canvas, float], None]:
    """A row for each movement that was asked for: its picture, its words, and whether it was learned."""
    asked = [command for command in Command if command in (*outcome.learned, *outcome.unlearned)]

    def draw(canvas: Canvas, age: float) -> None:
        for row, command in enumerate(asked):
            y, movement = 387 + 124 * (row - (len(asked) - 1) / 2), traits.movement(command)
            learned = command in outcome.learned
            canvas.picture(figure(movement, 1, canvas.px(112), traits.side), 160, y)
            canvas.text(asking(movement), (232, y - 58, 260, 72), 25)
            said = _("Learned") if learned else _("Not learned")
            canvas.text(said, (232, y + 12, 260, 40), 25, GOOD if learned else MUTED)
            if learned:
                canvas.picture(art.icon("check", canvas.px(56), GOOD), 522, y)

    return draw


def allowance(outcome: Outcome) -> str:
    """What a check that went well has to say, if anything."""
    return {
        "weaker": _("Your movements are smaller today. Wingbeat allows for that."),
        "moved": _("The sensor sits differently today. Wingbeat allows for that."),
    }.get(outcome.finding, "")


def failed_check_words(outcome: Outcome, traits: Traits) -> tuple[str, str]:
    """A title and a note. The sensor is named only where other movements came than those asked for."""
    if traits.imagined:
        return _("The sensor seems to have moved"), explained(outcome.detail)
    if outcome.finding == "wrong":
        return _("The sensor seems to have moved"), _("Put it back as it was, or calibrate again.")
    title = _("Wingbeat saw no movement") if outcome.finding == "nothing" else _("Your movements look different today")
    return title, _("If you are tired, rest first. Otherwise, calibrate again.")
