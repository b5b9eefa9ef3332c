"""Installs Wingbeat each way that users do, outside the checkout, and tries every part from there (trial.py).

python3 packaging/check_installs.py [wheel] [git] [frozen] [--clip VIDEO]

Needs the network and some minutes. `git` and `frozen` take the last commit. The video shows finger taps; by default it
is the one in WINGBEAT_DATA. No compiler is offered to pip, as a patient's computer has none.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import trial
from windows.wine import screen

ROOT = Path(__file__).resolve().parent.parent
WAYS = ("wheel", "git", "frozen")
NOT_PASSED_ON = ("PYTHONPATH", "WINGBEAT_MODELS", "DISPLAY")


def environment(folder: Path) -> dict[str, str]:
    """Loopback-only LSL, a data folder of its own, no compiler, and no way back to the checkout's code."""
    own = {"WINGBEAT_HOME": str(folder / "home"), "LSLAPICFG": str(ROOT / "streams" / "lsl_local.cfg")}
    own |= {"CC": "false", "WINGBEAT_DETECT": "none"}  # a check must not touch this computer's devices or services
    return {name: value for name, value in os.environ.items() if name not in NOT_PASSED_ON} | own


def run(*words: object, folder: Path, **variables: str) -> str:
    """Run a step of the installation; stop if it fails."""
    return subprocess.check_output([*map(str, words)], cwd=folder, env=environment(folder) | variables, text=True)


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
    models = {"WINGBEAT_MODELS": str(folder / "environment" / "models")}
    run(programs / "wingbeat", "models", folder=folder, **models)
    run(programs / "pyinstaller", "--log-level", "ERROR", "source/packaging/wingbeat.spec", folder=folder, **models)
    for used in ("environment", "source"):  # so that the build cannot lean on them
        (folder / used).rename(folder / f"{used} gone")
    return folder / "dist" / "Wingbeat" / "Wingbeat"


def types_keys(way: str, start: trial.Start) -> bool:
    """On Linux, whether a keystroke arrives. It is sent by the pynput that the wheel carries."""
    if sys.platform != "linux" or not shutil.which("Xvfb"):
        print("Keystrokes are not tried. That needs Linux with Xvfb.", file=sys.stderr)
        return True
    with screen() as display:
        told = trial.run(start, "doctor", DISPLAY=display, XDG_SESSION_TYPE="x11")
    line = next(line for line in told.splitlines() if " keystrokes: " in line)
    verdict, _, words = line.partition(" ")
    print(f"{'ok' if verdict == 'ok' else 'FAILED':<8}{way}, {words.strip()}", flush=True)
    return verdict == "ok"


def check(way: str, clip: Path | None = None) -> bool:
    """Install this way, and try it. True if all worked."""
    with tempfile.TemporaryDirectory(prefix="wingbeat é ") as scratch:
        folder = Path(scratch)
        program = install(way, folder)
        # A build must carry the camera's models, so a pip that it finds on the PATH gets no index.
        usual = environment(folder) | ({"PIP_NO_INDEX": "1"} if way == "frozen" else {})

        def start(*words: str, **variables: str) -> "subprocess.Popen[bytes]":
            return subprocess.Popen(
                [program, *words], cwd=folder, env=usual | variables, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE
            )

        return all([trial.try_all(way, start, folder, clip), types_keys(way, start)])


def main() -> int:
    """Check the chosen ways, or all."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ways", nargs="*", metavar="WAY", help=", ".join(WAYS))
    trial.offer_clip(parser)
    chosen = parser.parse_args()
    if set(chosen.ways) - set(WAYS):
        parser.error(f"Choose from {', '.join(WAYS)}.")
    passed = [check(way, chosen.clip) for way in chosen.ways or WAYS]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
