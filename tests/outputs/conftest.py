import socket
import threading
import time
from types import SimpleNamespace

import pytest

from streams.files import read_toml, write_toml
from wingbeat.live.outputs import OutputHub
from wingbeat.profiles.profile import Profile


@pytest.fixture
def udp():
    """A UDP server of the test's own; `got` fills with (time, datagram)."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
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
        yield SimpleNamespace(port=server.getsockname()[1], got=got, data=lambda: [data for _, data in got])
        stop.set()
        thread.join()


@pytest.fixture
def profile_with(tmp_path):
    def make(**outputs):
        profile = Profile.open(tmp_path / "profile", create=True)
        write_toml(profile.folder / "profile.toml", read_toml(profile.folder / "profile.toml") | {"outputs": outputs})
        return profile

    return make


@pytest.fixture
def hub_with(profile_with):
    """Makes hubs whose recorded actions are in `.said`."""
    hubs = []

    def make(**outputs):
        said = []
        announcer = SimpleNamespace(event=lambda event, name, action: said.append(action))
        hubs.append(OutputHub(profile_with(**outputs), announcer))
        hubs[-1].said = said
        return hubs[-1]

    yield make
    for hub in hubs:
        hub.close()
