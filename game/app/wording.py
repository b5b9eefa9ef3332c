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


def _movement_for(command: Command, sources: Sequence[SourceView]) -> Movement | None:
    giving = next((source for source in sources if source.active and command in source.thresholds), None)
    return traits_of(giving).movement(command) if giving else None


def choosing_hint(sources: Sequence[SourceView], commands: Sequence[Command] = tuple(Command)) -> str:
    """How to work a menu with these commands. It names no movement that the patient does not have."""
    if Command.SHOOT not in commands:
        up, down = (_movement_for(command, sources) for command in (Command.UP, Command.DOWN))
        if up and down and not up.name.endswith("-up"):
            return _("Next: {moving}. Choose: {choosing}.").format(moving=asking(down), choosing=asking(up))
        return _("Down moves on, up chooses")
    movement = _movement_for(Command.SHOOT, sources)
    if movement is not None and movement.name != "close":
        return _("To choose: {movement}").format(movement=asking(movement))
    if Command.UP not in commands:
        return _("Down moves on, a fist chooses")
    return _("Up or down moves, a fist chooses") if Command.DOWN in commands else _("Up moves on, a fist chooses")


def scanning_hint(sources: Sequence[SourceView], command: Command) -> str:
    """How to work a menu with one command."""
    if movement := _movement_for(command, sources):
        return _("When your choice lights up: {movement}").format(movement=asking(movement))
    return _("Use your switch when your choice lights up")
