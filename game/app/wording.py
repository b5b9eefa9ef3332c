"""What a parser declares, in the patient's language. Its own translations come first, then Wingbeat's."""

from collections.abc import Sequence

from game.app.host import SourceView
from game.app.words import _, language
from streams.movements import Movement
from streams.traits import Traits, traits_of
from streams.vocabulary import Command


def asking(movement: Movement) -> str:
    """The words that ask for a movement."""
    return movement.translations.get(language()) or _(movement.words)


def declared_words(traits: Traits, english: str) -> str:
    """One of the texts in `traits`, such as `traits.source`."""
    return traits.translations.get(language(), {}).get(english) or _(english)


def movement_choices(traits: Traits) -> list[tuple[str, tuple[Command, ...]]]:
    """The answers to "Which movements can you make?", for a parser that can learn all three commands."""
    pair = (Command.UP, Command.DOWN)
    if traits.movement(Command.SHOOT).name == "close" and traits.movement(Command.UP).name.endswith("-up"):
        labels: Sequence[str] = (_("Up, down and a fist"), _("Only up"), _("Only down"), _("Only a fist"))
    else:
        singles = [_("Only: {movement}").format(movement=asking(traits.movement(command))) for command in Command]
        labels = (_("All of them"), *singles)
    alone = [(label, (command,)) for label, command in zip(labels[1:], Command, strict=True)]
    return [(labels[0], tuple(Command)), (_("Up and down"), pair), *alone]


def choosing_hint(sources: Sequence[SourceView]) -> str:
    """How to work a menu with all three commands, in the words of the movement that shoots."""
    shooting = next((source for source in sources if source.active and Command.SHOOT in source.thresholds), None)
    movement = traits_of(shooting).movement(Command.SHOOT) if shooting else None
    if movement is None or movement.name == "close":
        return _("Up or down moves, a fist chooses")
    return _("To choose: {movement}").format(movement=asking(movement))
