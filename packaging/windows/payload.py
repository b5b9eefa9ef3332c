"""The folder that the installer puts on a computer: Python, Wingbeat, its libraries, the models and the icons."""

import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from tools import ROOT

from windows import icons, needs, runtime, wheels

# Tests that no library imports. numpy's stay, because numpy.testing does, and scipy imports that.
WITH_SPARE_TESTS = ("scipy", "sklearn", "matplotlib", "mpl_toolkits", "joblib")
FOR_OTHER_SYSTEMS = ("*.so", "*.so.*", "*.dylib", "*.a", "*.lib")


def assemble(python: Path, payload: Path, scratch: Path, plugins: Sequence[str] = ()) -> None:
    """Fill `payload` from the Windows Python in the folder `python`. `plugins` are further packages to carry."""
    version = runtime.version(python)
    libraries = payload / "Lib" / "site-packages"
    runtime.copy(python, payload)
    own = wheels.build(ROOT, scratch / "wingbeat")
    others = [_plugin(given, scratch / f"plugin{number}") for number, given in enumerate(plugins)]
    wheels.install(libraries, version, f"wingbeat[brainflow] @ {own.as_uri()}", *others)
    runtime.add_cpp(payload, version, scratch / "runtime")
    _add_models(libraries)
    _prune(libraries)
    icons.write(payload)
    shutil.copy(ROOT / "LICENSE", payload / "LICENSE-Wingbeat.txt")
    _refuse_gaps(payload, version)


def _plugin(given: str, folder: Path) -> Path | str:
    return wheels.build(Path(given), folder) if Path(given).is_dir() else given


def _add_models(libraries: Path) -> None:
    from input.camera import download, models
    from streams.errors import WingbeatError
    from wingbeat.system.folders import home

    try:
        download.ensure(source := models.models_folder(home()))
        models.install(source, libraries / download.CARRIED.relative_to(ROOT))
    except WingbeatError as error:
        sys.exit(str(error))


def _prune(libraries: Path) -> None:
    folders = [folder for package in WITH_SPARE_TESTS for folder in (libraries / package).rglob("tests")]
    for folder in (*folders, libraries / "bin", libraries / "wingbeat_carried"):  # the last two are for Linux
        shutil.rmtree(folder, ignore_errors=True)
    # direct_url.json names the builder's folder.
    for pattern in (*FOR_OTHER_SYSTEMS, "direct_url.json", ".lock", "wingbeat_carried.pth"):
        for file in libraries.rglob(pattern):
            file.unlink()


def _refuse_gaps(payload: Path, version: str) -> None:
    """pyproject.toml leaves a library out where it has no wheel. An installer must have them all."""
    libraries = payload / "Lib" / "site-packages"
    for module, job in (("py_nanotts", "the voice"), ("ai_edge_litert", "the camera"), ("hid", "USB gloves")):
        if not any(libraries.glob(f"{module}*")):
            sys.exit(f"Python {version} has no {module} yet, which is needed for {job}. Build from an older Python.")
    if unmet := needs.unmet(payload):
        lines = [f"{name}, for {', '.join(files)}" for name, files in sorted(unmet.items())]
        remedy = f"Carry them, or add those that every Windows 10 has to {Path(needs.__file__).name}."
        sys.exit("\n".join(["These DLLs are needed, and a new Windows may lack them:", *lines, remedy]))
