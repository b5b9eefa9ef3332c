"""Emotiv's Cortex API: JSON-RPC over a TLS WebSocket to this computer."""

import contextlib
import json
import os
import ssl
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from websockets.exceptions import WebSocketException
from websockets.sync.client import ClientConnection, connect

from input.link import Refused
from streams.errors import WingbeatError
from streams.files import read_text, write_atomic

CREDENTIALS, CERTIFICATE = "emotiv-credentials.txt", "rootCA.pem"
ANSWER_SECONDS = 8.0
NO_LICENCE = "Your Emotiv licence does not allow raw EEG. Ask Emotiv for one with raw EEG through the API."
_REFUSALS = {
    -32002: NO_LICENCE,
    -32016: NO_LICENCE,
    -32027: NO_LICENCE,
    -32021: "Emotiv rejects the client id or secret. Enter them again with `wingbeat setup emotiv`.",
}


_SESSION_LIMIT = -32019


class NoSessionLeft(Refused):
    """This computer has used the sessions that it drew from the licence."""


def save_credentials(folder: Path, client_id: str, secret: str) -> Path:
    """Keep the application's id and secret in a file that only this user can read."""
    if len(words := f"{client_id} {secret}".split()) != 2:
        raise WingbeatError("The client id and the secret are one word each. Copy them again from your Emotiv account.")
    write_atomic(folder / CREDENTIALS, "\n".join(words) + "\n")
    return folder / CREDENTIALS


def credentials(folder: Path) -> dict[str, str] | None:
    """The id and secret as Cortex wants them, from the environment or from `folder`. No message ever quotes them."""
    words = [os.environ.get("EMOTIV_CLIENT_ID", ""), os.environ.get("EMOTIV_CLIENT_SECRET", "")]
    if not all(words) and (folder / CREDENTIALS).exists():
        words = read_text(folder / CREDENTIALS).split()
    return {"clientId": words[0], "clientSecret": words[1]} if len(words) == 2 and all(words) else None


def failure(error: dict[str, Any]) -> WingbeatError:
    """One of Cortex's errors, with its own words: its codes are not all documented."""
    said = f"(Cortex: {str(error.get('message'))[:200]})"
    if (code := error.get("code")) == _SESSION_LIMIT:
        return NoSessionLeft(f"The licence has no session left. Ask Emotiv for more. {said}")
    if code in _REFUSALS:
        return Refused(f"{_REFUSALS[code]} {said}")
    return WingbeatError(f"Log in to EMOTIV Launcher and connect the headset there. {said}")


class Cortex:
    """One connection. `damaged` counts the messages that were not JSON objects."""

    def __init__(self, connection: ClientConnection) -> None:
        self._connection, self._calls, self.damaged = connection, 0, 0

    def receive(self) -> dict[str, Any]:
        """The next message; empty if none comes soon."""
        try:
            message = json.loads(self._connection.recv(0.1))
        except TimeoutError:
            return {}
        except (ValueError, RecursionError):
            message = None
        self.damaged += not isinstance(message, dict)
        return message if isinstance(message, dict) else {}

    def call(self, method: str, seconds: float = ANSWER_SECONDS, /, **params: Any) -> Any:
        """A request's result."""
        self._calls += 1
        self._connection.send(json.dumps({"jsonrpc": "2.0", "id": self._calls, "method": method, "params": params}))
        deadline = time.monotonic() + seconds
        while (message := self.receive()).get("id") != self._calls:
            if time.monotonic() > deadline:
                raise WingbeatError(f"Cortex did not answer {method}. Restart EMOTIV Launcher.")
        if "error" in message:
            raise failure(message["error"])
        return message["result"]


@contextlib.contextmanager
def opened(port: int, folder: Path) -> Iterator[Cortex]:
    """A connection that is verified against Emotiv's root certificate in `folder`, or the system's."""
    untrusted = f"Cortex's certificate is not trusted. Copy {CERTIFICATE} from Emotiv's cortex-example into {folder}."
    try:
        root = folder / CERTIFICATE
        context = ssl.create_default_context(cafile=root if root.exists() else None)
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # Emotiv's root has no key-usage extension
        address = f"wss://localhost:{port}"
        with connect(address, ssl=context, proxy=None, open_timeout=5, close_timeout=0.5) as connection:
            yield Cortex(connection)
    except (OSError, WebSocketException) as error:
        if isinstance(error, ssl.SSLCertVerificationError) or getattr(error, "library", "") in ("X509", "PEM"):
            raise WingbeatError(untrusted) from error
        raise WingbeatError("Cortex does not answer. Install and start EMOTIV Launcher, and log in.") from error
    except (KeyError, TypeError, AttributeError) as error:
        raise WingbeatError("Cortex gave an answer of an unknown form. Update EMOTIV Launcher.") from error
