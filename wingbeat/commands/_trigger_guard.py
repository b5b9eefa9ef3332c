"""Hold a trigger line for a session."""

import os

import typer

from wingbeat.system import process

app = typer.Typer()


@app.command()
def trigger_guard() -> None:
    """Started by an armed trigger, which gives its orders on standard input."""
    from outputs.trigger_guard import guard

    os.environ.pop(process.CHILD_VARIABLE, None)  # the guard reads standard input itself
    # Unbuffered, as Python aborts at exit if a thread still waits inside a buffered reader.
    with open(0, "rb", buffering=0, closefd=False) as orders:
        guard(lambda: orders.readline().decode(), process.stop_event())
