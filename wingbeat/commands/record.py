"""Record all visible streams, or a selection, to an XDF file."""

import math
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from streams.errors import WingbeatError
from wingbeat.system import process

if TYPE_CHECKING:
    from recorder.capture.recorder import Recorder, Status

app = typer.Typer()
REFRESH_SECONDS = 0.5
LOG_SECONDS = 10.0  # between status lines, where the output is not a terminal


@app.command()
def main(
    out: Annotated[Path, typer.Option(help="The new XDF file. An existing one is never overwritten.")],
    seconds: Annotated[float | None, typer.Option(help="Stop after this long; otherwise with Ctrl-C.")] = None,
    stream: Annotated[
        list[str] | None, typer.Option(help="Only streams of this name or type; * is a wildcard. May be repeated.")
    ] = None,
    skip: Annotated[list[str] | None, typer.Option(help="Leave out streams of this name or type.")] = None,
) -> None:
    """Record all visible streams, or a selection, to an XDF file. Streams that appear later join by themselves."""
    if seconds is not None and not seconds > 0:
        raise WingbeatError(f"--seconds must be above 0, but is {seconds:g}. Leave it out to record until Ctrl-C.")
    stop = process.stop_event()
    from recorder.capture.recorder import Recorder
    from streams.model import StreamSpec

    def wanted(spec: StreamSpec) -> bool:
        return _fits(stream or ["*"], spec.name, spec.type) and not _fits(skip or [], spec.name, spec.type)

    with Recorder(out, wanted) as recorder:
        process.say(f"Recording to {out}. Ctrl-C stops." + (f" Waiting for {', '.join(stream)}." if stream else ""))
        _watch(recorder, stop, seconds or math.inf)
    status = recorder.status()
    if status.problem:
        raise WingbeatError(f"{status.problem} What was recorded before that is kept.")
    recorded = [each for each in status.streams if each.state == "ended"]
    for pattern in stream or []:
        if not any(_fits([pattern], each.spec.name, each.spec.type) for each in recorded):
            process.say(f"No stream {pattern} appeared. Check its name and start its device.")
    if not recorded:
        process.say("The file is empty: no stream was recorded. For streams of another computer, add --network.")
    for each in recorded:
        print(f"{each.spec.name}: {each.samples} samples")
    print(f"Saved {out} ({_headline(status)})")


def _fits(patterns: list[str], *words: str) -> bool:
    pairs = [(word.casefold(), pattern.casefold()) for word in words for pattern in patterns]
    return any(word == pattern or fnmatchcase(word, pattern) for word, pattern in pairs)


def _headline(status: "Status") -> str:
    minutes, seconds = divmod(round(status.seconds), 60)
    return f"{minutes}:{seconds:02}, {status.size / 1e6:.1f} MB"


def _watch(recorder: "Recorder", stop: threading.Event, seconds: float) -> None:
    with _terminal() if sys.stderr and sys.stderr.isatty() else _log() as show:
        said = 0
        while (status := recorder.status()).seconds < seconds and not status.problem:
            show(status)
            for sentence in status.skipped[said:]:
                process.say(f"Not recorded: {sentence}")
            said = len(status.skipped)
            if stop.wait(min(REFRESH_SECONDS, seconds - status.seconds)):
                return


@contextmanager
def _terminal() -> Iterator[Callable[["Status"], None]]:
    from rich.console import Console
    from rich.live import Live

    from recorder.capture.display import table

    with Live(console=Console(stderr=True), auto_refresh=False) as live:
        yield lambda status: live.update(table(status, f"Recording {_headline(status)}"), refresh=True)


@contextmanager
def _log() -> Iterator[Callable[["Status"], None]]:
    words = {
        "live": "Recording",
        "gone": "Gone:",
        "ended": "Ended:",
        "unreachable": "No answer (check the firewall) from",
    }
    told: set[tuple[str, str]] = set()
    due = LOG_SECONDS

    def show(status: "Status") -> None:
        nonlocal due
        for each in status.streams:
            if each.state in words and (each.uid, each.state) not in told:
                told.add((each.uid, each.state))
                process.say(f"{words[each.state]} {each.spec.name}")
        if status.seconds >= due:
            due += LOG_SECONDS
            rates = [f"{each.spec.name} {each.rate:.1f} Hz" for each in status.streams if each.state == "live"]
            process.say(", ".join([_headline(status), *rates]))

    yield show
