"""The live display on a terminal. Names come from streams and files, so all of it is `Text`, never markup."""

import math
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.table import Table
from rich.text import Text

from streams.model import Floats, Track
from streams.vocabulary import Command
from wingbeat.watching.watcher import TRACE_SECONDS, Look, SourceLook

LEVELS, PLAIN_LEVELS = "▁▂▃▄▅▆▇█", "_.-~=+*#"
NEWS_LINES = 4
FRESH_SECONDS = 1.0
LABEL_WIDTH, RANGE_WIDTH = 26, 20
NARROWEST_TRACE = 12
FULL_EFFORT = 1.25  # where a bar ends, unless its threshold needs more
COLOURS = {"live": "green", "waiting": "yellow", "hidden": "yellow", "lost": "red", "error": "red"}


def trace(times: Floats, values: Floats, width: int, levels: str = LEVELS) -> str:
    """One channel's last seconds, scaled to its own range. A gap stays blank.

    Each character shows the sample farthest from the middle: a mean would hide a muscle's burst.
    """
    known = np.isfinite(values) & np.isfinite(times)
    if not known.any():
        return " " * width
    slots = ((times[known] - times[-1]) / TRACE_SECONDS * width + width).clip(0, width - 1).astype(int)
    values = values[known]
    order = np.argsort(np.abs(values - np.median(values)), kind="stable")
    heights = (values - values.min()) / (np.ptp(values) or 1) * (len(levels) - 1)
    shown = dict(zip(slots[order].tolist(), heights[order].round().astype(int).tolist(), strict=True))
    return "".join(levels[shown[slot]] if slot in shown else " " for slot in range(width))


def bar(effort: float, threshold: float | None, width: int, plain: bool = False) -> Text:
    """Effort from the left, with a mark at the threshold."""
    full = max(FULL_EFFORT, FULL_EFFORT * (threshold or 0))
    filled = round(min(max(effort / full, 0), 1) * width)
    solid, empty, mark = "#.|" if plain else "█·┃"
    colour = "green" if threshold is not None and effort >= threshold else "cyan"
    cells = [(solid, colour)] * filled + [(empty, "dim")] * (width - filled)
    if threshold is not None:
        cells[min(max(int(threshold / full * width), 0), width - 1)] = (mark, "bold yellow")
    return Text.assemble(*cells)


class Display:
    """Fits each look to the terminal: traces share the lines that all else leaves."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self._plain = console.options.ascii_only or console.legacy_windows
        self._news: deque[tuple[float, str]] = deque(maxlen=NEWS_LINES)

    def render(self, look: Look) -> RenderableType:
        """The whole display."""
        self._news.extend(look.news)
        heads, foot = [self._head(source) for source in look.sources], self._foot(look)
        spare = self._console.height - 1 - self._height(Group(*heads, foot)) - len(heads)
        tracks = [source.track for source in look.sources]
        rows = max(1, spare // max(1, sum(track is not None for track in tracks)))
        parts: list[RenderableType] = []
        for head, track in zip(heads, tracks, strict=True):
            parts += [head, *([self._traces(track, rows)] if track else []), Text()]
        return Group(*parts, foot)

    def _height(self, part: RenderableType) -> int:
        return len(self._console.render_lines(part, pad=False))

    def _widths(self) -> tuple[int, int]:
        """Of a label and of the bar or trace beside it, which leave room for the figures."""
        label = min(LABEL_WIDTH, self._console.width // 3)
        return label, max(1, self._console.width - label - RANGE_WIDTH - 2)

    def _head(self, look: SourceLook) -> RenderableType:
        source = look.source
        title = Text.assemble((source.key, "bold"), f" on {source.stream}: ", (source.state, COLOURS[source.state]))
        notes = [Text(words, "yellow") for words in (source.message, look.warning) if words]
        efforts = Table.grid(padding=(0, 1))
        for command in source.efforts:
            efforts.add_row(*self._effort(look, command))
        return Group(title, Text(look.summary()), *notes, efforts)

    def _effort(self, look: SourceLook, command: Command) -> list[Text]:
        effort, threshold = look.source.efforts[command], look.threshold(command)
        label_width, width = self._widths()
        figures = f"{effort:.2f}" + ("" if threshold is None else f" of {threshold:.2f}")
        name = self._cell(f"{command}: {look.movement(command)}", label_width)
        return [name, bar(effort, threshold, width, self._plain), Text(figures)]

    def _traces(self, track: Track, rows: int) -> RenderableType:
        """In as many columns as it takes to show every channel, as far as the width allows."""
        labels = track.spec.labels
        label_width = min(LABEL_WIDTH, max(map(len, labels)))
        most = max(1, self._console.width // (label_width + NARROWEST_TRACE + 2))
        columns = min(most, math.ceil(len(labels) / rows))
        count = len(labels) if len(labels) <= rows * columns else max(1, rows - 1) * columns
        if columns == 1:
            label_width, width = self._widths()
        else:
            width = self._console.width // columns - label_width - 2
        levels, cells = PLAIN_LEVELS if self._plain else LEVELS, []
        for label, values in zip(labels[:count], track.values.astype(float).T, strict=False):
            line = Text(trace(track.times, values, width, levels), "blue", no_wrap=True)
            cells.append([self._cell(label, label_width), line, *([_range(values)] if columns == 1 else [])])
        hint = Text(f"and {len(labels) - count} more channels in a larger window", "dim")
        return Group(_grid(cells, columns), *([hint] if count < len(labels) else []))

    def _foot(self, look: Look) -> RenderableType:
        news = [
            Text(f"{seconds:7.2f}  {words}", "bold green" if look.seconds - seconds < FRESH_SECONDS else "")
            for seconds, words in self._news
        ]
        title = Text.assemble(("Last commands", "bold"), (f"  {look.seconds:.0f} s, Ctrl-C stops", "dim"))
        blank = [Text()] * (NEWS_LINES - len(news))  # so that the traces do not move when a command comes
        return Group(*(Text(problem, "red") for problem in look.problems), title, *news, *blank)

    def _cell(self, words: str, width: int) -> Text:
        cell = Text(words, no_wrap=True)
        cell.truncate(width, overflow="crop" if self._plain else "ellipsis", pad=True)
        return cell


def _range(values: Floats) -> Text:
    known = values[np.isfinite(values)]
    words = f"{known.min():.4g} to {known.max():.4g}" if len(known) else "no values"
    return Text(words if len(words) <= RANGE_WIDTH else f"{known.min():.2g} to {known.max():.2g}", "dim")


def _grid(cells: Sequence[list[Text]], columns: int) -> Table:
    grid = Table.grid(padding=(0, 1))
    for first in range(0, len(cells), columns):
        grid.add_row(*(text for cell in cells[first : first + columns] for text in cell))
    return grid


def can_redraw() -> bool:
    """Whether the output is a terminal for the display. On a dumb one it would show nothing until the end."""
    return bool(sys.stdout) and sys.stdout.isatty() and not Console().is_dumb_terminal


@contextmanager
def showing() -> Iterator[Callable[[Look], None]]:
    """Gives the function that shows one look. The last one stays on the terminal."""
    console = Console()
    display = Display(console)
    with Live(console=console, auto_refresh=False) as live:
        yield lambda look: live.update(display.render(look), refresh=True)
