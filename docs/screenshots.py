"""Makes the README's pictures from a real first start under Xvfb:  python -m docs.screenshots"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pygame

from tests.support import ROOT, isolate_lsl

KEPT = {"what-do-you-want-to-exercise": "movements", "guide-down": "calibration", "hello-player-1": "home"}


def main() -> None:
    """A simulated hand plays; the therapist's picture is the report of that session."""
    isolate_lsl()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(WINGBEAT_HOME=scratch, WINGBEAT_DETECT="none", SDL_AUDIODRIVER="dummy")
        robot = [sys.executable, "-m", "tests.game.app.robot", "sensor", scratch]
        subprocess.run(["xvfb-run", "-a", "-s", "-screen 0 1280x720x24", *robot], cwd=ROOT, check=True)
        keep(Path(scratch))


def keep(folder: Path) -> None:
    """Store the chosen pictures of the first start in this folder, and one of its report."""
    session = next(folder.glob("profiles/*/sessions/*.xdf"))
    subprocess.run([sys.executable, "-m", "wingbeat", "report", session, "--out", folder / "page.html"], check=True)
    photograph(folder / "page.html", folder / "report.png")
    for made, name in (KEPT | {"report": "report"}).items():
        picture = pygame.transform.smoothscale(pygame.image.load(folder / f"{made}.png"), (800, 450))
        pygame.image.save(picture, ROOT / "docs" / "images" / f"{name}.png")


def photograph(page: Path, out: Path) -> None:
    """The top of a page in Chromium."""
    from shutil import which

    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=which("chromium")).new_page()
        tab.set_viewport_size({"width": 1600, "height": 900})
        tab.goto(page.as_uri())
        tab.wait_for_selector("body[data-ready]")
        tab.screenshot(path=out)


if __name__ == "__main__":
    main()
