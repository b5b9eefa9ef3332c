"""Sets up an environment of Wingbeat's own in .venv, then runs a command in it. Needs only Python.

python3 run.py demo [FLAGS]   a simulated patient plays
python3 run.py test [ARGS]    the tests; ARGS go to pytest
python3 run.py lint           ruff, mypy and the import directions
python3 run.py COMMAND ...    any other `wingbeat` command; none at all plays
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
LINTERS = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])


def _can_compile() -> bool:
    return bool(shutil.which("cc")) and Path(sysconfig.get_paths()["include"], "Python.h").exists()


def _install(extras: str) -> None:
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if sys.platform == "linux" and not _can_compile():
        # pynput asks for evdev, which is source only; evdev-binary is the same module, built.
        import tomllib

        project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        wanted = project["dependencies"] + (project["optional-dependencies"]["test"] if extras else [])
        others = [name for name in wanted if not name.startswith("pynput")]
        subprocess.run([*pip, *others, "evdev-binary", "python-xlib", "six"], check=True)
        subprocess.run([*pip, "--no-deps", "pynput", "--editable", "."], cwd=ROOT, check=True)
    else:
        subprocess.run([*pip, "--editable", f".{extras}"], cwd=ROOT, check=True)


def prepare(extras: str) -> None:
    """Install, unless this very pyproject.toml has been installed from this very folder."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "wingbeat-installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() in (state + extras, state + "[test]"):
        return
    print("Setting up Wingbeat's environment in .venv. This takes a minute or two, once.", file=sys.stderr)
    has_pip = PYTHON.exists() and any(PROGRAMS.glob("pip*"))
    if not has_pip and subprocess.run([sys.executable, "-m", "venv", str(ENVIRONMENT)]).returncode:
        sys.exit("Python could not make an environment. On Debian or Ubuntu: sudo apt install python3-venv")
    try:
        _install(extras)
    except subprocess.CalledProcessError:
        sys.exit("The libraries could not be installed; see the lines above. Check the connection and run this again.")
    stamp.write_text(state + extras)


def hand_over(words: list[str]) -> int:
    """Become the program, so that Ctrl-C and SIGTERM reach it; Windows cannot, so there it is waited for."""
    if os.name != "nt":
        os.execv(words[0], words)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(words).returncode


def main(words: list[str]) -> int:
    """Run one command."""
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is what an older Python meets first)
        sys.exit("Wingbeat needs Python 3.11 or later. Get it from python.org.")
    command = words[0] if words else ""
    prepare("[test]" if command in ("test", "lint") else "")
    if command == "lint":
        return max(subprocess.run([str(PROGRAMS / tool), *flags], cwd=ROOT).returncode for tool, *flags in LINTERS)
    if command == "test":
        os.chdir(ROOT)
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # else each of some hundred processes compiles Wingbeat anew
        # Most tests wait on real streams, so more workers than cores still pay.
        workers = min(8, (os.cpu_count() or 2) + 2)
        return hand_over([str(PYTHON), "-m", "pytest", "-n", str(workers), "--dist", "worksteal", *words[1:]])
    return hand_over([str(PYTHON), "-P", "-m", "wingbeat", *words])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
