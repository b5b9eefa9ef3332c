"""What the sheets are made of. Each piece knows its height in mm; progress.css has the same measures."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from markupsafe import Markup

from wingbeat.clinic.progress.typeset import BODY, SMALL, WIDTH, height

HEADING = 7.0
TILES = 11.0
_ROW_PADDING, _CELL_PADDING = 1.5, 2.0


@dataclass(frozen=True)
class TableCell:
    """`strong` and `text` share a line, and `small` is below them."""

    strong: str = ""
    text: str = ""
    small: str = ""
    picture: Markup | None = None

    def height(self, width: float) -> float:
        """A picture is no higher than a line of each type."""
        if self.picture:
            return BODY.line + SMALL.line
        return height(f"{self.strong} {self.text}".strip(), BODY, width) + height(self.small, SMALL, width)


@dataclass(frozen=True)
class Block:
    """A heading, and under it whichever of the rest are given. `columns` are titles with their widths."""

    name: str
    title: str
    tiles: Sequence[tuple[str, str]] = ()
    chart: Markup | None = None
    chart_height: float = 0.0
    columns: Sequence[tuple[str, float]] = ()
    rows: Sequence[Sequence[TableCell]] = ()
    lines: Sequence[str] = ()
    notes: Sequence[str] = ()

    @cached_property
    def height(self) -> float:
        """All of it."""
        table = sum(map(self._row_height, self.rows)) + (SMALL.line + _ROW_PADDING if self.rows else 0)
        text = sum(height(line, BODY, WIDTH) for line in self.lines) + sum(height(note, SMALL) for note in self.notes)
        return HEADING + (TILES if self.tiles else 0) + self.chart_height + table + text

    def _row_height(self, cells: Sequence[TableCell]) -> float:
        widths = (width - _CELL_PADDING for _, width in self.columns)
        return _ROW_PADDING + max(cell.height(width) for cell, width in zip(cells, widths, strict=True))
