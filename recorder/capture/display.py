"""The recorder's status for a terminal."""

from rich.table import Table
from rich.text import Text

from recorder.capture.recorder import Status


def table(status: Status, title: str) -> Table:
    """A row for each stream, with its measured rate beside the one that it claims."""
    waiting = None if status.streams else "Waiting for streams."
    rows = Table("Stream", "State", box=None, title=title, caption=waiting)
    for name in ("Channels", "Samples", "True Hz", "Nominal Hz"):
        rows.add_column(name, justify="right")
    for stream in status.streams:
        spec = stream.spec
        nominal = f"{spec.rate:g}" if spec.rate else "irregular"
        figures = (str(len(spec.labels)), f"{stream.samples:,}", f"{stream.rate:.1f}", nominal)
        rows.add_row(Text(spec.name), stream.state, *figures)
    return rows
