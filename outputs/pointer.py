"""The desktop's own pointer."""

import math
import socket
import time
from collections.abc import Iterable, Mapping

from outputs import base
from outputs.keyboard import pynput
from streams.model import StreamSpec
from streams.vocabulary import Command, Move, Press, RightClick

ARRIVE_SECONDS = 0.2


def desktop_pointers(live: Iterable[StreamSpec]) -> set[str]:
    """The names of the streams that report this desktop's own pointer."""
    return {spec.name for spec in live if spec.meta.get("source") == "pointer" and spec.host == socket.gethostname()}


class Pointer(base.Output):
    """Follows the stick and clicks on `shoot`. In radar mode the clicks work the radar, which picks the place."""

    hazardous = False
    desktop = True
    points = True
    _left_out: frozenset[str] = frozenset()

    def leave_out(self, live: Iterable[StreamSpec], streams: Mapping[str, str]) -> None:
        """Skip the sources that read this desktop's own pointer. `streams` gives each source's stream by its key.

        Their motion and clicks have happened already. Repeated, they would be read again, without end on X11.
        """
        own = desktop_pointers(live)
        self._left_out = frozenset(key for key, stream in streams.items() if stream in own)

    def open(self) -> None:
        mouse = pynput("mouse")
        self._mouse, self._buttons = mouse.Controller(), mouse.Button
        self._radar = True  # no bare click until the mode is known
        self._left_over = (0.0, 0.0)  # parts of a pixel, which add up at low speeds

    def handle(self, message: base.Message) -> None:
        match message:
            case Move(parser=key) | Press(parser=key) | RightClick(parser=key) if key in self._left_out:
                pass
            case base.Mode(radar):
                self._radar = radar
            case Move(_, dx, dy):
                dx, dy = dx + self._left_over[0], dy + self._left_over[1]
                self._left_over = dx - int(dx), dy - int(dy)
                if (int(dx) or int(dy)) and (place := self._mouse.position):  # none on a locked Windows desktop
                    x, y = place
                    self._mouse.position = x + int(dx), y + int(dy)
                    self.record(f"move {int(dx)} {int(dy)}")
            case base.ClickAt(x, y):
                self._go_to(x, y)
                self._mouse.click(self._buttons.left)
                self.record(f"click {x} {y}")
            case Press(command=Command.SHOOT) if not self._radar:
                self._mouse.click(self._buttons.left)
                self.record("click")
            case RightClick() if not self._radar:
                self._mouse.click(self._buttons.right)
                self.record("right click")

    def _go_to(self, x: int, y: int) -> None:
        """On macOS a move is only queued, and a click lands wherever the pointer still is."""
        self._mouse.position = x, y
        deadline = time.monotonic() + ARRIVE_SECONDS
        while math.dist(self._mouse.position or (x, y), (x, y)) > 2 and time.monotonic() < deadline:
            time.sleep(0.005)
