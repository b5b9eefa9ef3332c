"""Success and repetitions of four model patients in a first 20-minute session, over many seeds."""

import argparse
from statistics import mean

from game.rules.level import DEFAULT_LEVEL, load_level
from tests.game.rules.patients import PATIENTS, session, settled
from tests.support import isolate_lsl


def main() -> None:
    isolate_lsl()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=25)
    parser.add_argument("--level", default=DEFAULT_LEVEL)
    arguments = parser.parse_args()
    level = load_level(arguments.level)
    print(f"{level.name}, {arguments.seeds} seeds; success is that of rounds 3 to 8")
    for name, patient in PATIENTS.items():
        success, repetitions = [], []
        for seed in range(arguments.seeds):
            rounds = session(level, patient, seed)
            success.append(settled(rounds))
            repetitions.append(sum(round.repetitions for round in rounds))
        print(
            f"{name:8} success {mean(success):.1%} ({min(success):.1%} to {max(success):.1%}), "
            f"{sum(0.7 <= share <= 0.8 for share in success)} seeds within 70-80%; "
            f"repetitions {mean(repetitions):.0f} (least {min(repetitions)})"
        )


if __name__ == "__main__":
    main()
