"""Tells doing what was asked from luck, and gives the stars for it."""

import math
from dataclasses import dataclass

LUCK = 0.005  # the chance at which a result is no longer put down to luck
FLAWLESS = 5  # movements without a stray one that need no further proof; a slow hand makes few in a round
PURPOSE = (0.35, 0.65)  # for the second and the third star
ANSWERED = (0.3, 0.6)
FEWEST_TARGETS = 4


@dataclass
class LuckTally:
    """Movements, and how many of them a player who ignores the screen would have got right."""

    made: int = 0
    right: int = 0
    lucky: float = 0.0

    def add(self, right: bool, chance: float) -> None:
        """One movement, with the chance that any movement would have been right at that moment."""
        self.made += 1
        self.right += right
        self.lucky += chance

    def purpose(self, least_chance: float, thorough: bool) -> float:
        """0 for a result that luck explains, up to 1 if every movement was right (Cohen's kappa).

        `thorough` says that nearly every target was answered.
        """
        if thorough and self.right == self.made >= FLAWLESS:
            return 1.0
        chance = max(self.lucky / max(self.made, 1), least_chance)
        if not 0 < chance < 1 or _by_luck(self.right, self.made, chance) > LUCK:
            return 0.0
        return (self.right / self.made - chance) / (1 - chance)


def _by_luck(right: int, made: int, chance: float) -> float:
    """The binomial chance of this many right, or more. Logarithms keep an hour's presses within a float."""

    def exactly(count: int) -> float:
        ways = math.lgamma(made + 1) - math.lgamma(count + 1) - math.lgamma(made - count + 1)
        return math.exp(ways + count * math.log(chance) + (made - count) * math.log(1 - chance))

    return sum(map(exactly, range(right, made + 1)))


class Credit:
    """What a round's stars rest on. Each way of playing has a tally, and the best counts, so a try never costs."""

    def __init__(self) -> None:
        self.presses, self.presses_and_tries, self.steering = LuckTally(), LuckTally(), LuckTally()
        self._steps, self._chances = 0, 0.0

    def step(self, chance: float) -> None:
        """One step, in which any press would have been right with this chance."""
        self._steps += 1
        self._chances += chance

    def stars(self, answered: int, targets: int, complete: bool) -> int:
        """One for taking part; two and three for answering targets, on purpose. A miss costs none."""
        share = answered / max(targets, FEWEST_TARGETS)
        thorough, any_time = share >= 0.9, self._chances / max(self._steps, 1)
        purpose = max(
            self.presses.purpose(any_time, thorough),
            self.presses_and_tries.purpose(any_time, thorough),
            self.steering.purpose(0.0, thorough),
        )
        second, third = (purpose >= needed and share >= least for needed, least in zip(PURPOSE, ANSWERED, strict=True))
        return 1 + second + (third and complete)
