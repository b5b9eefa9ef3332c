"""Keeps released names importable after they have moved. `moves.toml` is the table."""

import sys
import tomllib
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

_TABLE = tomllib.loads(Path(__file__).with_name("moves.toml").read_text(encoding="utf-8"))
MODULES: dict[str, str] = _TABLE["modules"]
NAMES: dict[str, dict[str, str]] = _TABLE["names"]


def _keep_names(module: ModuleType) -> None:
    """Answer for the names that the module has lost, loading each one's new home on first use."""
    home, names, own = module.__name__, NAMES[module.__name__], vars(module).get("__getattr__")

    def __getattr__(name: str) -> Any:
        if name in names:
            elsewhere, _, new = names[name].rpartition(":")
            return getattr(import_module(elsewhere or home), new)
        if name == "__all__":  # what `import *` takes
            return [*(public for public in vars(module) if not public.startswith("_")), *names]
        if own:
            return own(name)
        raise AttributeError(f"module {home!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = __getattr__


class _Alias(Loader):
    """The old path gives the very module at the new one, so that there is one copy of each class."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


class _Keeping:
    """Loads a module as its own loader would, then adds its earlier names."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        _keep_names(module)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)


class _MovesFinder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, _Alias())
        for finder in sys.meta_path if name in NAMES else ():
            if not isinstance(finder, _MovesFinder) and (spec := finder.find_spec(name, path, target)) and spec.loader:
                spec.loader = _Keeping(spec.loader)  # type: ignore[assignment]
                return spec
        return None


def install() -> None:
    """Make `import` consult the table."""
    if not any(isinstance(finder, _MovesFinder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _MovesFinder())
