"""What one parser saw in a recording: its efforts, thresholds and presses over time."""

from bisect import bisect_right
from dataclasses import dataclass, field

import numpy as np

from parsers.mapping import Mapping
from streams.model import Floats, Track
from streams.traits import Traits
from streams.vocabulary import Command, Press


@dataclass(eq=False)
class Trace:
    """One mapping for as long as it was in use. `efforts` is (len(times), commands), NaN without signal."""

    mapping: Mapping
    kind: str
    continuous: bool
    sparse: bool
    track: Track
    times: Floats = field(default_factory=lambda: np.zeros(0))
    efforts: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    presses: list[Press] = field(default_factory=list)
    thresholds: list[tuple[float, dict[Command, float]]] = field(default_factory=list)  # from each time on
    traits: Traits | None = None  # read them with `traits_of`

    @property
    def commands(self) -> tuple[Command, ...]:
        """The parser's own commands, in the order of the columns of `efforts`."""
        return self.mapping.calibration.commands

    def key_of(self, command: Command) -> Command:
        """The key that a command of the parser presses."""
        return self.mapping.keys.get(command, command)

    def threshold(self, command: Command, time: float) -> float:
        """The threshold in force at a time."""
        index = bisect_right(self.thresholds, time, key=lambda change: change[0])
        return self.thresholds[max(index - 1, 0)][1][command]

    def own_command(self, key: Command, time: float) -> Command:
        """The parser's command behind a key press. Of two that press one key, the one with more effort at the time."""
        fitting = [command for command in self.commands if self.key_of(command) == key]
        if len(fitting) < 2 or not len(self.times):
            return fitting[0] if fitting else key
        row = min(int(np.searchsorted(self.times, time)), len(self.times) - 1)
        efforts = np.nan_to_num(self.efforts[row])
        return max(fitting, key=lambda command: efforts[self.commands.index(command)])
