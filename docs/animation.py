"""Makes the README's animation of the five games:  python -m docs.animation

Each game's simulated player plays its real rules on the real screen, on a simulated clock. No window opens.
Packing the frames takes about two minutes.
"""

import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

import pygame
from PIL import Image

from game.app.gauge import Reach
from game.app.round_screen import RoundScreen
from game.app.window import App
from game.contract import game_named
from game.rules.base import RATE
from game.rules.level import load_level
from game.rules.player import carry_out
from game.view import text
from game.view.palette import GOLD, INK, PAPER
from streams.fingers import FINGERS
from tests.support import ROOT, isolate_lsl

OUT = ROOT / "docs" / "images" / "play.webp"
MOST_BYTES = 2_000_000
PICTURE, CAPTION_HEIGHT = (640, 360), 32
FRAME_MS = 40
QUALITY, EFFORT = 40, 6  # WebP's, of 100 and of 6
MOVEMENT_SECONDS = 0.7
SEED = 1


@dataclass(frozen=True)
class Clip:
    """`seconds` of a level's round, from `start` seconds on."""

    level: str
    caption: str
    start: float
    seconds: float


CLIPS = (
    Clip("meadow", "Flight: start a movement", 14.6, 2.8),
    Clip("sunset-swell", "Glide: control its size", 16, 2.4),
    Clip("nest", "Carry: hold, then let go", 19.2, 3),
    Clip("dawn-chorus", "Song: one finger at a time", 12.6, 2.6),
    Clip("berries", "Reach: to every side", 14, 2.8),
)


def round_screen(app: App, clip: Clip) -> RoundScreen:
    """A round that has just begun, with its simulated player at the controls."""
    level = load_level(clip.level)
    game = game_named(level.game)
    player, played = game.player(MOVEMENT_SECONDS), game.rules(level, SEED, seconds=60)
    if game.reads_fingers:  # a hand at rest, or the game would ask for keys
        played.exert(dict.fromkeys(FINGERS, 0.0))
    screen = RoundScreen(played, Reach(), observer=lambda round: carry_out(round, player.act(round)))
    screen.app = app
    screen.enter()
    return screen


def filmed(app: App, clip: Clip) -> Iterator[Image.Image]:
    """The clip's frames."""
    screen, step = round_screen(app, clip), 1 / RATE
    while screen.round.time < clip.start:
        screen.update(step)
        app.surface.set_clip((0, 0, 0, 0))  # the view follows the round, and nothing need be drawn yet
        screen.backdrop(step)
    app.surface.set_clip(None)
    for _ in range(round(clip.seconds * 1000 / FRAME_MS)):
        for _ in range(2):  # the player acts about once a step
            screen.update(FRAME_MS / 2000)
        screen.backdrop(FRAME_MS / 1000)
        screen.draw(app.canvas)
        yield captioned(app.surface, clip.caption)


def captioned(window: pygame.Surface, caption: str) -> Image.Image:
    """The window made small, over a line that names the game and says who plays."""
    width, height = PICTURE
    frame, middle = pygame.Surface((width, height + CAPTION_HEIGHT)), height + CAPTION_HEIGHT // 2
    frame.fill(INK)
    frame.blit(pygame.transform.smoothscale(window, PICTURE))
    name, player = text.label(caption, 19, PAPER), text.label("Simulated player", 15, GOLD)
    frame.blit(name, name.get_rect(midleft=(12, middle)))
    frame.blit(player, player.get_rect(midright=(width - 12, middle)))
    return Image.frombytes("RGB", frame.get_size(), pygame.image.tobytes(frame, "RGB"))


def film() -> list[Image.Image]:
    """The frames of all clips."""
    isolate_lsl()
    from wingbeat.live.session import Session
    from wingbeat.playing.host import SessionHost

    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(WINGBEAT_HOME=scratch, SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy")
        with Session(None, simulated=True) as session, closing(App(SessionHost(session), threading.Event())) as app:
            return [frame for clip in CLIPS for frame in filmed(app, clip)]


def main() -> None:
    """Write the animation, and fail if it is too large for a README."""
    first, *others = film()
    first.save(OUT, save_all=True, append_images=others, duration=FRAME_MS, quality=QUALITY, method=EFFORT, kmax=0)
    size = OUT.stat().st_size
    print(f"{OUT}: {len(others) + 1} frames, {size:,} bytes")
    if size > MOST_BYTES:
        sys.exit(f"That is more than {MOST_BYTES:,} bytes. Shorten a clip, or lower QUALITY.")


if __name__ == "__main__":
    main()
