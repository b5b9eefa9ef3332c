"""List a patient's earlier calibrations, or go back to one."""

from typing import Annotated

import typer

from wingbeat.system.process import say

app = typer.Typer()


@app.command(help=__doc__)
def restore(
    profile: Annotated[str, typer.Option(help="A name or a folder")],
    calibration: Annotated[str, typer.Argument(help="Its id; leave it out to list them")] = "",
    use_anyway: Annotated[bool, typer.Option("--use-anyway", help="Play with it even at chance level")] = False,
) -> None:
    from wingbeat.profiles import history
    from wingbeat.profiles.profile import Profile

    patient = Profile.open(profile)
    if calibration:
        mapping = history.restore(patient, calibration, use_anyway)
        print(f"{mapping.key}: {mapping.calibration.summary}")
        say("It is in use again, with the settings and thresholds that it had.")
        return
    listed = history.past_calibrations(patient)
    for past in listed:
        mapping = past.mapping
        state = "in use" if past.in_use else "usable"
        state = state if mapping.playable else "unusable"
        print(f"{past.id}  {past.made:%Y-%m-%d %H:%M}  {state:8}  {mapping.key}: {mapping.calibration.summary}")
    say("To go back to one, add its id to this command." if listed else "This profile has no calibration yet.")
