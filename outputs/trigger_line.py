"""The stimulator trigger's settings and its three kinds of line. None of them can set a current."""

import time
from abc import ABC, abstractmethod
from typing import Literal, Self

from pydantic import Field, model_validator

from outputs import base
from streams.model import StreamSpec
from streams.outlet import TRIGGER_NAME, Outlet
from streams.vocabulary import Command

STREAM = StreamSpec(TRIGGER_NAME, "Trigger", 0, ("level", "longest"), ("state", "ms"), "int32")


class StimulatorSettings(base.OutputSettings):
    """The bounds on these limits hold whatever a profile says."""

    line: Literal["serial", "udp", "lsl"]
    device: str = Field("", pattern=r"^(rfc2217://[\w.:-]+|[\w./\\:-]*)$")
    pin: Literal["rts", "dtr"] = "rts"
    host: str = "127.0.0.1"
    port: base.Port | None = None
    commands: tuple[Command, ...] = (Command.SHOOT,)
    pulse_seconds: float = Field(0.1, ge=0.005, le=5)
    gap_seconds: float = Field(2, ge=0.25, le=600)  # low between two pulses
    most_pulses: int = Field(300, ge=1, le=1000)  # in one session

    @model_validator(mode="after")
    def _addressed(self) -> Self:
        if self.line == "serial" and (not self.device or "://" in self.device.removeprefix("rfc2217://")):
            raise ValueError('a serial line needs `device`, such as "COM3" or "/dev/ttyUSB0"')
        if self.line == "udp" and self.port is None:
            raise ValueError("a UDP line needs `port`")
        return self


class Line(ABC):
    """Opens low."""

    def __init__(self, settings: StimulatorSettings) -> None:
        self.milliseconds = round(settings.pulse_seconds * 1000)

    @abstractmethod
    def set(self, high: bool) -> None:
        """Raise or lower the line."""

    @abstractmethod
    def close(self) -> None:
        """Let go of it."""


class SerialLine(Line):
    """RTS or DTR of a serial port."""

    def __init__(self, settings: StimulatorSettings) -> None:
        import serial

        self._pin = settings.pin
        self._port = serial.serial_for_url(settings.device, do_not_open=True, exclusive=True)
        self._port.rts = self._port.dtr = False  # pyserial would raise both on opening
        self._port.open()

    def set(self, high: bool) -> None:
        setattr(self._port, self._pin, high)

    def close(self) -> None:
        self._port.close()


class UdpLine(Line):
    """`1 <milliseconds>` and `0`, each with a line feed. The length lets a receiver end a pulse whose end is lost."""

    def __init__(self, settings: StimulatorSettings) -> None:
        super().__init__(settings)
        self._line = base.Datagrams(settings.host, settings.port or 0)

    def set(self, high: bool) -> None:
        self._line.send(f"1 {self.milliseconds}\n".encode() if high else b"0\n")

    def close(self) -> None:
        self._line.close()


class _GuardsOutlet(Outlet):
    """The one outlet that may bear the trigger's name."""

    _guarded = True


class LslLine(Line):
    """The stream `WingbeatTrigger`, with the same two numbers."""

    def __init__(self, settings: StimulatorSettings) -> None:
        super().__init__(settings)
        self._outlet = _GuardsOutlet(STREAM)

    def set(self, high: bool) -> None:
        self._outlet.push_one([int(high), self.milliseconds * high])

    def close(self) -> None:
        time.sleep(0.3)  # liblsl drops what it has not yet sent
        self._outlet.close()


LINES: dict[str, type[Line]] = {"serial": SerialLine, "udp": UdpLine, "lsl": LslLine}
