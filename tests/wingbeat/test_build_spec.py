"""What the PyInstaller spec asks for on each system. Nothing is built."""

import runpy
import sys
from types import SimpleNamespace
from unittest.mock import Mock

from input.camera import models
from tests.input.camera.conftest import model_folder  # noqa: F401
from tests.support import ROOT


def asked(monkeypatch, platform):
    tools = {name: Mock() for name in ("Analysis", "PYZ", "EXE", "COLLECT", "BUNDLE")}
    names = ("collect_data_files", "collect_dynamic_libs", "collect_submodules")
    with monkeypatch.context() as patch:
        patch.setitem(
            sys.modules, "PyInstaller.utils.hooks", SimpleNamespace(**dict.fromkeys(names, lambda *_, **__: []))
        )
        patch.setattr(sys, "platform", platform)
        runpy.run_path(str(ROOT / "packaging" / "wingbeat.spec"), {**tools, "SPECPATH": str(ROOT / "packaging")})
    return tools["Analysis"].call_args.kwargs["hiddenimports"], tools["BUNDLE"]


def test_windows_gets_the_modules_that_no_import_statement_names(monkeypatch):
    modules, bundle = asked(monkeypatch, "win32")
    assert {"winrt.windows.foundation.collections", "pynput.mouse._win32", "pynput._util.win32"} <= set(modules)
    assert not bundle.called


def test_the_mac_app_may_ask_for_bluetooth_and_take_the_keyboard(monkeypatch):
    plist = asked(monkeypatch, "darwin")[1].call_args.kwargs["info_plist"]
    assert plist["NSBluetoothAlwaysUsageDescription"] and plist["LSBackgroundOnly"] is False


def test_the_build_holds_the_file_that_names_the_built_in_plug_ins(monkeypatch):
    run_path, seen = runpy.run_path, {}
    monkeypatch.setattr(runpy, "run_path", lambda *arguments: seen.update(run_path(*arguments)))
    asked(monkeypatch, "linux")
    assert (str(ROOT / "pyproject.toml"), ".") in seen["Analysis"].call_args.kwargs["datas"]


def test_the_build_carries_the_cameras_models(monkeypatch, model_folder):  # noqa: F811
    run_path, seen = runpy.run_path, {}
    monkeypatch.setattr(runpy, "run_path", lambda *arguments: seen.update(run_path(*arguments)))
    asked(monkeypatch, "linux")
    assert (str(model_folder / models.HAND), "input/camera/carried") in seen["Analysis"].call_args.kwargs["datas"]
