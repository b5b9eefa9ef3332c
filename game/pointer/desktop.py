"""The radar over the real desktop.

It is a row of tiny windows that stay on top, because a see-through window needs a compositor and is not portable.
"""

import os

import pygame

from game.pointer.radar import Radar
from game.view.palette import GOLD, INK, PAPER
from streams.errors import WingbeatError

BEADS = 28
BEAD_PIXELS, RING_PIXELS = 10, 26
TITLE = "Wingbeat radar"
HINTS = {
    "SDL_VIDEO_X11_FORCE_OVERRIDE_REDIRECT": "1",  # no frame, no task-bar entry and no focus
    "SDL_WINDOW_NO_ACTIVATION_WHEN_SHOWN": "1",
    "SDL_MAC_BACKGROUND_APP": "1",
    "SDL_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR": "0",
    "SDL_FRAMEBUFFER_ACCELERATION": "0",  # one graphics context for each bead would be absurd
    "SDL_NO_SIGNAL_HANDLERS": "1",
}


class DesktopRadar:
    """Covers the first display. Use it from the main thread only."""

    def __init__(self) -> None:
        for name, value in HINTS.items():
            os.environ.setdefault(name, value)
        try:
            pygame.display.init()
            self.size = pygame.display.get_desktop_sizes()[0]
            self._windows = [
                pygame.Window(TITLE, (side, side), hidden=True, borderless=True, always_on_top=True, utility=True)
                for side in [BEAD_PIXELS] * BEADS + [RING_PIXELS]
            ]
        except pygame.error as error:
            raise WingbeatError(f"The radar cannot be drawn ({error}). Run this in a desktop session.") from error
        self._shown: set[int] = set()

    def show(self, radar: Radar, now: float) -> None:
        """Move the beads to where the radar is now."""
        pygame.event.clear()
        sweep = radar.at(now)
        step = radar.length(sweep.angle) / (BEADS - 1)
        for index, distance in enumerate([*(step * bead for bead in range(BEADS)), sweep.distance]):
            if distance is None:
                self._hide(index)
                continue
            window, (x, y) = self._windows[index], radar.point(sweep.angle, distance)
            window.position = (round(x - window.size[0] / 2), round(y - window.size[1] / 2))
            if index not in self._shown:
                self._shown.add(index)
                window.show()
            surface, ring = window.get_surface(), index == BEADS
            surface.fill(INK if ring else PAPER)
            surface.fill(GOLD if ring else INK, surface.get_rect().inflate((-8, -8) if ring else (-4, -4)))
            window.flip()

    def hide(self) -> None:
        """Take the beads away, so that a click reaches what lies beneath."""
        pygame.event.clear()
        for index in list(self._shown):
            self._hide(index)

    def close(self) -> None:
        """Remove the windows."""
        for window in self._windows:
            window.destroy()
        pygame.display.quit()

    def _hide(self, index: int) -> None:
        if index in self._shown:
            self._shown.remove(index)
            self._windows[index].hide()
