"""Frames from the Leap WebSocket service."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

from streams.errors import WingbeatError

# Ultraleap's bridge compares these as exact text: no spaces, one key each.
GREETINGS = ('{"background":true}', '{"focused":true}', '{"optimizeHMD":false}')
Reader = Callable[[], str | bytes | None]  # waits briefly for one message


@contextmanager
def opened(port: int) -> Iterator[Reader]:
    """A connection to the service on this computer."""
    address = f"ws://127.0.0.1:{port}/v6.json"
    try:
        with connect(address, proxy=None, open_timeout=2, close_timeout=0.5, ping_interval=None) as connection:
            connection.recv(2)  # the server speaks first
            for greeting in GREETINGS:
                connection.send(greeting)

            def read() -> str | bytes | None:
                try:
                    return connection.recv(0.1)
                except TimeoutError:
                    return None

            yield read
    except (OSError, WebSocketException) as error:
        raise WingbeatError(f"No tracking service answers on port {port}.") from error
