"""Teach a parser one person's movements, guided on screen or from recordings."""

from pathlib import Path
from typing import Annotated

import typer

from streams.errors import WingbeatError
from wingbeat.commands._recordings import Cues
from wingbeat.system.process import say

app = typer.Typer()


@app.command()
def calibrate(
    parser: Annotated[str, typer.Argument(help="The parser; leave it out to list them")] = "",
    files: Annotated[list[Path] | None, typer.Argument(help="Recordings with cues, after --from")] = None,
    profile: Annotated[str, typer.Option(help="A name or a folder; made if it is new")] = "",
    from_files: Annotated[bool, typer.Option("--from", help="Learn from the files that follow")] = False,
    add: Annotated[bool, typer.Option("--add", help="Also learn from this mapping's earlier recordings")] = False,
    name: Annotated[str, typer.Option(help="A name for a second mapping of the same parser")] = "",
    settings: Annotated[list[str] | None, typer.Option("--set", help="A parser setting, as NAME=VALUE")] = None,
    use_anyway: Annotated[bool, typer.Option("--use-anyway", help="Play with it even at chance level")] = False,
    movement: Annotated[str, typer.Option(help="The movement to exercise, such as wrist or elbow-bend")] = "",
    side: Annotated[str, typer.Option(help="left or right; with --movement")] = "",
    cue: Cues = None,
) -> None:
    """Teach a parser one person's movements, and add or replace its mapping in the profile."""
    from parsers.registry import parser_class, parser_names
    from streams.foreign.markers import cue_names
    from streams.pairs import parse_pairs
    from wingbeat.profiles import calibration
    from wingbeat.profiles.profile import Profile

    if not parser:
        print("\n".join(parser_names()))
        return
    parser = parser.strip().lower()
    chosen = parse_pairs(settings or [], parser_class(parser).Settings)
    if not profile:
        raise WingbeatError("Say whose calibration this is: add --profile NAME.")
    if from_files and not files:
        raise WingbeatError("--from needs at least one file after it. Leave it out to be guided on screen.")
    if (cues := cue_names(cue or [])) and not files:
        raise WingbeatError("--cue names the annotations of a recording. Add --from and the file.")
    if movement or side:
        from wingbeat.profiles.naming import name_for, stream_for

        name = name_for(parser, movement, side, name, chosen, files or [], profile)
        chosen = chosen if files else stream_for(name) | chosen
    if files:
        mapping = calibration.calibrate_from(profile, parser, files, chosen, name, add, cues=cues)
    else:
        from wingbeat.playing.play import guided_calibration

        guided = guided_calibration(Profile.open(profile, create=True), parser, chosen, name)
        if guided is None:
            say("The calibration was stopped. The profile is as it was.")
            return
        mapping = calibration.calibrate_from(profile, parser, [], chosen, name, add) if add else guided
    print(f"{mapping.key}: {mapping.calibration.summary}")
    if use_anyway and not mapping.playable:
        Profile.open(profile).save_mapping(mapping := mapping.model_copy(update={"use_anyway": True}))
    if mapping.playable:
        Profile.open(profile).pick(mapping.choice)
        return
    say("It is saved, but play will not use it unless you calibrate with --use-anyway.")
    if calibration.set_aside(Profile.open(profile), mapping):
        say("The calibration before it stays in use, with its thresholds.")
