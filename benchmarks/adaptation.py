"""Success and repetitions of model patients in a first 20-minute session of each game, over many seeds."""

import argparse
from statistics import mean

from game.rules.level import load_level
from streams.games import GAMES
from tests.game.rules.patients import PATIENTS, first_level, session, settled
from tests.support import isolate_lsl


def measure(level_name: str, seeds: int) -> None:
    """Print a line for each patient."""
    level = load_level(level_name)
    print(f"{level.game}, level {level.name}, {seeds} seeds; success is that of rounds 3 to 8")
    for name, patient in PATIENTS.items():
        success, repetitions = [], []
        for seed in range(seeds):
            rounds = session(level, patient, seed)
            success.append(settled(rounds))
            repetitions.append(sum(round.repetitions for round in rounds))
        print(
            f"{name:8} success {mean(success):.1%} ({min(success):.1%} to {max(success):.1%}), "
            f"{sum(0.7 <= share <= 0.8 for share in success)} seeds within 70-80%; "
            f"repetitions {mean(repetitions):.0f} (least {min(repetitions)})"
        )


def main() -> None:
    isolate_lsl()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=25)
    parser.add_argument("--level", nargs="*", help="the first level of each game if left out")
    arguments = parser.parse_args()
    for level in arguments.level or map(first_level, GAMES.names()):
        measure(level, arguments.seeds)


if __name__ == "__main__":
    main()
