"""The four pointer modes within the game's own window."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import pygame

from game.pointer.radar import Point, Radar, RadarSettings
from game.view.palette import GOLD, INK, PAPER
from streams.vocabulary import Action, Command, Move, Press

ARROW = ((0, 0), (0, 44), (11, 34), (19, 52), (28, 48), (20, 31), (34, 31))


class MenuPointer:
    """Turns actions into clicks at places. Fusion has already chosen whose clicks and motion arrive."""

    def __init__(
        self,
        size: tuple[int, int],
        pointer_keys: Collection[str],
        delays: Mapping[str, float],
        settings: RadarSettings | None = None,
    ) -> None:
        """`pointer_keys` are the sources with a stick; `delays` are each source's click delay in seconds."""
        self.radar = Radar(size, settings or RadarSettings())
        self.scanning = not pointer_keys
        self.position: Point = (size[0] / 2, size[1] / 2)
        self._delays = delays
        self.is_desktops: Callable[[], bool] = bool  # whether the stick is the desktop's own pointer too
        self._following = False

    def follow(self, place: tuple[int, int]) -> None:
        """The desktop's pointer has moved here. If it is the stick, there must not be two pointers that drift apart."""
        self._following = self.is_desktops()
        if self._following and not self.scanning:
            self.position = place

    def resize(self, size: tuple[int, int]) -> None:
        """Follow the window."""
        if size != (old := self.radar.size):
            self.position = (self.position[0] * size[0] / old[0], self.position[1] * size[1] / old[1])
            self.radar.size = size
            self.restart()

    def restart(self) -> None:
        """Forget a half-made radar click, as on a new screen."""
        self.radar.restart()

    def notice(self, event: Mapping[str, Any]) -> None:
        """Follow a `mode` event."""
        if event.get("event") == "mode" and (scanning := event.get("movement") != "pointer") != self.scanning:
            self.scanning = scanning
            self.restart()

    def handle(self, action: Action) -> tuple[int, int] | None:
        """The place to click, if this action completes a click."""
        if isinstance(action, Move) and not (self.scanning or self._following):
            (x, y), (width, height) = self.position, self.radar.size
            self.position = (min(max(x + action.dx, 0), width - 1), min(max(y + action.dy, 0), height - 1))
        if not isinstance(action, Press) or action.command != Command.SHOOT:
            return None
        place = self.radar.click(action.time, self._delays.get(action.parser, 0.0)) if self.scanning else self.position
        if place is None:
            return None
        self.position = place
        return round(place[0]), round(place[1])

    def aim(self, now: float) -> tuple[int, int] | None:
        """Where a click would land at this time; None while the radar's line is still turning."""
        x, y = self.position
        if self.scanning:
            if (sweep := self.radar.at(now)).distance is None:
                return None
            x, y = self.radar.point(sweep.angle, sweep.distance)
        return round(x), round(y)

    def draw(self, surface: pygame.Surface, now: float) -> None:
        """Dark on a light rim, so that it shows on any background. `now` is on the actions' clock."""
        if not self.scanning:
            outline = [(self.position[0] + x, self.position[1] + y) for x, y in ARROW]
            pygame.draw.polygon(surface, INK, outline)
            pygame.draw.polygon(surface, PAPER, outline, 3)
            return
        radar, sweep = self.radar, self.radar.at(now)
        centre, edge = radar.point(0, 0), radar.point(sweep.angle, radar.length(sweep.angle) + 8)
        for colour, width in ((PAPER, 10), (INK, 4)):
            pygame.draw.line(surface, colour, centre, edge, width)
            pygame.draw.circle(surface, colour, centre, width + 3)
        if sweep.distance is not None:
            for colour, radius, width in ((INK, 24, 12), (GOLD, 21, 6)):
                pygame.draw.circle(surface, colour, radar.point(sweep.angle, sweep.distance), radius, width)
