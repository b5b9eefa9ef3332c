"""Tell what works on this computer, what does not, and the remedy."""

from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def doctor(profile: Annotated[str | None, typer.Option(help="Use this profile's device settings")] = None) -> None:
    """Check this computer. The findings are the result, so the exit code is 0 even with problems."""
    from wingbeat.hardware.setups import Setup, setup_of, vendor_folder
    from wingbeat.profiles.profile import Profile
    from wingbeat.system import logbook
    from wingbeat.system.doctor import examine

    for finding in examine(setup_of(Profile.open(profile)) if profile else Setup()):
        print(f"{finding.verdict:<8} {finding.subject}: {finding.text}", flush=True)
    print(f"Vendor libraries and credentials belong in {vendor_folder()}")
    trouble = "" if logbook.writable() else " (it cannot be written: free some space, or allow writing there)"
    print(f"The log of faults is {logbook.path()}{trouble}")
