"""Choose, test, save and start a profile's devices."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from streams.errors import WingbeatError
from wingbeat.system.process import say, stop_event

if TYPE_CHECKING:
    from wingbeat.profiles.profile import Profile

app = typer.Typer(help=__doc__, no_args_is_help=True)
ProfileOption = Annotated[str, typer.Option("--profile", help="A profile's name or folder")]


def _open(given: str, create: bool = False) -> "Profile":
    from wingbeat.profiles.profile import Profile

    return Profile.open(given, create=create)


@app.command()
def detect(
    profile: Annotated[str | None, typer.Option(help="Offer to add what is found to this profile")] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Add everything without asking")] = False,
    serial: Annotated[bool, typer.Option("--serial", help="Also ask every serial port for a glove")] = False,
) -> None:
    """List the connected devices."""
    from wingbeat.hardware.devices import add_device
    from wingbeat.hardware.probe import probe_all

    answers = list(probe_all(ask_ports=serial))
    offers = [offer for answer in answers for offer in answer.offers]
    faults = "\n".join(answer.problem for answer in answers if answer.faulty)
    if faults and not offers:
        raise WingbeatError(faults)
    if faults:
        say(faults)
    if not offers:
        raise WingbeatError("No device was found. Plug it in and switch it on; `wingbeat doctor` tells more.")
    for offer in offers:
        print(f"{offer.device}: {offer.label}")
        if profile and (yes or (sys.stdin.isatty() and typer.confirm("Use it?", default=True, err=True))):
            add_device(_open(profile, create=True), offer)
        elif profile and not sys.stdin.isatty():
            say("Not added. Give --yes to add it.")


@app.command()
def add(
    device: str,
    profile: ProfileOption,
    set_: Annotated[list[str] | None, typer.Option("--set", help="A setting, as NAME=VALUE; may be repeated")] = None,
) -> None:
    """Add a device to a profile, or change its settings."""
    from wingbeat.hardware.setups import SECTION, entry_of, setup_of, typed_settings

    entry = entry_of(device, typed_settings(device, set_ or []))
    opened = _open(profile, create=True)
    setup = setup_of(opened)
    earlier = next((old.checked() for old in setup.use if old.device == entry.device), None)
    kept = earlier.model_dump(mode="json", exclude_unset=True) if earlier else {}
    opened.save_section(SECTION, setup.including(entry_of(device, kept | entry.settings)))


@app.command()
def remove(device: str, profile: ProfileOption) -> None:
    """Take a device out of a profile."""
    from wingbeat.hardware.setups import SECTION, setup_of

    opened, name = _open(profile), device.strip().lower()
    if (smaller := setup_of(opened).without(name)) == setup_of(opened):
        raise WingbeatError(f"The profile does not list {name}. `wingbeat setup show` tells what it lists.")
    opened.save_section(SECTION, smaller)


@app.command()
def show(profile: ProfileOption) -> None:
    """A profile's devices, with all their settings."""
    from wingbeat.hardware.setups import setup_of

    for entry in setup_of(_open(profile)).use:
        settings = entry.checked().model_dump(mode="json")
        print(f"{entry.device}:", *(f"{name}={value!r}" for name, value in settings.items()))


@app.command()
def save(file: Path, profile: ProfileOption) -> None:
    """Write a profile's devices to a file for another computer. It holds nothing about the patient."""
    from wingbeat.hardware.setups import setup_of, write_setup

    if not (setup := setup_of(_open(profile))).use:
        raise WingbeatError("The profile lists no device. Add one with `wingbeat setup detect --profile NAME`.")
    write_setup(file, setup)


@app.command()
def load(file: Path, profile: ProfileOption) -> None:
    """Replace a profile's devices with those of a file."""
    from wingbeat.hardware.setups import SECTION, read_setup
    from wingbeat.system.launchers import note_installation

    setup = read_setup(file)
    _open(profile, create=True).save_section(SECTION, setup)
    note_installation()


@app.command()
def start(
    file: Annotated[Path | None, typer.Argument(help="A saved set-up")] = None,
    profile: Annotated[str | None, typer.Option(help="A profile's name or folder")] = None,
) -> None:
    """Stream every device of a file or a profile, without the game, until Ctrl-C."""
    from wingbeat.hardware.devices import DeviceStatus, Supervisor
    from wingbeat.hardware.setups import Setup, read_setup, setup_of

    if bool(file) == bool(profile):
        raise WingbeatError("Give either a set-up file or --profile.")
    devices = read_setup(file) if file else _open(profile or "")
    if not (devices if isinstance(devices, Setup) else setup_of(devices)).use:
        raise WingbeatError("The profile lists no device. Add one with `wingbeat setup detect --profile NAME`.")
    stop = stop_event()
    told: list[DeviceStatus] = []
    with Supervisor(devices) as supervisor:
        while not stop.wait(0.1):
            before, told = told, supervisor.status()
            for status in told:
                if status not in before:
                    say(f"{status.device}: {status.state}. {status.message}".strip())


@app.command()
def launcher(
    file: Annotated[Path, typer.Argument(help="Ends in .desktop (Linux), .command (macOS) or .bat (Windows)")],
    profile: ProfileOption,
    game: Annotated[bool, typer.Option(help="Start the game, or only the devices")] = True,
) -> None:
    """Write a double-click file that starts this profile on any computer that has it."""
    from wingbeat.profiles.profile import home
    from wingbeat.system.launchers import write_launcher

    folder, profiles = _open(profile).folder.resolve(), (home() / "profiles").resolve()
    if folder.parent != profiles:
        raise WingbeatError(f"A launcher finds its profile by name. Move {folder} into {profiles} first.")
    write_launcher(file, ["play"] if game else ["setup", "start"], folder.name, terminal=not game)


@app.command()
def test(
    stream: Annotated[str, typer.Argument(help="A live stream's name or type; * is a wildcard")],
    seconds: Annotated[float, typer.Option(min=0.1, max=60)] = 5.0,
) -> None:
    """The channel test: move every sensor, and see which are dead, doubtful or good."""
    import time

    from input.channel_test import judge
    from streams.follower import Tap
    from streams.inlet import Finder
    from streams.matching import Need

    with Finder() as finder:
        tap = Tap(finder, Need((stream,), (stream,)))
        try:
            deadline = time.monotonic() + 5
            while not tap.spec and time.monotonic() < deadline:
                time.sleep(0.05)
            if not tap.spec:
                raise WingbeatError(tap.error or f"No stream {stream} is live. Start it with `wingbeat stream DEVICE`.")
            say(f"Move every joint or muscle for {seconds:g} seconds.")
            time.sleep(seconds)
            track = tap.track()
        finally:
            tap.close()
            tap.join()
    if track is None:
        raise WingbeatError(f"{stream} sent nothing. Check the device, and test again.")
    for channel in judge(track):
        print(f"{channel.label:<24}{channel.verdict:<10}{channel.distinct} values")


@app.command()
def emotiv() -> None:
    """Enter the Cortex client id and secret. They stay on this computer, outside every profile."""
    from input.emotiv.cortex import save_credentials
    from wingbeat.hardware.setups import vendor_folder

    client_id = typer.prompt("Client id", err=True)
    secret = typer.prompt("Client secret", hide_input=sys.stdin.isatty(), err=True)
    say(f"Saved in {save_credentials(vendor_folder(), client_id, secret)}.")
