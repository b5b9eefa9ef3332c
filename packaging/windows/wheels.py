"""Building wheels, and installing them for a Windows Python from another system."""

import subprocess
import sys
from pathlib import Path


def build(project: Path, folder: Path) -> Path:
    """Build a project's wheel into an empty folder, and give its file."""
    words = [sys.executable, "-m", "uv", "--quiet", "build", "--wheel", "--python", sys.executable]
    if subprocess.run([*words, "--out-dir", folder, project]).returncode:
        sys.exit(f"No wheel could be built from {project}. The lines above say why.")
    return next(folder.glob("*.whl"))


def install(target: Path, version: str, *wanted: object) -> None:
    """Unpack 64-bit Windows wheels for Python `version`, such as "3.13", into a folder.

    uv does it, because pip would choose the libraries that this system needs.
    """
    words = [sys.executable, "-m", "uv", "--quiet", "pip", "install", "--python", sys.executable, "--link-mode", "copy"]
    words += ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", version, "--only-binary", ":all:"]
    if subprocess.run([*words, "--target", str(target), *map(str, wanted)]).returncode:
        sys.exit(f"The libraries for Python {version} on Windows could not be installed. The lines above say why.")
