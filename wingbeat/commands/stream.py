"""Send one device to LSL."""

import contextlib
import json
import socket
import threading
from typing import Annotated

import typer

from streams.errors import WingbeatError
from wingbeat.system.process import say, stop_event

app = typer.Typer()


@app.command()
def stream(
    device: Annotated[str, typer.Argument(help="leap myo 5dt cyberglove emotiv eego biopac mouse brainflow")],
    wait: Annotated[float | None, typer.Option(min=0, help="Give up if it is absent after these seconds")] = None,
    set_: Annotated[list[str] | None, typer.Option("--set", help="A setting, as NAME=VALUE; may be repeated")] = None,
    profile: Annotated[str | None, typer.Option(help="Take the settings from this profile")] = None,
    list_: Annotated[bool, typer.Option("--list", help="List what is connected, asking every serial port")] = False,
    supervised: Annotated[str | None, typer.Option(hidden=True)] = None,
) -> None:
    """Send one device to LSL, reconnecting as often as needed, until Ctrl-C."""
    from input.link import Link, run
    from input.registry import device_named
    from wingbeat.hardware.setups import entry_of, parse_pairs, setup_of, vendor_folder
    from wingbeat.profiles.profile import Profile

    known = device_named(device)
    listed = setup_of(Profile.open(profile)).use if profile else ()
    settings = next((entry.settings for entry in listed if entry.device == known.name), {})
    entry = entry_of(known.name, json.loads(supervised) if supervised else settings | parse_pairs(set_ or []))
    if list_:
        from wingbeat.hardware.probe import probe

        answer = probe(entry, ask_ports=True)
        if not answer.offers:
            raise WingbeatError(f"{known.title} ({known.name}): {answer.problem or 'None was found. Plug it in.'}")
        print("\n".join(offer.label for offer in answer.offers))
        return

    def report(link: Link) -> None:
        if supervised:
            status = {"device": known.name, "state": link.state, "message": link.message, "buzz": buzz_port}
            with contextlib.suppress(OSError):  # with the parent gone, the device must still be put back
                print(json.dumps(status), flush=True)
        elif link.connected_once or wait is None:
            say(f"{known.title}: {link.state}. {link.message}".strip())

    link = Link(stop_event(), vendor_folder(), report)
    buzz_port = _listen_for_buzz(link.buzz) if supervised and getattr(entry.checked(), "buzz", False) else 0
    try:
        run(known, entry.checked(), link, wait)
    except WingbeatError as error:
        if supervised:
            link.tell("error", str(error))
        raise
    if link.skipped:
        say(f"{known.title}: {link.skipped} damaged packets were skipped.")


def _listen_for_buzz(buzz: threading.Event) -> int:
    """Set `buzz` for each datagram to a loopback port, and return that port."""
    listener = socket.socket(type=socket.SOCK_DGRAM)
    listener.bind(("127.0.0.1", 0))

    def listen() -> None:
        with listener, contextlib.suppress(OSError):
            while True:
                if listener.recv(65536) == b"buzz":
                    buzz.set()

    threading.Thread(target=listen, name="buzz", daemon=True).start()
    return int(listener.getsockname()[1])
