"""Exchange encrypted sessions and prescriptions through a folder or stick."""

from pathlib import Path
from typing import Annotated

import typer

from streams.errors import WingbeatError

app = typer.Typer()


@app.command(help=__doc__)
def sync(
    profile: Annotated[str | None, typer.Option(help="The patient, at home. Leave it out at the clinic.")] = None,
    folder: Annotated[Path | None, typer.Option(help="The folder or stick; it is remembered.")] = None,
    key: Annotated[str, typer.Option(help="The clinic's public key; by default the one in the folder.")] = "",
) -> None:
    from wingbeat.clinic.inbox import exchange_at_clinic
    from wingbeat.exchange.at_home import exchange, pair
    from wingbeat.exchange.state import Clinic, HomeLink
    from wingbeat.profiles.profile import Profile, home
    from wingbeat.system.process import say

    patient = Profile.open(profile) if profile else None
    if not (place := folder or (HomeLink.load(patient.folder) if patient else Clinic.load(home())).folder):
        raise WingbeatError("No folder has been chosen yet. Give --folder, and at home also --profile.")
    if patient:
        if folder or key:
            say(f"Paired. Check that the clinic's key ends in {pair(patient, place, key)[-8:]}.")
        done = exchange(patient)
        print(f"Sessions sent: {done.sent}. New plan: {'yes' if done.updated else 'no'}.")
        problem = done.problem
    elif key:
        raise WingbeatError("--key pairs a patient's computer with a clinic. Give --profile too.")
    else:
        delivery = exchange_at_clinic(place)
        print(f"New sessions: {delivery.sessions}. Plans and receipts sent: {delivery.replies}.")
        problem = " ".join(delivery.problems)
    if problem:
        raise WingbeatError(problem)
