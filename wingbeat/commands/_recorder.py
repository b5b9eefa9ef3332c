"""A session's recorder; `wingbeat.live.recording` starts it and reads its reports."""

import contextlib
import json
import os
import sys
import time
from pathlib import Path
from typing import Any

import typer

from streams.errors import WingbeatError, log
from wingbeat.system import process

app = typer.Typer()


def _tell(report: dict[str, Any]) -> None:
    with contextlib.suppress(OSError):  # the game may be dead, which is when the recording matters most
        os.write(1, json.dumps(report).encode() + b"\n")


@app.command()
def main(path: Path, resume: bool = False) -> None:
    """Record until the standard input closes."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):  # the same share of the processor, but waking never interrupts a frame
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    stop = process.stop_event()
    from recorder.capture.recorder import Recorder, not_anothers

    try:
        recorder = Recorder(path, not_anothers)
        with contextlib.ExitStack() as stack:
            recorder.start(resume=resume)
            stack.callback(recorder.stop)
            told: dict[str, Any] = {}
            told_at, settled = 0.0, False
            while not stop.wait(1.0 if settled else 0.02):
                status = recorder.status()
                report = {
                    "searched": status.searched,
                    "live": [stream.uid for stream in status.streams if stream.state == "live"],
                    "opening": sum(stream.state == "opening" for stream in status.streams),
                    "problem": status.problem,
                    "cause": status.cause,
                }
                settled = status.seconds > 3 and not report["opening"]
                if report != told or time.monotonic() - told_at > 2:
                    _tell(report)
                    told, told_at = report, time.monotonic()
        status = recorder.status()
        problem, cause = status.problem, status.cause
    except WingbeatError as error:
        log.error("The recorder could not start", exc_info=error)
        problem, cause = str(error), "disk"
    _tell({"problem": problem, "cause": cause})
    raise typer.Exit(1 if problem else 0)
