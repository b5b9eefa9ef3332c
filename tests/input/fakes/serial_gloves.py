"""Serial gloves on pseudo-terminals."""

import contextlib
import os
import select
import struct
import threading
import time


class Glove(threading.Thread):
    """Sends 100 records a second while `streaming`. `noise` goes out once, between two records."""

    streaming = unasked = False

    def __init__(self):
        import tty

        super().__init__()
        self.master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self.master, False)
        self.port = os.ttyname(self._slave)
        self.plugged, self.noise, self.count, self._ended = True, [], 0, False

    def plug(self, plugged):
        """A pulled cable cuts the power too, so the glove forgets that it was streaming."""
        self.plugged, self.streaming = plugged, False

    def send(self, data):
        with contextlib.suppress(BlockingIOError):
            os.write(self.master, data)

    def run(self):
        pending, due = b"", time.monotonic()
        while not self._ended:
            if select.select([self.master], [], [], 0.01)[0]:
                pending += os.read(self.master, 256)
            while pending and (used := self.obey(pending) if self.plugged else len(pending)):
                pending = pending[used:]
            while due < time.monotonic():
                due += 0.01
                if self.plugged and (self.streaming or self.unasked):
                    self.count += 1
                    self.send((self.noise.pop() if self.noise and self.count % 10 == 0 else b"") + self.record())

    def obey(self, commands):
        return len(commands)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self._ended = True
        self.join()
        os.close(self.master)
        os.close(self._slave)


class CyberGlove(Glove):
    """Sensor 0 counts; sensor k is 80 + k, so `S` is among the values. Found streaming, with the status byte on."""

    def __init__(self, sensors=22, right=True):
        super().__init__()
        self.sensors, self.right, self.status, self.streaming, self.period = sensors, right, True, True, None

    def record(self, lead=b"S"):
        return lead + bytes([self.count % 250 + 1, *range(81, 80 + self.sensors)]) + b"\x06" * self.status + b"\0"

    def obey(self, commands):
        first = commands[:1]
        size = commands.find(b"\r") + 1 if first.islower() else 2 if first in b"UDFL?" else 1
        if not 0 < size <= len(commands):
            return 0
        command = commands[:size]
        if command in (b"\x03", b"S"):
            self.streaming = command == b"S"
        elif command == b"G":
            self.send(self.record(b"G"))
        elif first == b"?":
            self.send(command + bytes([{b"?R": self.right, b"?N": 22, b"?S": self.sensors}[command], 0]))
        else:
            self.status = bool(command[1]) if first == b"U" else self.status
            self.period = command if first == b"t" else self.period
            self.send(command + b"\0")
        return size


class OldFive(Glove):
    """A left glove. The thumb counts, and the index rests at 80, the header's value."""

    def __init__(self, wireless=False):
        super().__init__()
        self.unasked = wireless

    def record(self):
        return bytes([0x80, self.count % 100 + 1, 0x80, 30, 40, 50, 60, 70, 0x11]) + b"\x40" * self.unasked

    def obey(self, commands):
        if not self.unasked:
            self.streaming = commands[:1] == b"D"
            self.send(
                {b"A": b"\x55", b"G": b"BR\x01\x00\x00\x10".ljust(16, b"\0") + b"5DT".ljust(16)}.get(commands[:1], b"")
            )
        return 1


class OldSixteen(Glove):
    """A right glove. Sensor 0 counts; sensor k is 1000 + k."""

    unasked = True

    def record(self):
        info = b"<I\x01\x00\x01\x01\x00" if self.count % 20 == 0 else b""
        return info + b"<D" + struct.pack(">16H", self.count % 100 + 1, *range(1001, 1016)) + b"\x00>"
