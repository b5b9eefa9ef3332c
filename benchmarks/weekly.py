"""How often the weekly check tells a simulated patient of a longer range, by how much it has truly grown."""

import numpy as np

from tests.support import isolate_lsl

PAIRS = 100
DAY_TO_DAY = 0.05  # standard deviation of a day's strength; each movement varies by 5% besides


def main() -> None:
    """Print a row for each size of movement."""
    isolate_lsl()
    from input.simulated_patient import Impairment
    from streams.weekly import change
    from tests.parsers.weekly_patients import checked

    random, gains = np.random.default_rng(0), (0.0, 0.15, 0.3, 0.5)
    print("| Range | " + " | ".join(f"Grown by {gain:.0%}" for gain in gains) + " |\n" + "|---" * 5 + "|")
    for degrees in (11, 45):
        hand, told = Impairment(rise=1, degrees=degrees, tremor=2), np.zeros(len(gains))
        for _ in range(PAIRS):
            before, *afters = (
                checked(hand, int(random.integers(1 << 30)), strength=(1 + gain) * random.normal(1, DAY_TO_DAY))
                for gain in (0, *gains)
            )
            told += [change(after, before, "range") > 0 for after in afters]
        print(f"| {degrees * 40 / 45:.0f}° | " + " | ".join(f"{count / PAIRS:.0%}" for count in told) + " |")


if __name__ == "__main__":
    main()
