"""Double-click files that hold no path of this computer, and so work on any other that has Wingbeat.

A launcher runs a starter in the data folder, in which each installation notes where it lives. Without one, it looks
on the PATH.
"""

import contextlib
import os
import re
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from streams.errors import WingbeatError
from streams.files import write_atomic
from wingbeat.profiles.profile import HOME_VARIABLE, home
from wingbeat.system.process import command_line

STARTER = "start"
_NO_CONSOLE = "WINGBEAT_NO_CONSOLE"  # set by a batch launcher, for the starter


def note_installation() -> None:
    """Make launchers on this computer start this installation. A failure must not keep anyone from playing."""
    program = command_line()
    if sys.platform == "win32":
        name, text = f"{STARTER}.cmd", _batch_starter(program)
    else:
        name, text = STARTER, f'#!/bin/sh\n[ -x {shlex.quote(program[0])} ] && exec {shlex.join(program)} "$@"\n'
        text += 'exec wingbeat "$@"\n'
    path, content = home() / name, text.encode(errors="surrogateescape")
    with contextlib.suppress(OSError, WingbeatError):
        if not path.exists() or path.read_bytes() != content:
            write_atomic(path, content)
        path.chmod(0o700)


def _batch_starter(program: Sequence[str]) -> str:
    """A launcher that needs no console starts as the installer's icons do, and its own console closes at once."""
    python, found = re.subn(r"(?i)pythonw?(\.exe)$", r"python\1", program[0])
    lines = [f"@if not exist {_for_batch(python)} goto path"]
    if found:  # a PyInstaller build has no Python
        pythonw = _for_batch(f"{python[: -len('.exe')]}w.exe")
        lines += [f"@if not defined {_NO_CONSOLE} goto console", f"@if not exist {pythonw} goto console"]
        lines += [f'@start "" {pythonw} -P -m wingbeat.system.windowless %*', "@exit /b 0", ":console"]
    words = " ".join(map(_for_batch, [python, *program[1:]]))
    lines += [f"@{words} %*", "@exit /b", ":path", "@wingbeat.exe %*"]
    return "".join(f"{line}\r\n" for line in lines)


def _for_batch(word: str) -> str:
    """In quotes. A variable stands for the user's folder, because cmd reads an accent by its present code page."""
    folder, variable = os.environ.get("LOCALAPPDATA", ""), ""
    if folder and word.lower().startswith(f"{folder.lower()}\\"):
        word, variable = word[len(folder) :], "%LOCALAPPDATA%"
    return f'"{variable}{word.replace("%", "%%")}"'


def _script(data_folder: str) -> str:
    return f's="${{{HOME_VARIABLE}:-{data_folder}/Wingbeat}}/{STARTER}"; [ -x "$s" ] || s=wingbeat; exec "$s"'


def _desktop(words: str, title: str, terminal: bool) -> str:
    script = _script("${XDG_DATA_HOME:-$HOME/.local/share}") + ' "$@"'
    quoted = re.sub(r'(["$])', r"\\\\\1", script)  # escaped once as an argument, and again as a value
    return (
        f'[Desktop Entry]\nType=Application\nName={title}\nExec=sh -c "{quoted}" wingbeat {words}\n'
        f"Icon=applications-games\nTerminal={str(terminal).lower()}\nCategories=Game;\n"
    )


def _batch(words: str, console: bool) -> str:
    lines = [
        "@echo off",
        f'set "{_NO_CONSOLE}={"" if console else 1}"',
        "chcp 65001 >nul",
        'set "s=%LOCALAPPDATA%\\Wingbeat"',
        f'if defined {HOME_VARIABLE} set "s=%{HOME_VARIABLE}%"',
        f'set "s=%s%\\{STARTER}.cmd"',
        'if not exist "%s%" set "s=wingbeat.exe"',  # plain `wingbeat` could be this very file
        f'call "%s%" {words}',
        "if errorlevel 1 pause",
    ]
    return "".join(f"{line}\r\n" for line in lines)


def write_launcher(path: Path, command: Sequence[str], profile: str = "", *, terminal: bool, title: str = "") -> None:
    """Write a launcher for the system that its suffix implies. `command` and `title` are Wingbeat's own plain words."""
    # Three shells with three ways of quoting: a name that needs none of them is safe in all.
    if profile and not re.fullmatch(r"\w[\w .,'()+-]*", profile):
        raise WingbeatError(
            f"A launcher cannot hold the name {profile!r}. Rename the profile's folder to letters and digits."
        )
    words = " ".join([*command, *([f'--profile "{profile}"'] if profile else [])])
    texts = {
        ".desktop": _desktop(words, title or f"Wingbeat ({profile or command[0]})", terminal),
        ".command": f"#!/bin/sh\n{_script('$HOME/Library/Application Support')} {words}\n",
        # Without a console, a game that is open is shown instead, and that may be another patient's.
        ".bat": _batch(words, console=terminal or bool(profile)),
    }
    if path.suffix.lower() not in texts:
        raise WingbeatError(f"{path} must end in .desktop (Linux), .command (macOS) or .bat (Windows). Rename it.")
    write_atomic(path, texts[path.suffix.lower()])
    path.chmod(0o755)
    note_installation()
