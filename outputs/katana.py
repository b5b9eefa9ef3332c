"""A Neuronics Katana arm over SOAP. It moves only to poses that the operator has entered."""

import http.client
import math
import threading
import time
from contextlib import closing
from itertools import cycle
from typing import Literal, Self
from xml.etree import ElementTree

from pydantic import Field, model_validator

from outputs import base
from streams.errors import WingbeatError
from streams.files import Stored
from streams.vocabulary import Command, Press

ENVELOPE = (
    '<?xml version="1.0" encoding="UTF-8"?>'
    '<SOAP-ENV:Envelope xmlns:SOAP-ENV="http://schemas.xmlsoap.org/soap/envelope/"'
    ' SOAP-ENV:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/"'
    ' xmlns:xsi="http://www.w3.org/1999/XMLSchema-instance" xmlns:xsd="http://www.w3.org/1999/XMLSchema">'
    "<SOAP-ENV:Body><{method}>{arguments}</{method}></SOAP-ENV:Body></SOAP-ENV:Envelope>"
)
FREEZE_SECONDS = 2.0
LONGEST_REPLY = 65536


class Pose(Stored):
    """Encoder counts of axes 1 to 5, which move in that order, and then the gripper."""

    axes: tuple[int, int, int, int, int]
    gripper: Literal["keep", "open", "close"] = "keep"


class Katana(base.Output):
    """Each command goes to the next pose of its list. One that comes during a move is dropped, never queued."""

    hazardous = True

    class Settings(base.OutputSettings):
        host: str
        port: base.Port = 8000
        poses: dict[str, Pose]
        moves: dict[Command, list[str]]
        gap_seconds: float = Field(1, ge=0, le=600)
        most_moves: int = Field(300, ge=1, le=5000)
        timeout_seconds: float = Field(20, gt=0, le=120)  # for one axis

        @model_validator(mode="after")
        def _entered(self) -> Self:
            if unknown := [name for names in self.moves.values() for name in names if name not in self.poses]:
                raise ValueError(f"moves names the pose {unknown[0]!r}, which is not under poses; enter it")
            return self

    settings: Settings

    def open(self) -> None:
        self._next = {command: cycle(names) for command, names in self.settings.moves.items() if names}
        self._mover: threading.Thread | None = None
        self._halted = threading.Event()
        self._failure: Exception | None = None
        self._safe_until, self._ended, self._count = -math.inf, -math.inf, 0

    def handle(self, message: base.Message) -> None:
        if not isinstance(message, Press) or message.command not in self._next:
            return
        now = time.monotonic()
        if self._moving() or now - self._ended < self.settings.gap_seconds or now >= self._safe_until:
            self.record("refused: not ready")
        elif self._count >= self.settings.most_moves:
            self.record("refused: count")
        else:
            self._count += 1
            self._halted.clear()
            self._mover = threading.Thread(target=self._go, args=(next(self._next[message.command]),), daemon=True)
            self._mover.start()

    def poll(self, safe_until: float) -> None:
        self._safe_until = safe_until
        if self._failure:
            remedy = "Check the arm and its address, then start and arm it again."
            raise WingbeatError(f"{self._failure}. {remedy}") from self._failure
        if time.monotonic() >= safe_until:
            self._halt()

    def close(self) -> None:
        self._halt()

    def _moving(self) -> bool:
        return bool(self._mover and self._mover.is_alive())

    def _halt(self) -> None:
        if (self._moving() or self._failure) and not self._halted.is_set():
            self._halted.set()
            self.record("freeze")
            try:
                self._call("freezeAllMotors", seconds=FREEZE_SECONDS)
            except (OSError, http.client.HTTPException) as error:
                raise WingbeatError(
                    f"the arm does not answer ({error}). If it moves, press its emergency stop; then check its cable."
                ) from error

    def _go(self, name: str) -> None:
        pose = self.settings.poses[name]
        calls = [("moveMotAndWait", step) for step in enumerate(pose.axes, start=1)]
        self.record(f"move to {name}")
        try:
            for method, arguments in [*calls, *([(f"{pose.gripper}Gripper", ())] * (pose.gripper != "keep"))]:
                if self._halted.is_set() or time.monotonic() >= self._safe_until:
                    self.record(f"stopped short of {name}")
                    return
                self._call(method, *arguments, seconds=self.settings.timeout_seconds)
            self.record(f"at {name}")
        except Exception as error:  # whatever it is, `poll` tells it and the arm is frozen
            self._failure = error
        finally:
            self._ended = time.monotonic()

    def _call(self, method: str, *numbers: int, seconds: float) -> None:
        arguments = "".join(f'<v{n} xsi:type="xsd:int">{value}</v{n}>' for n, value in enumerate(numbers, start=1))
        headers = {"Content-Type": 'text/xml; charset="UTF-8"', "SOAPAction": f'"{method}"'}
        # Not urllib, which would follow redirects and send the arm's commands to any proxy in the environment.
        with closing(http.client.HTTPConnection(self.settings.host, self.settings.port, timeout=seconds)) as arm:
            arm.request("POST", "/", ENVELOPE.format(method=method, arguments=arguments).encode(), headers)
            with arm.getresponse() as reply:
                status, body = reply.status, reply.read(LONGEST_REPLY)
        try:
            fault = ElementTree.fromstring(body).find(".//{*}Fault")
        except ElementTree.ParseError:
            raise WingbeatError(f"the reply to {method} is not SOAP (HTTP {status})") from None
        if fault is not None or status != 200:
            reason = f"HTTP {status}" if fault is None else fault.findtext("faultstring", "no reason given")[:200]
            raise WingbeatError(f"the arm refused {method}: {reason}")
