"""Wingbeat's folders have common names, and a user's own file of such a name is found in their place.

This file imports nothing of ours, as `wingbeat` also runs it by its path when `streams` is the one that is hidden.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("streams", "input", "parsers", "outputs", "game", "recorder", "assets", "levels")


def refuse_namesakes(*packages: str) -> None:
    """Raise an ImportError that names the file, if importing one of these would not give Wingbeat's own.

    No names means all.
    """
    if getattr(sys, "frozen", False):
        return
    root = Path(__file__).parent.parent
    for package in packages or PACKAGES:
        loaded = sys.modules.get(package)
        spec = None if loaded else find_spec(package)
        origin = spec.origin if spec else getattr(loaded, "__file__", None)
        if origin and (found := Path(origin).resolve()) != (root / package / "__init__.py").resolve():
            hider = found.parent if found.name == "__init__.py" else found
            raise ImportError(
                f"{hider} hides Wingbeat's own package {package!r}. Rename it, or move it out of that folder.",
                name=package,
                path=str(hider),
            )
