"""Helpers for tests and benchmarks. Importing this loads no LSL."""

import atexit
import contextlib
import ctypes
import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("WINGBEAT_DATA", ROOT.parent / "shared" / "data"))
WINGBEAT = [sys.executable, "-P", "-m", "wingbeat"]
WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")
PATIENCE = 3 if WINE else 1  # times the limits for hangs: under Wine a program is that much slower to start
# Only a process within a console can press Ctrl-C there. This one joins the console, and ignores the key itself.
PRESS_CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
if kernel.AttachConsole(int(sys.argv[1])):
    kernel.SetConsoleCtrlHandler(None, True)
    kernel.GenerateConsoleCtrlEvent(0, 0)
"""


def isolate_lsl():
    """Point LSLAPICFG at loopback-only settings with a session and ports of this process's own."""
    for base in range(20000, 32000, 40):
        claim = socket.socket()
        try:
            claim.bind(("127.0.0.1", base))
            break
        except OSError:
            claim.close()
    text = (ROOT / "streams" / "lsl_local.cfg").read_text()
    text = text.replace("[lab]", f"[lab]\nSessionID = {secrets.token_hex(6)}")
    text = text.replace("[ports]", f"[ports]\nMulticastPort = {base + 1}\nBasePort = {base + 2}\nPortRange = 32")
    handle, name = tempfile.mkstemp(suffix=".cfg")
    with os.fdopen(handle, "w") as file:
        file.write(text)
    os.environ["LSLAPICFG"] = name
    atexit.register(claim.close)
    atexit.register(Path(name).unlink, missing_ok=True)


def wingbeat(*arguments, env=None, timeout=150, code=0, cwd=None):
    """Run a command to its end, check its exit code and that it printed no traceback."""
    done = subprocess.run(
        [*WINGBEAT, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=timeout * PATIENCE,
        env={**os.environ, **(env or {})},
        cwd=cwd,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == code, f"exit code {done.returncode}: {done.stderr}"
    return done


class InConsole(subprocess.Popen):
    """A Windows process that can be asked to stop, by Ctrl-C in a hidden console. The usual `terminate` kills it."""

    def __init__(self, words, **options):
        super().__init__(words, creationflags=subprocess.CREATE_NO_WINDOW, **options)

    def send_signal(self, number):
        assert number in (signal.SIGINT, signal.SIGTERM)
        self.terminate()

    def terminate(self):
        if self.poll() is None:
            subprocess.run([sys.executable, "-S", "-c", PRESS_CTRL_C, str(self.pid)], check=True)


@contextlib.contextmanager
def running(*arguments, env=None):
    """A command in the background, with piped text output; ended on the way out."""
    start = InConsole if WINDOWS else subprocess.Popen
    with start(
        [*WINGBEAT, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, **(env or {})},
    ) as child:
        try:
            yield child
        finally:
            child.terminate()
            try:
                child.wait(15 * PATIENCE)
            except subprocess.TimeoutExpired:
                child.kill()


def until(condition, seconds=30.0, what="the condition"):
    """Poll until `condition` gives something true, and return that. The limit is for hangs, not for speed."""
    deadline = time.monotonic() + seconds * PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result
