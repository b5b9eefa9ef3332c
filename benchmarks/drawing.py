"""Time to draw the world into memory while a round is played: the first frame, and those after it."""

import time

import numpy as np
import pygame

from game.rules.level import load_level
from game.rules.round import Round
from game.view.scene import Scene
from tests.support import isolate_lsl


def main() -> None:
    isolate_lsl()
    for size in ((1280, 720), (1920, 1080)):
        for name in ("meadow", "long-beach", "twin-summits"):
            surface, scene, round = pygame.Surface(size, 0, 32), Scene(), Round(load_level(name), 1, seconds=30)
            times = []
            while not round.over:
                round.step()
                if round.wanted and round.tick % 50 == 0:
                    round.press(round.wanted)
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
