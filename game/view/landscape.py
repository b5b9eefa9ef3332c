"""Turns scenery into surfaces for one window size, and scrolls them."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
import pygame

from game.view.art import paint
from game.view.places import FURTHER_SCENERY
from game.view.scenery import HEIGHT, SCENERY, WIDTH, Scenery

HORIZON = 470  # where the sky has its last colour

Place = str | Callable[[], Scenery]  # a landscape's name, or the function that makes a game's own scenery


def scenery_of(place: Place) -> Scenery:
    """The layers of a place. An unknown name gives the meadow."""
    return ((SCENERY | FURTHER_SCENERY).get(place, SCENERY["meadow"]) if isinstance(place, str) else place)()


def _sky(scenery: Scenery, width: int, height: int) -> pygame.Surface:
    stops = np.array([tuple(pygame.Color(colour))[:3] for colour in scenery.sky])
    rows = np.arange(height) * HEIGHT / height
    column = np.stack([np.interp(rows, (0, HORIZON * 0.58, HORIZON), part) for part in stops.T], axis=-1)
    sky = pygame.Surface((width, height), 0, 32)
    sky.blit(pygame.transform.scale(pygame.surfarray.make_surface(column[None].astype(np.uint8)), (width, height)))
    share, y, colour = scenery.sun
    halo = "".join(
        f'<circle r="{radius}" fill="{colour}" opacity="{opacity}"/>'
        for radius, opacity in ((128, 0.12), (96, 0.16), (70, 0.25), (48, 1))
    )
    sun = paint(halo, (round(260 * height / HEIGHT),) * 2, (-130, -130, 260, 260))
    sky.blit(sun, sun.get_rect(center=(share * width, y * height / HEIGHT)))
    return sky


class Landscape:
    """One landscape at one size."""

    def __init__(self, name: Place, size: tuple[int, int], mirror: bool = False) -> None:
        scenery, scale = scenery_of(name), size[1] / HEIGHT
        self._mirror, self._width = mirror, size[0]
        self._layers: list[tuple[float, int, pygame.Surface]] = []
        covered = np.zeros(size[1], bool)  # rows that the nearer layers hide, however they stand

        def seen() -> int:
            return int(np.flatnonzero(~covered).max(initial=0)) + 1

        for layer in reversed(scenery.layers):
            top, bottom = int(layer.top * scale), min(int(layer.bottom * scale) + 2, seen())
            if bottom <= top:
                continue
            box = (0, top / scale, WIDTH, (bottom - top) / scale)
            strip = pygame.transform.flip(paint(layer.shapes, (round(WIDTH * scale), bottom - top), box), mirror, False)
            covered[top:bottom] |= (pygame.surfarray.array_alpha(strip) == 255).all(axis=0)[: bottom - top]
            strip.set_alpha(255, pygame.RLEACCEL)  # runs of clear and of solid pixels then need no blending
            self._layers.insert(0, (layer.depth, top, strip))
        self._sky = pygame.transform.flip(_sky(scenery, *size).subsurface((0, 0, size[0], seen())), mirror, False)

    def pack(self, surface: pygame.Surface) -> Iterator[None]:
        """Have SDL encode the layers for this surface, one at a time. Else the first `draw` does it."""
        for _, _, strip in self._layers:
            corner = surface.get_at((0, 0))
            surface.blit(strip, (0, 0), (0, 0, 1, 1))
            surface.set_at((0, 0), corner)
            yield

    def draw(self, surface: pygame.Surface, distance: float) -> None:
        """The view after flying `distance` screen widths."""
        surface.blit(self._sky, (0, 0))
        for depth, top, strip in self._layers:
            length = strip.get_width()
            for x in range(-(round(distance * depth * self._width) % length), self._width, length):
                surface.blit(strip, (self._width - x - length if self._mirror else x, top))


@lru_cache(maxsize=6)
def landscape(name: Place, size: tuple[int, int], mirror: bool = False) -> Landscape:
    """The landscape for this window, made once."""
    return Landscape(name, size, mirror)


@lru_cache(maxsize=32)
def thumbnail(name: str, size: tuple[int, int]) -> pygame.Surface:
    """A still picture for menus. That of "journey" shows a part of each landscape."""
    width, height = max(round(size[0]), 1), max(round(size[1]), 1)
    picture = pygame.Surface((width, height), 0, 32)
    names = list(SCENERY) if name == "journey" else [name]
    for number, part in enumerate(names):
        picture.set_clip((width * number // len(names), 0, width, height))
        Landscape(part, (width, height)).draw(picture, 0)
    picture.set_clip(None)
    return picture
