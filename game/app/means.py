"""What the patient's controls can give a game, and what they give at this moment."""

import math
from collections.abc import Collection

from game.app.host import Host, SourceView
from game.rules.means import Means
from streams.fingers import DRAGGED, FINGERS
from streams.traits import traits_of
from streams.vocabulary import Command

LET_GO = 0.7  # of its threshold, under which a held movement is released; a tremor at the threshold is not
GRIPS = ("close", "pinch")
QUIET = 0.08  # a finger with less effort is at rest


def commands_of(host: Host) -> tuple[Command, ...]:
    """The commands of the sensors; without one, those of the switch or the keyboard."""
    return host.abilities.commands or ((Command.SHOOT,) if host.preferences.control == "switch" else tuple(Command))


def means_of(host: Host) -> Means:
    """All that a game may count on."""
    sources, able, commands = host.sources(), host.abilities, frozenset(map(str, commands_of(host)))
    held = frozenset(str(name) for source in sources for name in _holdable(source))
    if not able.commands:
        held |= commands
    return Means(
        graded=frozenset(str(name) for source in sources if traits_of(source).graded for name in source.efforts),
        held=held,
        grips=frozenset(str(name) for source in sources for name in _holdable(source) if _closes(source, name)),
        pressed=held & commands if able.steer or able.cue_paced else commands,
        position=any(traits_of(source).pointing or traits_of(source).placing for source in sources),
        steer=able.steer,
    )


def exertion(source: SourceView, held: Collection[str]) -> tuple[dict[str, float], list[str]]:
    """A source's sizes, if it knows any, and the movements that it holds. `held` are those held until now."""
    if not source.active:
        return {}, []
    sizes = {str(name): effort for name, effort in source.efforts.items()} if traits_of(source).graded else {}
    holds = [
        str(name)
        for name in _holdable(source)
        if source.efforts[name] >= source.thresholds.get(name, math.inf) * (LET_GO if name in held else 1)
    ]
    return sizes, holds


def finger_exertion(source: SourceView, held: Collection[str]) -> tuple[dict[str, float], list[str]]:
    """As `exertion`, for each finger. It holds even while fusion takes the source's command from another."""
    threshold = min(source.thresholds.values())
    holds = [name for name in FINGERS if source.fingers.get(name, 0.0) >= threshold * (LET_GO if name in held else 1)]
    # Each change is recorded, so the noise of five resting fingers is left out.
    sizes = {name: size if size >= QUIET or name == DRAGGED else 0.0 for name, size in source.fingers.items()}
    return sizes, holds


def _closes(source: SourceView, command: Command) -> bool:
    return traits_of(source).movement(command).name in GRIPS


def _holdable(source: SourceView) -> list[Command]:
    """A graded movement, or a button or pose that is on or off. A thought and a pointer's stroke only click."""
    traits = traits_of(source)
    return [name for name in source.efforts if traits.graded or (name in traits.fixed and not traits.imagined)]
