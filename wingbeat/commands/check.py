"""The quick check of a session's start, on a recording."""

from pathlib import Path
from typing import Annotated

import typer

from streams.errors import WingbeatError
from streams.vocabulary import REST
from wingbeat.commands._recordings import Cues, read_and_tell
from wingbeat.system.process import say

app = typer.Typer()


@app.command()
def check(
    file: Annotated[Path, typer.Argument(help="A recording with a cue for each movement; for EEG, of rest")],
    profile: Annotated[str, typer.Option(help="A profile's name or folder")],
    cue: Cues = None,
) -> None:
    """Check a profile's calibrations on a cued recording. What the check learns is kept, as in play."""
    from wingbeat.profiles.checking import check_and_keep
    from wingbeat.profiles.profile import Profile

    chosen = Profile.open(profile)
    if not (mappings := chosen.mappings()):
        raise WingbeatError(f"The profile {chosen.name} has no parser yet. Add one with `wingbeat calibrate`.")
    recording = read_and_tell(file, cue)
    cues, skipped = recording.cues(), []
    for mapping in mappings:
        try:
            if not (prompts := mapping.build().check_prompts()):
                raise WingbeatError("It has no quick check.")
            only_rest = all(prompt.cue == REST for prompt in prompts)
            if not only_rest and not any(word in mapping.calibration.commands for _, word in cues):
                advice = recording.cue_advice() or "Use one of a guided calibration."
                raise WingbeatError(f"The recording has no cue for its movements. {advice}")
            run = recording.run_for(mapping.need)
        except WingbeatError as error:
            skipped.append(f"{mapping.key}: {error}")
            continue
        result, _ = check_and_keep(chosen, mapping, run)
        print(f"{mapping.key}: {result.message}")
        for size in result.sizes:
            if size.share is None:
                print(f"  {size.command}: not measured")
            else:
                amount = f"{size.size:.3g} {size.unit}".strip()
                print(f"  {size.command}: {amount}, {size.share:.0%} of the calibrated {size.original:.3g}")
    if len(skipped) == len(mappings):
        raise WingbeatError(f"Nothing could be checked on {file}. {' '.join(skipped)}")
    for reason in skipped:
        say(f"Not checked: {reason}")
