from types import SimpleNamespace

import pytest

from streams.files import read_toml, write_toml
from tests.outputs.receivers import udp_server
from wingbeat.live.outputs import OutputHub
from wingbeat.profiles.profile import Profile


@pytest.fixture
def udp():
    with udp_server() as server:
        yield server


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
