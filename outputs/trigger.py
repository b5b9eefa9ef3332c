"""A pulse for an electrical stimulator's trigger input. `trigger_guard` holds the line and enforces the limits."""

import contextlib
import math
import subprocess
import threading
import time

from outputs import base
from outputs.trigger_line import LINES, StimulatorSettings
from streams import lsl
from streams.errors import WingbeatError
from streams.vocabulary import Press


class Stimulator(base.Output):
    """Asks the guard for one pulse at each of its commands."""

    hazardous = True
    Settings = StimulatorSettings
    settings: StimulatorSettings

    def spawn_guard(self) -> "subprocess.Popen[bytes]":
        """Start the guard, with piped input and output."""
        return self.spawn("trigger-guard", stdout=subprocess.PIPE)

    def open(self) -> None:
        self._guard = self.spawn_guard()
        self._permit, self._failure = -math.inf, "its guard process ended"
        self._tell(self.settings.model_dump_json())
        self._reader = threading.Thread(target=self._read, name="trigger guard", daemon=True)
        first = self._answer()
        self._reader.start()
        if first != "ready":
            self.close()
            raise WingbeatError(f"its line did not open: {self._failure}. Check the cable and the line's settings.")

    def handle(self, message: base.Message) -> None:
        if isinstance(message, Press) and message.command in self.settings.commands:
            moved = time.monotonic() - (lsl.now() - message.time)  # the movement's time, on the guard's clock
            self._tell(f"pulse {moved}")

    def poll(self, safe_until: float) -> None:
        if not self._reader.is_alive():
            if self.settings.line == "udp":  # nobody else is left to lower it; a serial port falls as it closes
                with contextlib.closing(LINES["udp"](self.settings)) as line:
                    line.set(False)
            raise WingbeatError(f"{self._failure}. Check the line, then start and arm it again.")
        if safe_until != self._permit:
            self._permit = safe_until
            self._tell(f"permit {safe_until}")

    def close(self) -> None:
        assert self._guard.stdin and self._guard.stdout
        with contextlib.suppress(OSError):
            self._guard.stdin.close()
        try:
            self._guard.wait(3)
        except subprocess.TimeoutExpired:
            self._guard.kill()
            self._guard.wait()
        self._reader.join()
        self._guard.stdout.close()

    def _tell(self, text: str) -> None:
        assert self._guard.stdin
        with contextlib.suppress(OSError):  # `poll` reports a guard that has ended
            self._guard.stdin.write(f"{text}\n".encode())
            self._guard.stdin.flush()

    def _answer(self) -> str:
        assert self._guard.stdout
        text = self._guard.stdout.readline().decode(errors="replace").strip()
        if text.startswith("error "):
            self._failure = text.removeprefix("error ")
            return ""
        return text

    def _read(self) -> None:
        while text := self._answer():
            self.record(text)
