"""The EEG feedback and the electrode check. They draw on PAPER, within `area`, and hold no state."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import pygame

from game.app.figure import figure
from game.eeg.pictures import ElectrodeView, draw_bar, draw_hands, draw_head
from game.view import text
from streams.traits import BRAIN, Traits, cue_movements
from streams.vocabulary import Command

Translate = Callable[[str], str]
NAMED = 5  # poor electrodes named at once
_BOTH_HANDS = replace(BRAIN, movements=cue_movements(dict.fromkeys(Command, "both-hands")))
_PRACTICE_OF = {
    "imagery": replace(BRAIN, practice="sides", practice_words="Imagine closing one hand."),
    "brain-switch": replace(BRAIN, practice_words="Imagine moving your feet."),
}


def _caption(surface: pygame.Surface, area: pygame.Rect, message: str, scale: float) -> pygame.Rect:
    """Write the message along the bottom, and return the room above it."""
    size = area.height * 0.065 * scale
    lines = text.wrap(message, size, area.width)
    room = area.copy()
    room.height -= round(max(len(lines), 2) * size * 1.25)  # so that the picture keeps its size as messages change
    for number, line in enumerate(lines):
        label = text.label(line, size)
        surface.blit(label, label.get_rect(midtop=(area.centerx, room.bottom + number * size * 1.25)))
    return room.inflate(0, -size / 2)


def draw_practice(
    surface: pygame.Surface,
    area: pygame.Rect,
    traits: Traits,
    message: str,
    efforts: Mapping[Command, float],
    thresholds: Mapping[Command, float],
    text_scale: float = 1.0,
) -> None:
    """The view that `traits.practice` names: a hand for each side, or the movement beside a bar with its threshold."""
    room = _caption(surface, area, message, text_scale)
    if traits.practice == "sides":
        draw_hands(surface, room, efforts.get(Command.UP, 0.0), efforts.get(Command.DOWN, 0.0))
        return
    command = next(iter(thresholds), Command.SHOOT)
    effort, width = efforts.get(command, 0.0), min(room.width // 5, room.height // 3)
    stage = pygame.Rect(room.x, room.y, room.width - width, room.height)
    movement = traits.movement(command)
    if movement.animation.figure == "hands":  # these larger palms show a small change better
        draw_hands(surface, stage, *(effort * (side in movement.animation.pose) for side in ("left", "right")))
    else:
        picture = figure(movement, effort, min(stage.height, stage.width * 230 // 280), traits.side)
        surface.blit(picture, picture.get_rect(center=stage.center))
    draw_bar(surface, pygame.Rect(room.right - width, room.y, width, room.height), effort, thresholds.get(command, 0.5))


def draw_feedback(
    surface: pygame.Surface,
    area: pygame.Rect,
    parser: str,
    efforts: Mapping[Command, float],
    thresholds: Mapping[Command, float],
    _: Translate = str,
    text_scale: float = 1.0,
) -> None:
    """`draw_practice` for callers that have only the name of a built-in parser. The screens go by its traits."""
    traits = _PRACTICE_OF.get(parser, _BOTH_HANDS)
    draw_practice(surface, area, traits, _(traits.practice_words), efforts, thresholds, text_scale)


def electrode_message(electrodes: Sequence[ElectrodeView], _: Translate = str) -> str:
    """One thing to do next."""
    remedies = {
        "flat": _("No signal. Check the wire."),
        "mains": _("Mains hum. Add gel, and move away from chargers."),
        "noisy": _("Poor contact. Add gel, and relax your jaw."),
    }
    for state, remedy in remedies.items():
        if names := [electrode.label for electrode in electrodes if electrode.state == state]:
            return f"{', '.join(names[:NAMED])}{' …' if names[NAMED:] else ''}: {remedy}"
    return _("Every electrode has a good signal.") if electrodes else _("Sit still for a moment.")


def draw_electrodes(
    surface: pygame.Surface,
    area: pygame.Rect,
    electrodes: Sequence[ElectrodeView],
    _: Translate = str,
    text_scale: float = 1.0,
) -> None:
    """The cap from above. It is never mirrored: left is the patient's left."""
    draw_head(surface, _caption(surface, area, electrode_message(electrodes, _), text_scale), electrodes)
