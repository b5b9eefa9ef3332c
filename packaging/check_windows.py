"""Builds the Windows installer and tries it under Wine. docs/building.md says what that shows, and what it cannot."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import tools
import trial
from windows import downloads, installer, runtime, scenes, suite, wine
from windows.installed import Installed

RESULTS = tools.ROOT / "build" / "windows"
BEFORE = (scenes.install, scenes.store_data)
UPGRADES = (scenes.refuse_while_open, scenes.survive_power_cut, scenes.survive_bad_upgrade, scenes.upgrade)
ICONS = (scenes.game_icon, scenes.therapist_icon, scenes.launcher, scenes.network_icon, scenes.tell_failure)


def arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    trial_pythons = " or ".join(downloads.TRIAL_PYTHONS)
    parser.add_argument("--python", default="3.13", help=f"a Windows Python, or {trial_pythons} to download one")
    trial.offer_clip(parser)
    parser.add_argument("--no-tests", action="store_true", help="leave out the test suite, which takes longest")
    parser.add_argument("--quick", action="store_true", help="pack the installer faster and larger")
    return parser.parse_args()


def build(python: Path, scratch: Path, quick: bool) -> scenes.Installers:
    """With the very command that builds a release."""
    words = [sys.executable, Path(__file__).with_name("build_windows.py"), python, *["--quick"] * quick]
    built = subprocess.run([*words, "--out", RESULTS, "--keep", scratch / "payload"], stdout=subprocess.PIPE, text=True)
    if built.returncode:
        sys.exit(1)
    real = Path(built.stdout.splitlines()[-1])
    print(f"ok      build: {real.name}, {real.stat().st_size / 1e6:.0f} MB", flush=True)
    return scenes.pack_others(real, real.name.split("-")[1], scratch / "payload", scratch)


def act(scene: Callable[[Installed, scenes.Installers], str], home: Installed, installers: scenes.Installers) -> None:
    """Each scene builds on the one before, so a failure ends the check."""
    name = scene.__name__.replace("_", " ")
    try:
        print(f"ok      {name}: {scene(home, installers)}", flush=True)
    except (trial.Failure, subprocess.TimeoutExpired) as error:
        home.photograph("failure")
        for log in home.data.glob("logs/wingbeat.log"):
            shutil.copy(log, RESULTS)
        sys.exit(f"FAILED  {name}: {error}. The screen and the log are in {RESULTS}.")


def try_commands(home: Installed, clip: Path | None) -> bool:
    """The demo, the games, the camera and the pages, with a data folder of their own."""
    (folder := home.wine.user / "trial").mkdir()
    start = partial(home.start, folder=folder, WINGBEAT_HOME=home.wine.path(folder / "home"))
    return trial.try_all("installed", start, folder, clip)


def main() -> None:
    """Exit 0 only if every check passed."""
    given = arguments()
    tools.need_programs({**wine.PROGRAMS, **installer.PROGRAMS, "chromium": "chromium"})
    tools.enter()
    os.environ.setdefault("WINGBEAT_MODELS", str(suite.FOLDERS["WINGBEAT_MODELS"]))  # the build gets them for the tests
    shutil.rmtree(RESULTS, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix="wingbeat-") as name:
        scratch = Path(name)
        chosen = downloads.trial_python(given.python) if given.python in downloads.TRIAL_PYTHONS else Path(given.python)
        python = runtime.find(chosen, scratch / "python")
        installers = build(python, scratch, given.quick)
        if not given.no_tests:
            suite.prepare(python)
        with wine.running(scratch / "wine") as windows:
            home = Installed(windows, RESULTS)
            for scene in (*BEFORE, *UPGRADES, *ICONS):
                act(scene, home, installers)
            passed = try_commands(home, given.clip)
            act(scenes.uninstall, home, installers)
            if not given.no_tests:
                suite.run(windows, python)
    sys.exit(0 if passed else "Some checks failed; see above.")


if __name__ == "__main__":
    main()
