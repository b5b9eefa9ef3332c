"""The desktop's own pointer."""

from outputs import base
from outputs.keyboard import pynput
from streams.vocabulary import Command, Move, Press, RightClick


class Pointer(base.Output):
    """Follows the stick and clicks on `shoot`. In radar mode the clicks work the radar, which picks the place."""

    desktop = True

    def open(self) -> None:
        mouse = pynput("mouse")
        self._mouse, self._buttons = mouse.Controller(), mouse.Button
        self._radar = True  # no bare click until the mode is known
        self._left_over = (0.0, 0.0)  # parts of a pixel, which add up at low speeds

    def handle(self, message: base.Message) -> None:
        match message:
            case base.Mode(radar):
                self._radar = radar
            case Move(_, dx, dy):
                dx, dy = dx + self._left_over[0], dy + self._left_over[1]
                self._left_over = dx - int(dx), dy - int(dy)
                if int(dx) or int(dy):
                    x, y = self._mouse.position
                    self._mouse.position = x + int(dx), y + int(dy)
                    self.record(f"move {int(dx)} {int(dy)}")
            case base.ClickAt(x, y):
                self._mouse.position = x, y
                self._mouse.click(self._buttons.left)
                self.record(f"click {x} {y}")
            case Press(command=Command.SHOOT) if not self._radar:
                self._mouse.click(self._buttons.left)
                self.record("click")
            case RightClick() if not self._radar:
                self._mouse.click(self._buttons.right)
                self.record("right click")
