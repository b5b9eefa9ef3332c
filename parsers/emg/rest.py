"""Following the resting activity of the muscles, which changes with posture and stays raised after an effort."""

import math
from collections import deque

import numpy as np

from parsers.emg.features import Raw
from parsers.emg.model import GestureModel
from streams.model import Floats

BLOCK_WINDOWS = 20  # half a second
BLOCKS = 4
ALIKE = 0.15  # in log amplitude: blocks this near to the quietest are rest too
HIGHEST = math.log(5)  # times the calibrated rest; more than that is a gesture, however long it lasts
SAGGED = math.log(0.7)  # of a gesture's peak
ANOTHER = math.log(2)  # a channel that rises by this much within a block begins another gesture
SAG_BLOCKS = 12  # how long a gesture that has sagged is kept out of rest
HOLD_BLOCKS = 16  # and one that has not


class EmgRestFollower:
    """Rest is the quietest part of the last two seconds. It does not rise into a gesture that is being held."""

    def __init__(self, model: GestureModel, repeats: bool) -> None:
        rest, channels = model.rest, model.signal.channels
        self.rest, self._latest, self._channels = rest, rest, channels
        self._highest = self.level(rest) + HIGHEST
        self._blocks: deque[Floats] = deque(maxlen=BLOCKS)
        self._patterns: list[Floats] = []
        self._active, self._held, self._peak = 0, 0, -math.inf
        # A faint gesture is no larger than a change of posture. To wait for its end would hide the next one.
        patience = 1.0 if repeats else 1 - model.faintness
        self._hold_blocks = math.inf if repeats else HOLD_BLOCKS * patience
        # Without patterns to go by, a gesture that has sagged is most likely over, and has left rest raised.
        self._sag_blocks = SAG_BLOCKS * patience if isinstance(model.signal, Raw) and channels > 2 else 0

    @property
    def room(self) -> int:
        """How many more patterns fill the present block."""
        return BLOCK_WINDOWS - len(self._patterns)

    def level(self, pattern: Floats) -> float:
        """The mean log amplitude."""
        return float(pattern[-self._channels :].mean())

    def add(self, patterns: Floats, active: int) -> bool:
        """Take at most `room` patterns, of which `active` were a gesture. Returns whether `rest` has changed."""
        self._patterns.extend(patterns)
        self._active += active
        if self.room:
            return False
        block, active = np.mean(self._patterns, axis=0), self._active
        self._patterns, self._active = [], 0
        if self._is_gesture(block, active):
            return False
        if not self._blocks:
            self._blocks.append(self.rest)  # a recording may begin with the end of a gesture
        self._blocks.append(block)
        levels = np.array([self.level(one) for one in self._blocks])
        self.rest = np.array(self._blocks)[levels <= levels.min() + ALIKE].mean(axis=0)
        return True

    def _is_gesture(self, block: Floats, active: int) -> bool:
        level = self.level(block)
        self._peak = max(self._peak, level) if active else -math.inf
        if (block - self._latest)[-self._channels :].max() > ANOTHER:
            self._held, self._peak = 0, level
        self._held, self._latest = self._held + 1 if active > BLOCK_WINDOWS / 2 else 0, block
        patience = self._hold_blocks if level > self._peak + SAGGED else self._sag_blocks
        return level > self._highest or 0 < self._held <= patience
