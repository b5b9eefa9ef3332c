"""A view whose game is played in one spot: a still set, such as a tree, stands before the drifting landscape."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import pygame

from game.view import art
from game.view.base import GameView
from game.view.landscape import Place, landscape
from game.view.scenery import Scenery

BOX = (0, 0, 1280, 720)  # in which a set is drawn; it is stretched to the window, as the game's places are


@dataclass(frozen=True)
class Stage:
    """A landscape, and the SVG shapes of the set before it."""

    scenery: Callable[[], Scenery]
    shapes: Callable[[], str]


@lru_cache(maxsize=6)
def _set(stage: Stage, size: tuple[int, int], mirror: bool) -> pygame.Surface:
    picture = pygame.transform.flip(art.paint(stage.shapes(), size, BOX), mirror, False)
    picture.set_alpha(255, pygame.RLEACCEL)  # runs of clear and of solid pixels then need no blending
    return picture


class StagedView(GameView):
    """Subclasses give a stage for each landscape, and begin `draw` with `backdrop`."""

    stages: ClassVar[Mapping[str, Stage]]

    def place(self, landscape: str) -> Place:
        """Any other landscape, such as a place of the journey, is shown as it is behind the meadow's set."""
        return self.stages[landscape].scenery if landscape in self.stages else landscape

    def backdrop(self, surface: pygame.Surface, landscape: str = "meadow") -> None:
        super().backdrop(surface, landscape)
        if min(surface.get_size()) > 0:
            surface.blit(_set(self._stage(landscape), surface.get_size(), self.mirror), (0, 0))

    def pictures(self, surface: pygame.Surface) -> Iterator[object]:
        for stage in self.stages.values():
            yield (ready := landscape(stage.scenery, surface.get_size(), self.mirror))
            yield from ready.pack(surface)
            yield _set(stage, surface.get_size(), self.mirror)

    def _stage(self, landscape: str) -> Stage:
        return self.stages.get(landscape, self.stages["meadow"])
