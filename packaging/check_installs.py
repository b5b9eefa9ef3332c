"""Installs Wingbeat each way that users do, outside the checkout, and runs the demo from there.

python3 packaging/check_installs.py [wheel] [git] [frozen]

Needs the network and some minutes. `git` and `frozen` take the last commit.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WAYS = ("wheel", "git", "frozen")


def run(*words: object, folder: Path) -> str:
    """Run a program with loopback-only LSL and a data folder of its own; stop if it fails."""
    own = {"WINGBEAT_HOME": str(folder / "home"), "LSLAPICFG": str(ROOT / "streams" / "lsl_local.cfg")}
    return subprocess.check_output([*map(str, words)], cwd=folder, env=os.environ | own, text=True)


def install(way: str, folder: Path) -> Path:
    """The `wingbeat` program of a clean installation."""
    run(sys.executable, "-m", "venv", "environment", folder=folder)
    programs = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    pip = (programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check")
    if way == "wheel":
        run(*pip, "wheel", "--no-deps", ROOT, folder=folder)
        run(*pip, "install", next(folder.glob("wingbeat-*.whl")), folder=folder)
    else:
        run(*pip, "install", f"git+{ROOT.as_uri()}", folder=folder)
    if way != "frozen":
        return programs / "wingbeat"
    run("git", "clone", "--quiet", ROOT, "source", folder=folder)
    run(*pip, "install", "pyinstaller", folder=folder)
    run(programs / "pyinstaller", "--log-level", "ERROR", "source/packaging/wingbeat.spec", folder=folder)
    (folder / "environment").rename(folder / "gone")  # so that the build cannot lean on it
    return folder / "dist" / "Wingbeat" / "Wingbeat"


def check(way: str) -> None:
    """The demo must play, record and report."""
    with tempfile.TemporaryDirectory(prefix="wingbeat é ") as scratch:
        folder = Path(scratch)
        program = install(way, folder)
        run(program, "demo", "--headless", "--seconds", 20, "--out", "s.xdf", folder=folder)
        summary = json.loads(run(program, "report", "s.xdf", "--json", folder=folder))
        if not summary["repetitions"] or not (folder / "s.html").stat().st_size:
            sys.exit(f"{way}: the demo gave no repetition or no report")
        print(f"{way}: {summary['repetitions']} repetitions of {summary['attempts']} attempts, report written")


if __name__ == "__main__":
    if set(sys.argv[1:]) - set(WAYS):
        sys.exit(f"Choose from {', '.join(WAYS)}.")
    for chosen in sys.argv[1:] or WAYS:
        check(chosen)
