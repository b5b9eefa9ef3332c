"""A person with one switch, who knows nothing but what the screen shows."""

import numpy as np

from game.view.palette import ACCENT, GOLD, INK


def where(pixels, colour):
    return (pixels == tuple(colour)[:3]).all(axis=2)


class Watcher:
    """`look(x, y, width, height)` gives the screen's RGB pixels, indexed by x and then y."""

    def __init__(self, size, look):
        self.size, self.look, self.target, self.awaited = size, look, None, INK

    def wants_click(self):
        """True when the line crosses the middle of the filled target, and next when the ring surrounds it."""
        if self.target is None:
            filled = np.argwhere(where(self.look(0, 0, *self.size)[::3, ::3], ACCENT))
            if not len(filled):
                return False
            self.target = ((filled.min(axis=0) + filled.max(axis=0)) * 3 // 2).tolist()
        seen = where(self.look(self.target[0] - 18, self.target[1] - 18, 36, 36), self.awaited)
        if not (seen[11:25, 11:25].any() if self.awaited == INK else seen.reshape(2, 18, 2, 18).any(axis=(1, 3)).all()):
            return False
        self.target, self.awaited = (self.target, GOLD) if self.awaited == INK else (None, INK)
        return True
