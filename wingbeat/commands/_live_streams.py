"""Watch and record streams for the therapist's live page."""

import os

import typer

from wingbeat.system import process

app = typer.Typer()


@app.command()
def live_streams() -> None:
    """Started by `wingbeat review`, which gives its calls on standard input."""
    os.environ.pop(process.CHILD_VARIABLE, None)  # standard input is read here, and its end stops this
    with os.fdopen(os.dup(0), "rb") as calls, os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # whatever a library prints must not get between the answers
        from wingbeat.clinic.network import serve

        serve(calls, answers)
