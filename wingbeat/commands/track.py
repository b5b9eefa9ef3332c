"""Count a movement in a video file, with its size and speed."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from streams.errors import WingbeatError

app = typer.Typer()


@app.command(help=__doc__)
def track(
    video: Annotated[Path, typer.Argument(help="A video, such as a phone's .mp4 or .mov.", readable=False)],
    movement: Annotated[str, typer.Option(help="Such as close, pinch, wrist-up or arm-raise.")],
    side: Annotated[str | None, typer.Option(help="left or right; by default the one that moves most.")] = None,
    out: Annotated[Path | None, typer.Option(help="An XDF file to write, for `report` and `replay`.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")] = False,
    mirrored: Annotated[bool, typer.Option("--mirrored", help="The video is a mirror image, as some selfies.")] = False,
) -> None:
    from input.camera import download, models
    from input.camera.video import Video
    from wingbeat.reading.video import signal_of, track_video
    from wingbeat.system.folders import home
    from wingbeat.system.process import say
    from wingbeat.system.progress import progress_bar

    # What can be refused is refused before the long work.
    signal_of(movement)
    Video(video).close()
    if out and out.exists():
        raise WingbeatError(f"{out} exists already and is never overwritten. Choose another name.")
    with progress_bar("Getting the camera's models") as progress:
        download.ensure(models.models_folder(home()), progress)
    with progress_bar("Tracking") as progress:
        tracked = track_video(video, movement, side and side.strip().lower(), mirrored=mirrored, progress=progress)
    for warning in tracked.figures["warnings"]:
        say(warning)
    print(json.dumps(tracked.figures, indent=2) if as_json else _in_words(tracked.figures))
    if out:
        say(f"Saved {tracked.save(out)}")


def _in_words(figures: dict[str, Any]) -> str:
    lines = [
        f"Repetitions of {figures['movement']}, {figures['side']} side: {figures['repetitions']}",
        f"Tracked: {figures['tracked']:.0%} of {figures['frames']} frames",
    ]
    for name, unit in (("size", figures["unit"]), ("speed", f"{figures['unit']} a second")):
        if figures[name] is not None:
            lines.append(f"Typical {name}: {figures[name]:.0f} {unit}")
        if (decline := figures[f"{name}_decline"]) is not None:
            lines[-1] += f"; {abs(decline):.0%} {'less' if decline >= 0 else 'more'} at the end than at the start"
    return "\n".join(lines)
