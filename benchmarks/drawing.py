"""Time to draw the world into memory while a round is played: the first frame, and those after it."""

import argparse
import time

import numpy as np
import pygame

from game.contract import game_named
from game.rules.level import load_level
from game.rules.player import play_step
from tests.support import isolate_lsl


def main() -> None:
    isolate_lsl()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("levels", nargs="*", default=["meadow", "long-beach", "twin-summits"])
    parser.add_argument("--place", default="", help="a place of the journey, in place of each level's landscape")
    arguments = parser.parse_args()
    levels = [load_level(name) for name in arguments.levels]
    for size in ((1280, 720), (1920, 1080)):
        for level in levels:
            game = game_named(level.game)
            surface, scene, round = pygame.Surface(size, 0, 32), game.view(), game.rules(level, 1, seconds=30)
            round.setting = arguments.place
            times, player = [], game.player(0.8)
            while not round.over:
                play_step(round, player)
                start = time.perf_counter()
                scene.update(1 / 60, round, round.drain().effects)
                scene.draw(surface, round)
                times.append(1000 * (time.perf_counter() - start))
            median, high = np.percentile(times[1:], (50, 99))
            print(
                f"{size[0]}x{size[1]} {round.landscape:9} first {times[0]:.0f} ms, then median {median:.2f} ms, "
                f"99th percentile {high:.2f} ms ({len(times)} frames)"
            )


if __name__ == "__main__":
    main()
