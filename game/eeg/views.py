"""The EEG feedback and the electrode check. They draw on PAPER, within `area`, and hold no state."""

from collections.abc import Callable, Mapping, Sequence

import pygame

from game.eeg.pictures import ElectrodeView, draw_bar, draw_hands, draw_head
from game.view import text
from streams.vocabulary import Command

Translate = Callable[[str], str]
NAMED = 5  # poor electrodes named at once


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


def draw_feedback(
    surface: pygame.Surface,
    area: pygame.Rect,
    parser: str,
    efforts: Mapping[Command, float],
    thresholds: Mapping[Command, float],
    _: Translate = str,
    text_scale: float = 1.0,
) -> None:
    """Two hands that close in proportion to the imagery, and for all but `imagery` the bar with its threshold."""
    if parser == "imagery":
        room = _caption(surface, area, _("Imagine closing one hand."), text_scale)
        draw_hands(surface, room, efforts.get(Command.UP, 0.0), efforts.get(Command.DOWN, 0.0))
        return
    feet = parser == "brain-switch"
    message = _("Imagine moving your feet.") if feet else _("Imagine closing your hands.")
    room = _caption(surface, area, message, text_scale)
    command = next(iter(thresholds), Command.SHOOT)
    effort, width = efforts.get(command, 0.0), min(room.width // 5, room.height // 3)
    draw_hands(surface, pygame.Rect(room.x, room.y, room.width - width, room.height), effort, effort)
    draw_bar(surface, pygame.Rect(room.right - width, room.y, width, room.height), effort, thresholds.get(command, 0.5))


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
