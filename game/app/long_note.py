"""A note that is too long for a menu's heading. Its start stands there, and the whole is turned page by page."""

from functools import lru_cache

from game.app.canvas import Box, Canvas
from game.view import text

HEADING = (1080, 60)  # the room for a note
SMALLEST, START_SIZE, PAGE_SIZE = 20, 24, 26
PAGE: Box = (92, 204, 456, 368)
PAGE_LINES = 10  # fewer than would fit, since lines break a little differently in another window


@lru_cache(maxsize=16)
def is_long(note: str) -> bool:
    """Whether it would be too small to read in the heading."""
    return len(text.wrap(note, SMALLEST, HEADING[0])) * SMALLEST * text.LEADING > HEADING[1]


def start_of(note: str) -> str:
    """As much as the heading holds."""
    return "\n".join(text.fitted(" ".join(note.split()), START_SIZE, HEADING, START_SIZE, 1)[0])


@lru_cache(maxsize=8)
def pages(note: str, scale: float) -> tuple[str, ...]:
    """Each is a part of the note as it was written, so that it is spoken in whole sentences."""
    lines = [line for line in text.wrap(note, PAGE_SIZE * scale, PAGE[2]) if line]
    count, found, start, end = int(PAGE_LINES / scale), [], 0, 0
    for first in range(0, len(lines), count):
        for word in " ".join(lines[first : first + count]).split():
            end = max(note.find(word, end), end) + len(word)
        found.append(note[start:end].strip())
        start = end
    return tuple(found)


def draw_page(canvas: Canvas, page: str) -> None:
    """In the place of a menu's picture."""
    canvas.panel((70, 190, 500, 400))
    canvas.text(page, PAGE, PAGE_SIZE)
