"""Drawing click practice. It uses numbers and pictures only, so there is nothing to read."""

import pygame

from game.pointer.practice import HEADER, TARGETS, Practice
from game.view import art
from game.view.palette import ACCENT, GOLD, GOOD, INK, MUTED, PAPER
from game.view.text import label


def stop_button(size: tuple[int, int]) -> pygame.Rect:
    """In the middle, where neglect of either side cannot hide it."""
    height = max(44, round(size[1] * HEADER * 0.8))
    return pygame.Rect(size[0] // 2 - height, 8, 2 * height, height)


def draw(surface: pygame.Surface, practice: Practice, source: str = "") -> None:
    """The next target is told by its fill, its ring and its size. `source` names what clicks after a change."""
    surface.fill(PAPER)
    radius, taken, button = practice.radius, len(practice.results), stop_button(practice.size)

    def put(picture: pygame.Surface, **place: object) -> None:
        surface.blit(picture, picture.get_rect(**place))

    for index in range(TARGETS):
        centre = practice.centre(index)
        if index < taken:
            put(art.icon("check", round(radius), GOOD), center=centre)
        elif index == taken:
            pygame.draw.aacircle(surface, GOLD, centre, radius * 1.25)
            pygame.draw.aacircle(surface, ACCENT, centre, radius)
            put(label(str(index + 1), round(radius * 1.1), PAPER), center=centre)
        else:
            pygame.draw.aacircle(surface, MUTED, centre, radius * 0.75, 3)
            put(label(str(index + 1), round(radius * 0.7), MUTED), center=centre)
    pygame.draw.rect(surface, INK, button, border_radius=14)
    pygame.draw.rect(surface, PAPER, button.inflate(-button.height * 1.6, -button.height * 0.6))
    minutes, seconds = divmod(round(practice.totals()["seconds"]), 60)
    put(label(f"{taken} / {TARGETS}", button.height * 2 // 3), midright=(button.left - 40, button.centery))
    put(label(f"{minutes}:{seconds:02}", button.height * 2 // 3), midleft=(button.right + 40, button.centery))
    if source:
        put(label(source, button.height // 2, ACCENT), midleft=(button.right + 3 * button.height, button.centery))
    if practice.done:
        put(art.star(round(radius * 5)), center=surface.get_rect().center)
