"""The output contract. Each output runs in a thread of its own, so its methods may block."""

import ipaddress
import socket
import subprocess
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, ClassVar

from pydantic import Field

from streams.files import Stored
from streams.vocabulary import Action

Port = Annotated[int, Field(ge=1, le=65535)]


@dataclass(frozen=True)
class Mode:
    """The pointer now moves by radar, or by the stick."""

    radar: bool


@dataclass(frozen=True)
class ClickAt:
    """A place that the radar has picked, in pixels of the desktop."""

    x: int
    y: int


Message = Action | Mode | ClickAt


class OutputSettings(Stored):
    """One `[outputs.NAME]` table. No field arms anything: only the person who starts a session can."""

    kind: str = ""  # the table's name where empty
    enabled: bool = True


class Output(ABC):
    """Subclasses write `handle`, and call `record` for each thing that they do. Devices are opened in `open`.

    An output with settings nests a class `Settings` and declares `settings: Settings`, which gives them their type.
    """

    Settings: ClassVar[type[OutputSettings]] = OutputSettings
    # Acts on the body or the room, so it needs arming, a running game and a fresh movement. An installed output
    # that does not set it counts as hazardous (outputs/registry.py), so that to forget it is safe.
    hazardous: ClassVar[bool] = False
    desktop: ClassVar[bool] = False  # used by `wingbeat keys` only; in the game it would repeat each command
    points: ClassVar[bool] = False  # a desktop output that moves the pointer, and so gets the radar's `ClickAt`
    spawn: Callable[..., "subprocess.Popen[bytes]"]  # starts a Wingbeat command as a child; the session supplies it

    def __init__(self, settings: OutputSettings, record: Callable[[str], None]) -> None:
        self.settings, self.record = settings, record

    @property
    def needs_arming(self) -> bool:
        """True also for any output that leaves this computer, since a profile may come from anywhere."""
        return self.hazardous or not is_loopback(getattr(self.settings, "host", "localhost"))

    def prepare(self) -> None:  # noqa: B027 (optional hook)
        """Called before `open`, in the thread that starts the output: for brief work that needs the main thread."""

    def open(self) -> None:  # noqa: B027 (optional hook)
        """Take hold of the device. Not called until the output is armed, if it needs that."""

    @abstractmethod
    def handle(self, message: Message) -> None:
        """Carry out a message, or ignore one that means nothing to this output."""

    def poll(self, safe_until: float) -> None:  # noqa: B027 (optional hook)
        """Called about 50 times a second. After `safe_until` (`time.monotonic`) nothing may be high or moving."""

    def close(self) -> None:  # noqa: B027 (optional hook)
        """Leave the device at rest. Called only if `open` succeeded."""


def is_loopback(host: str) -> bool:
    """Whether `host` is this computer, without asking any name server."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Datagrams:
    """A UDP sender. It is not connected, so a receiver that is absent, or comes later, causes no error."""

    def __init__(self, host: str, port: int) -> None:
        found = min(socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM))  # IPv4 first
        self._socket, self._address = socket.socket(found[0], socket.SOCK_DGRAM), found[4]
        self._socket.setblocking(False)

    def send(self, payload: bytes) -> None:
        """One datagram."""
        self._socket.sendto(payload, self._address)

    def close(self) -> None:
        """Release the socket."""
        self._socket.close()
