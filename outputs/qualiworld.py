"""QualiWorld, an assistive desktop: one XML document in each UDP datagram."""

from typing import Annotated
from xml.etree import ElementTree

from pydantic import Field

from outputs import base
from streams.vocabulary import Command, Move, Press

Pixels = Annotated[int, Field(ge=1)]


class QualiWorld(base.Output):
    """QualiWorld draws a radar of its own, so in that mode it gets the bare clicks."""

    hazardous = False

    class Settings(base.OutputSettings):
        host: str = "127.0.0.1"
        port: base.Port = 10001
        screen: tuple[Pixels, Pixels] = (1920, 1080)

    settings: Settings

    def open(self) -> None:
        self._line = base.Datagrams(self.settings.host, self.settings.port)
        self._place = [side / 2 for side in self.settings.screen]

    def handle(self, message: base.Message) -> None:
        match message:
            case base.Mode(radar):
                self._send("KeyEvent", "F6" if radar else "F1")
            case Press(command=Command.SHOOT):
                self._send("MouseEvent", "LeftClick")
            case Move(_, dx, dy):
                steps = zip(self._place, (dx, dy), self.settings.screen, strict=True)
                self._place = [min(max(at + step, 0), side - 1) for at, step, side in steps]
                self._send("MouseEvent", "MouseMove", PosX=round(self._place[0]), PosY=round(self._place[1]))

    def close(self) -> None:
        self._line.close()

    def _send(self, name: str, value: str, **children: int) -> None:
        root = ElementTree.Element("QWMessage")
        command = ElementTree.SubElement(root, "Command", Name=name, Value=value)
        for tag, number in children.items():
            ElementTree.SubElement(command, tag).text = str(number)
        self._line.send(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))
        self.record(" ".join([value, *map(str, children.values())]))
