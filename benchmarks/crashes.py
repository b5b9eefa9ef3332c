"""Kills the game, a driver and the recorder of a real `wingbeat play` at random moments, and fills a real disk.

After each, the recording must open in pyxdf and reach to the moment of the fault, and it must be whole after the
next start. Exits 1 otherwise. The full disk is a small tmpfs in a mount namespace of its own (Linux).
"""

import argparse
import logging
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import pyxdf

from input.simulated import cued_runs
from parsers.finger import FingerParser
from recorder.xdf.reader import read_xdf
from recorder.xdf.writer import write_xdf
from streams import lsl
from streams.vocabulary import Command
from tests.support import isolate_lsl, running, until, wingbeat
from wingbeat.profiles.calibration import calibrate
from wingbeat.profiles.profile import Profile

VICTIMS = ("driver", "game", "recorder", "game and recorder")
MOST_MISSING = 0.25


def prepare(folder: Path) -> tuple[Profile, Path]:
    """A calibrated profile, and a recording for `wingbeat replay` to play the driver's part with."""
    run = cued_runs(FingerParser.prompts(None, [Command.UP, Command.DOWN]) * 2)[0]
    profile = Profile.create("Crash test", folder / "profile")
    calibrate(profile, "finger", [run])
    profile.sessions.mkdir(exist_ok=True)
    return profile, write_xdf(folder / "hand.xdf", [run.track])


def gap_at(file: Path, moment: float) -> tuple[float, float]:
    """The seconds without a sample before and after a moment, as pyxdf reads the file; infinite if none follows."""
    streams = pyxdf.load_xdf(file, dejitter_timestamps=False)[0]
    stamps = np.concatenate([stream["time_stamps"] for stream in streams]) - moment
    return float(-stamps[stamps <= 0].max()), float(stamps[stamps > 0].min(initial=np.inf))


def await_flight(game: "subprocess.Popen[str]", file: Path) -> None:
    """Wait until the hand has moved the bird."""
    until(lambda: game.poll() is not None or (file.exists() and read_xdf(file).markers()), 60, "the first marker")
    if game.returncode is not None:
        sys.exit(f"The game ended by itself: {game.communicate()[1]}")


def kill(victim: str, profile: Profile, hand: Path, delay: float) -> bool:
    """One trial."""
    file = profile.new_recording()
    with (
        running("replay", hand) as driver,
        running("play", "--headless", "--profile", profile.folder, "--out", file) as game,
    ):
        await_flight(game, file)
        time.sleep(delay)
        children = psutil.Process(game.pid).children()
        recorder = next(child for child in children if "recorder" in child.cmdline())
        moment = lsl.now()
        for name in victim.split(" and "):
            {"game": game, "driver": driver, "recorder": recorder}[name].kill()
        told = "nobody to tell"
        if victim == "driver":
            until(lambda: any(t > moment and e["event"] == "pause" for t, e in read_xdf(file).events()), 10, "a pause")
            told = "the game paused"
        elif victim == "recorder":
            until(lambda: any(t > moment for t, _ in read_xdf(file).markers()), 30, "the next recorder")
        game.terminate()
        said = game.communicate()[1]
        psutil.wait_procs(children, 15)
    good = "Traceback" not in said and (game.returncode == 0 or "game" in victim)
    if victim == "recorder":
        told = next((line for line in said.splitlines() if "Saving stopped" in line), "")
    missing, after = gap_at(file, moment)
    if victim == "recorder":
        print(f"recorder killed: the next one records after {after:.1f} s")
    closed_by = "itself"
    if not read_xdf(file).complete:
        closed_by = "the next start"
        wingbeat("play", "--headless", "--profile", profile.folder, "--seconds", 1, "--out", profile.new_recording())
    whole = read_xdf(file).complete
    print(f"{victim} killed: {missing:.2f} s missing; closed by {closed_by}: {whole}; told: {told}")
    return good and whole and bool(told) and missing <= MOST_MISSING


def fill(folder: Path) -> bool:
    """The trial on a full disk, within its mount namespace."""
    profile, hand = prepare(folder)
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=256k", "tmpfs", profile.sessions], check=True)
    try:
        file, ballast = profile.new_recording(), profile.sessions / "ballast"
        with running("replay", hand), running("play", "--headless", "--profile", profile.folder, "--out", file) as game:
            await_flight(game, file)
            with ballast.open("wb", buffering=0) as filler:
                moment = lsl.now()
                filler.write(bytes(1 << 20))
            time.sleep(3)
            game.terminate()
            said = game.communicate()[1]
        missing, was_whole = gap_at(file, moment)[0], read_xdf(file).complete
        ballast.unlink()
        wingbeat("play", "--headless", "--profile", profile.folder, "--seconds", 1)
        whole, told = read_xdf(file).complete, next((line for line in said.splitlines() if "space" in line), "")
    finally:
        subprocess.run(["umount", "--lazy", profile.sessions], check=True)
    closed_by = "itself" if was_whole else "the next start"
    print(f"disk filled: {missing:.2f} s missing; closed by {closed_by}: {whole}; told: {told}")
    return whole and bool(told) and "Traceback" not in said and missing <= MOST_MISSING


def main() -> None:
    """Run the trials."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=1, help="how often each victim is killed")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--fill", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    isolate_lsl()
    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)
    with tempfile.TemporaryDirectory() as name:
        os.environ["WINGBEAT_HOME"] = name
        if options.fill:
            sys.exit(0 if fill(Path(name)) else 1)
        (profile, hand), chance = prepare(Path(name)), random.Random(options.seed)
        good = [kill(victim, profile, hand, chance.uniform(0, 1.5)) for victim in VICTIMS * options.rounds]
    if sys.platform == "linux":
        words = [
            "unshare",
            "--user",
            "--map-root-user",
            "--mount",
            sys.executable,
            "-m",
            "benchmarks.crashes",
            "--fill",
        ]
        good.append(subprocess.run(words, check=False).returncode == 0)
    sys.exit(0 if all(good) else 1)


if __name__ == "__main__":
    main()
