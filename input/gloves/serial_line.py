"""Serial ports for the gloves.

A port is opened only when it was named or calls itself a glove: opening one moves its control lines, and a
stimulator's trigger may hang on those.
"""

import os
import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import serial
from serial.tools import list_ports

from input.driver import Unit
from input.gloves.packets import Framer
from input.link import Link, Watchdog
from streams import lsl
from streams.errors import WingbeatError

ANSWER_SECONDS = 1.0


def all_ports() -> tuple[str, ...]:
    """Every serial port of this computer."""
    return tuple(port.device for port in list_ports.comports())


def ports_called(word: str) -> tuple[str, ...]:
    """The ports whose USB description holds this word."""
    described = ((port.device, f"{port.manufacturer} {port.description}") for port in list_ports.comports())
    return tuple(device for device, text in described if word in text.lower())


def serial_number(port: str) -> str:
    """The adapter's serial number, else the port's name: the gloves cannot be asked for their own."""
    real = os.path.realpath(port)
    numbers = (known.serial_number for known in list_ports.comports() if known.device in (port, real))
    return re.sub(r"[^A-Za-z0-9]", "", next(numbers, None) or port.removeprefix("/dev/"))[-24:]


@contextmanager
def opened(port: str, baud: int) -> Iterator[serial.Serial]:
    """The port at 8N1, for this process alone."""
    try:
        with serial.Serial(port, baud, timeout=0.05, write_timeout=1, exclusive=True) as line:
            yield line
    except (OSError, ValueError) as error:  # SerialException is an OSError
        if getattr(error, "errno", None) == 13:
            raise WingbeatError(f"{port} may not be opened. Join the group `dialout` and log in again.") from error
        raise WingbeatError(f"{port} is absent or in use. Plug the glove in and close other programs.") from error


def drain(line: serial.Serial) -> None:
    """Throw away input until the line is quiet."""
    deadline = time.monotonic() + ANSWER_SECONDS
    while line.read(4096) and time.monotonic() < deadline:
        pass


def ask(line: serial.Serial, question: bytes, whole: Callable[[bytes], object]) -> bytes:
    """Send `question` and read until the answer is `whole`."""
    line.write(question)
    answer, deadline = b"", time.monotonic() + ANSWER_SECONDS
    while not whole(answer):
        if time.monotonic() > deadline:
            raise WingbeatError(f"No glove answers on {line.port}. Switch it on, and check `ports` and `baud`.")
        answer += line.read(1)
    return answer


def frames(line: serial.Serial, framer: Framer, link: Link) -> Iterator[tuple[list[bytes], float]]:
    """Each burst of whole frames with its time of arrival, until the link is done."""
    watchdog = Watchdog(f"Check the glove on {line.port}.")
    while not link.done:
        data, before = line.read(1), framer.skipped
        found = framer.feed(data + line.read(line.in_waiting))
        link.skipped += framer.skipped - before
        watchdog.check(found)
        if found:
            yield found, lsl.now()


def survey(ports: Iterable[str], describe: Callable[[str], str]) -> list[Unit]:
    """The ports on which a glove answers. If none does, the last problem is raised."""
    units, problem = [], None
    for port in ports:
        try:
            units.append(Unit(f"{describe(port)}, on {port}", {"ports": [port]}))
        except WingbeatError as error:
            problem = error
    if problem and not units:
        raise problem
    return units
