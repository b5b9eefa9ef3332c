"""The life of an installation: first install, icons, upgrade and removal. Each check says what it saw, or raises."""

import shutil
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import trial
from tools import ROOT
from trial import require

from windows import installer, runtime
from windows.installed import GAME, INSTALL_SECONDS, THERAPIST, Installed, until
from windows.wine import QUIET

EARLIER_VERSION = "0.0.1"
LEFT_BEHIND = "only-in-the-earlier-version.txt"
STORED = ROOT / "tests" / "formats" / "v1" / "profile"  # as the first release saved it
DRAWN_COLOURS = 500  # an empty window has a handful
BANNER_COLOURS = 1000  # the installer's last page has about 1350, and the icon on its progress page about 500


@dataclass(frozen=True)
class Installers:
    """The installer on trial, an earlier one to upgrade from, and a later one whose Wingbeat cannot start."""

    real: Path
    version: str
    earlier: Path
    broken: Path


def pack_others(real: Path, version: str, payload: Path, scratch: Path) -> Installers:
    """The earlier installer holds today's files and one more. The broken one holds Python alone."""
    packed = Installers(real, version, scratch / "earlier.exe", scratch / "broken.exe")
    (payload / LEFT_BEHIND).write_text("An upgrade must remove this file.")
    installer.pack(payload, EARLIER_VERSION, packed.earlier, quick=True)
    runtime.copy(payload, bare := scratch / "bare")
    for picture in (*payload.glob("*.ico"), payload / "banner.bmp"):
        shutil.copy(picture, bare)
    installer.pack(bare, "999.0", packed.broken, quick=True)
    return packed


def install(home: Installed, installers: Installers) -> str:
    """It asks for no administrator, and writes within the user's own folder alone."""
    with installers.real.open("rb") as file:
        require(b'level="asInvoker"' in file.read(1 << 20), "the installer asks for an administrator")
    require(home.silently(installers.earlier) == 0, "the installer failed")
    require(home.version() == EARLIER_VERSION, "Wingbeat is not in the list of apps")
    require(len(home.icons()) == 4, f"the icons are {home.icons()}")
    outside = [path for path in home.wine.drive.rglob("*ingbeat*") if not path.is_relative_to(home.wine.user)]
    require(not outside, f"it wrote {outside[:3]}")
    for_all = home.wine.run("reg", "query", r"HKLM\Software", "/s")
    require("Microsoft" in for_all and "Wingbeat" not in for_all, "it wrote to the registry of all users")
    return f"in {home.wine.path(home.folder)}"


def store_data(home: Installed, installers: Installers) -> str:
    """A patient plays, with the usual data folder, and one from the first release is added."""
    start = partial(home.start, folder=home.wine.user)
    trial.run(start, "demo", "--headless", "--seconds", 10, "--profile", trial.PATIENT)
    require(list(home.data.rglob("*.xdf")), f"there is no recording in {home.data}")
    shutil.copytree(STORED, home.data / "profiles" / "first-release")
    return f"{len(home.data_files())} files"


def refuse_while_open(home: Installed, installers: Installers) -> str:
    """Neither an upgrade nor a removal touches a Wingbeat that is running."""
    with home.start("review", "--no-browser", folder=home.wine.user) as pages:
        try:
            assert pages.stdout
            require(pages.stdout.readline(), "the pages did not start")
            require(home.silently(installers.real), "the upgrade went ahead")
            # With _?= the uninstaller runs in place, so that its exit code is its own.
            removal = home.silently(home.folder / "Uninstall.exe", f"_?={home.wine.path(home.folder)}")
            require(removal, "the removal went ahead")
        finally:
            pages.kill()
    require((home.app / LEFT_BEHIND).exists() and home.version() == EARLIER_VERSION, "the installation was changed")
    return "both were refused"


def survive_power_cut(home: Installed, installers: Installers) -> str:
    """An upgrade that is cut off while it copies leaves the earlier version working. The next one tidies up."""
    with home.wine.start(installers.real, "/S", **QUIET) as program:
        try:
            until(lambda: len(list(home.folder.glob("*/Lib"))) > 1, "the copying", INSTALL_SECONDS)
        finally:
            program.kill()
    return _earlier_still_runs(home)


def survive_bad_upgrade(home: Installed, installers: Installers) -> str:
    """An upgrade that cannot start leaves the earlier version, and nothing else."""
    require(home.silently(installers.broken), "the broken installer reported success")
    require(list(home.folder.glob("*/python.exe")) == [home.app / "python.exe"], "an unfinished version remains")
    return _earlier_still_runs(home)


def _earlier_still_runs(home: Installed) -> str:
    require((home.app / LEFT_BEHIND).exists() and home.version() == EARLIER_VERSION, "the earlier version is gone")
    told = home.wine.run("cmd", "/c", home.folder / "wingbeat.cmd", "--version")
    require(told.startswith("wingbeat "), f"wingbeat.cmd said {told!r}")
    return "the earlier version still runs"


def upgrade(home: Installed, installers: Installers) -> str:
    """With a double-click and Enter, which ends in the game. No file of the data folder changes."""
    before, began = home.data_files(), time.monotonic()
    program = home.wine.start(installers.real, **QUIET)
    until(lambda: home.version() == installers.version, "the upgrade", INSTALL_SECONDS)
    seconds = time.monotonic() - began
    until(lambda: home.photograph("installer") > BANNER_COLOURS, "the installer's last page")
    require(home.data_files() == before, "the data folder was changed")
    require(not list(home.folder.glob(f"*/{LEFT_BEHIND}")), "files of the earlier version remain")
    home.press_enter()
    require(program.wait(60) == 0, "the installer failed")
    _game_window(home)
    _close_game(home)
    require(home.silently(installers.earlier), "an older installer replaced it without asking")
    return f"{len(before)} files unchanged, in {seconds:.0f} s"


def game_icon(home: Installed, installers: Installers) -> str:
    """One window and no console, however often the icon is clicked."""
    return _opens_one_game(home, GAME)


def therapist_icon(home: Installed, installers: Installers) -> str:
    """The pages open in a real browser, with both patients. A second double-click opens the same ones."""
    from playwright.sync_api import sync_playwright

    home.double_click(THERAPIST)
    link = until(home.links, "the link")[0]
    home.double_click(THERAPIST)
    until(lambda: home.links() == [link, link], "the same link again")
    home.wait_for_programs(1)
    require(not home.windows(), f"there are windows: {list(home.windows().values())}")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(link, timeout=180_000)
        page.screenshot(path=home.pictures / "caseload.png")
        patients = page.locator("tbody tr").all_inner_texts()
        require(len(patients) == 2 and trial.PATIENT in "".join(patients), f"the caseload is {patients}")
        page.get_by_role("button", name="Quit").click()
        home.wait_for_programs(0)
    return "both patients listed, no console, and Quit ends it"


def launcher(home: Installed, installers: Installers) -> str:
    """A batch launcher finds this installation, although the user's name has an accent."""
    file = home.wine.user / "Pages.bat"
    home.wine.run("cmd", "/c", home.folder / "wingbeat.cmd", "review", "--launcher", file)
    file.write_bytes(file.read_bytes().replace(b" review", b" --version"))  # which ends by itself
    told = home.wine.run("cmd", "/c", file, code=None)
    require(told.startswith("wingbeat "), f"it said {told!r}")
    return told.strip()


def network_icon(home: Installed, installers: Installers) -> str:
    """The batch file that the therapist's pages make leaves one game and no console, however often it is clicked."""
    icon = "Network.bat"
    make = "import pathlib, sys; from wingbeat.system.launchers import write_launcher as write"
    make += "; write(pathlib.Path(sys.argv[1]), ['play', '--network'], terminal=False)"
    home.wine.run(home.app / "python.exe", "-c", make, home.desktop / icon)
    return _opens_one_game(home, icon)


def tell_failure(home: Installed, installers: Installers) -> str:
    """With no console, a failure must come in a window."""
    library = home.app / "Lib" / "site-packages" / "numpy"
    hidden = library.rename(library.with_name("taken-by-a-virus-scanner"))
    home.double_click(GAME)
    until(home.windows, "the message")
    require(home.photograph("message") < DRAWN_COLOURS, "the game was shown instead")
    home.press_enter()
    home.wait_for_programs(0)
    hidden.rename(library)
    return "a message box"


def uninstall(home: Installed, installers: Installers) -> str:
    """The program, its icons and its entry go. The data stays."""
    before = home.data_files()
    home.silently(home.folder / "Uninstall.exe")  # it goes on from a copy of itself
    until(lambda: not home.version(), "the entry in the list of apps to go")
    require(not home.folder.exists() and not home.icons(), "files or icons remain")
    require(before and home.data_files() == before, "the data folder was changed")
    return f"{len(before)} files of data kept"


def _opens_one_game(home: Installed, icon: str) -> str:
    home.double_click(icon)
    window = _game_window(home)
    home.double_click(icon)
    home.wait_for_programs(1)
    require(home.windows() == {window: "Wingbeat"}, f"the windows are {list(home.windows().values())}")
    _close_game(home)
    return "one window, also after a second double-click"


def _game_window(home: Installed) -> str:
    window = until(lambda: [key for key, title in home.windows().items() if title == "Wingbeat"], "the game")[0]
    until(lambda: home.photograph("game") > DRAWN_COLOURS, "the game's first screen")
    return window


def _close_game(home: Installed) -> None:
    home.wine.run("taskkill", "/im", "pythonw.exe", code=None)  # without /f, this presses the window's close button
    home.wait_for_programs(0)
