"""What the tests of outputs share."""

import socket
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from xml.etree import ElementTree

import serial.rfc2217

from streams import lsl
from streams.vocabulary import Command, Press
from tests.support import until


def shoot(age=0.0):
    """A movement made `age` seconds ago."""
    return Press(lsl.now() - age, Command.SHOOT)


def long_pulses(udp, **more):
    return {"line": "udp", "port": udp.port, "pulse_seconds": 5, "gap_seconds": 0.25, **more}


def high(udp):
    return bool(udp.got) and udp.got[-1][1] != b"0\n"


def rises(udp):
    return sum(data != b"0\n" for data in udp.data())


def fall(udp, meanwhile=lambda: None):
    """Wait for the line to fall, and show that it did so before the pulse's own end."""
    until(lambda: meanwhile() or not high(udp))
    rose = max(index for index, data in enumerate(udp.data()) if data != b"0\n")
    assert udp.got[rose + 1][0] - udp.got[rose][0] < 4.9


@contextmanager
def udp_server(host="127.0.0.1", port=0):
    """A UDP server of the test's own; `got` fills with (time, datagram)."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as server:
        server.bind((host, port))
        server.settimeout(0.05)
        got, stop = [], threading.Event()

        def listen():
            while not stop.is_set():
                try:
                    data = server.recv(65535)
                    got.append((time.monotonic(), data))
                except TimeoutError:
                    pass

        thread = threading.Thread(target=listen)
        thread.start()
        try:
            address = server.getsockname()
            yield SimpleNamespace(address=address, port=address[1], got=got, data=lambda: [data for _, data in got])
        finally:
            stop.set()
            thread.join()


class Arm(BaseHTTPRequestHandler):
    def do_POST(self):
        call = ElementTree.fromstring(self.rfile.read(int(self.headers["Content-Length"]))).find("{*}Body")[0]
        assert self.headers["SOAPAction"] == f'"{call.tag}"' and self.headers["Content-Type"].startswith("text/xml")
        assert [argument.tag for argument in call] == ["v1", "v2"][: len(call)]
        self.server.calls.append((call.tag, *(int(argument.text) for argument in call)))
        if call.tag == "moveMotAndWait":
            self.server.free.wait()
        fault = "<Fault><faultstring>axis blocked</faultstring></Fault>" if self.server.broken and len(call) else ""
        self.send_response(500 if fault else 200)
        self.end_headers()
        self.wfile.write(f"<Envelope><Body>{fault}</Body></Envelope>".encode())

    def log_message(self, *words):
        pass


@contextmanager
def arm_server(host="127.0.0.1", port=0):
    """A Katana's SOAP server. Its moves end once `free` is set."""
    with ThreadingHTTPServer((host, port), Arm) as server:
        server.calls, server.free, server.broken = [], threading.Event(), False
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield server
        finally:
            server.free.set()
            server.shutdown()


@contextmanager
def serial_server():
    """A serial port over RFC 2217, because a pseudo-terminal has no control lines. `seen` is whole after the block."""
    seen = []

    class Port(serial.serial_for_url("loop://", do_not_open=True).__class__):
        def _update_rts_state(self):
            seen.append(("rts", self._rts_state))

        def _update_dtr_state(self):
            seen.append(("dtr", self._dtr_state))

    def serve():
        with server.accept()[0] as link, Port("loop://") as port:
            seen.clear()
            manager = serial.rfc2217.PortManager(port, SimpleNamespace(write=link.sendall))
            while data := link.recv(1024):
                list(manager.filter(data))

    with socket.create_server(("127.0.0.1", 0)) as server:
        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        yield SimpleNamespace(device=f"rfc2217://127.0.0.1:{server.getsockname()[1]}", seen=seen)
        thread.join()
