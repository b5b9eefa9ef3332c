"""Names the code that summarises sessions, so that a summary made by other code is made again."""

import hashlib
import sys
from functools import lru_cache
from importlib import invalidate_caches
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

from recorder.analysis.summary import SUMMARY_VERSION

OWN_PACKAGES = ("streams", "parsers", "recorder", "game")
PLUGIN_GROUPS = ("wingbeat.parsers", "wingbeat.games")


def edition() -> str:
    """Changes with Wingbeat's source, and when a parser or a game is installed, updated or removed."""
    # Installing changes a folder on the path, which is far quicker to see than what is installed.
    places = [Path(sys.executable), *map(Path, sys.path)]
    return _edition(tuple((place, place.stat().st_mtime_ns) for place in places if place.exists()))


@lru_cache(maxsize=1)
def _edition(installed: object) -> str:
    invalidate_caches()
    plugins = sorted(point for group in PLUGIN_GROUPS for point in _plugins(group))
    found = hashlib.sha256(repr((SUMMARY_VERSION, plugins)).encode())
    if getattr(sys, "frozen", False):  # the double-click build has no source files
        found.update(str(Path(sys.executable).stat().st_mtime_ns).encode())
    for package in sorted({*OWN_PACKAGES, *(package for _, package, _ in plugins)}):
        for file in _sources(package):
            found.update(file.read_bytes())
    return found.hexdigest()[:16]


def _plugins(group: str) -> list[tuple[str, str, str]]:
    """Each as its name, its top package and its version."""
    points = entry_points(group=group)
    return [(one.name, one.module.partition(".")[0], one.dist.version if one.dist else "") for one in points]


def _sources(package: str) -> list[Path]:
    """Found without importing the package, which may be broken."""
    try:
        spec = find_spec(package)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    if spec.submodule_search_locations:
        return sorted(file for folder in spec.submodule_search_locations for file in Path(folder).rglob("*.py"))
    return [Path(spec.origin)] if spec.origin and Path(spec.origin).is_file() else []
