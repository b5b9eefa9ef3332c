"""BCI2000's AppConnector: UDP lines of a name, a space and a number."""

import contextlib
import math
import socket
import time

from pydantic import Field

from outputs import base
from streams.errors import WingbeatError
from streams.model import StreamSpec
from streams.outlet import Outlet
from streams.vocabulary import Command, Press, Steer

TARGET, SIGNAL = "TargetCode", "Signal(1,0)"
STREAM = StreamSpec("BCI2000", "Control", 0, (TARGET, SIGNAL), ("code", "none"))
CODES = {Command.UP: (1, 1.0), Command.DOWN: (2, -1.0), Command.SHOOT: (3, 0.0)}
LINES_A_POLL = 4096


class Bci2000Out(base.Output):
    """A command sets the target and the signal for a moment; steering sets the signal from -1 to 1."""

    hazardous = False

    class Settings(base.OutputSettings):
        host: str = "127.0.0.1"
        port: base.Port = 20320
        hold_seconds: float = Field(0.25, gt=0, le=10)  # BCI2000 reads once a block

    settings: Settings

    def open(self) -> None:
        self._line = base.Datagrams(self.settings.host, self.settings.port)
        self._release = math.inf

    def handle(self, message: base.Message) -> None:
        if isinstance(message, Press):
            self._set(*CODES[message.command])
            self._release = time.monotonic() + self.settings.hold_seconds
        elif isinstance(message, Steer):
            self._send(SIGNAL, 2 * message.height - 1)

    def poll(self, safe_until: float) -> None:
        if time.monotonic() >= self._release:
            self._release = math.inf
            self._set(0, 0.0)

    def close(self) -> None:
        with contextlib.closing(self._line):
            if self._release < math.inf:
                self._set(0, 0.0)

    def _set(self, target: int, signal: float) -> None:
        self._send(TARGET, target)
        self._send(SIGNAL, signal)

    def _send(self, name: str, value: float) -> None:
        self._line.send(f"{name} {value:g}\n".encode())
        self.record(f"{name} {value:g}")


class Bci2000In(base.Output):
    """Publishes what BCI2000 sends as the stream `BCI2000`, one sample a block, for the recorder and for parsers."""

    hazardous = False

    class Settings(base.OutputSettings):
        host: str = "127.0.0.1"  # the address to listen on
        port: base.Port = 20321

    settings: Settings

    def open(self) -> None:
        self._outlet, self._target = Outlet(STREAM), 0.0
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self._socket.bind((self.settings.host, self.settings.port))
        except OSError as error:
            self.close()
            raise WingbeatError(
                f"port {self.settings.port} cannot be listened on ({error.strerror}). Close the program that uses it."
            ) from error
        self._socket.setblocking(False)

    def handle(self, message: base.Message) -> None:
        """Nothing goes out."""

    def poll(self, safe_until: float) -> None:
        with contextlib.suppress(BlockingIOError):
            for _ in range(LINES_A_POLL):
                for line in self._socket.recv(65535).decode("ascii", "replace").splitlines():
                    self._read(line)

    def close(self) -> None:
        self._socket.close()
        self._outlet.close()

    def _read(self, line: str) -> None:
        try:
            name, text = line.split()
            value = float(text)
        except ValueError:
            return
        if name == SIGNAL:
            self._outlet.push_one([self._target, value])
        elif name == TARGET and value != self._target and math.isfinite(value):
            self._target = value
            self.record(f"received {TARGET} {value:g}")
