"""Plug-in packages, installed where only one test sees them."""

import os
import subprocess
import sys

from tests.support import ROOT


def python(*arguments, cwd=None, env=None):
    """Run a module of this environment's Python, and fail with what it printed."""
    words = [sys.executable, "-m", *map(str, arguments)]
    done = subprocess.run(words, cwd=cwd, env={**os.environ, **(env or {})}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def seeing(site):
    """The environment of a process that has this checkout and the packages in `site`."""
    return {"PYTHONPATH": os.pathsep.join([str(ROOT), str(site)])}


def install(site, *packages):
    """Build and install with pip, offline. Returns the environment that sees them."""
    python("pip", "install", "-q", "--no-index", "--no-deps", "--no-build-isolation", "--target", site, *packages)
    return seeing(site)


def register(site, modules, **groups):
    """What an installation leaves behind, without the wait for pip: modules, and entry points by their group."""
    (info := site / "handmade-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: handmade\nVersion: 1\n")
    lines = []
    for group, points in groups.items():
        lines += [f"[wingbeat.{group}]", *(f"{name} = {target}" for name, target in points.items())]
    (info / "entry_points.txt").write_text("\n".join(lines))
    for name, text in modules.items():
        (site / f"{name}.py").write_text(text)
    return seeing(site)
