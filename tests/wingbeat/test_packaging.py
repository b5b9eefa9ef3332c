import subprocess
import sys
import tomllib
import zipfile

from tests.support import ROOT


def test_the_wheel_holds_every_file_of_every_package(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    files = {
        file.relative_to(ROOT).as_posix()
        for package in project["tool"]["importlinter"]["root_packages"]
        for file in (ROOT / package).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert files - set(wheel.namelist()) == set()
    assert {"levels/classic.toml", "streams/lsl_local.cfg"} <= files
