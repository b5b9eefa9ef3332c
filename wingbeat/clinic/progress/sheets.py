"""Fits the blocks on two sheets at most. What has no room is left out, and its block says so."""

from collections.abc import Sequence
from dataclasses import replace

from recorder.report.words import count
from wingbeat.clinic.progress.blocks import Block

MOST_SHEETS = 2
HEIGHT = 252.0  # mm, between the margins of Letter, which is shorter than A4
_LEFT_OUT = {
    "exercises": ("exercise", "those with the fewest repetitions"),
    "checks": ("movement", "those checked longest ago"),
    "scores": ("score", "those taken longest ago"),
}
_CLAIMS = {"exercises": 3, "checks": 1.5}  # on the room, beside the 1 of goals and of scores
_GOALS_STEP = 60  # letters


def fitted(blocks: Sequence[Block], room: float) -> list[list[Block]]:
    """The blocks of each sheet, with `room` mm on it. Long lists give way first, and none is lost whole."""
    kept = {block.name: _length(block) for block in blocks}
    shown = list(blocks)
    while len(sheets := _flowed(shown, room)) > MOST_SHEETS:
        if not (longer := [at for at, block in enumerate(blocks) if kept[block.name] > 1]):
            break
        at = max(longer, key=lambda at: shown[at].height / _CLAIMS.get(shown[at].name, 1))
        kept[blocks[at].name] -= 1 + kept[blocks[at].name] // 50  # in strides while it is far too long
        shown[at] = _shortened(blocks[at], kept[blocks[at].name])
    return sheets


def _length(block: Block) -> int:
    """In the steps by which it can be shortened."""
    if block.name == "goals":
        return len(_goal_steps(block))
    return len(block.rows)


def _goal_steps(block: Block) -> list[tuple[int, int]]:
    """Each place where the goals may end, as a line and a number of its letters."""
    return [
        (number, start + _GOALS_STEP)
        for number, line in enumerate(block.lines)
        for start in range(0, len(line), _GOALS_STEP)
    ]


def _shortened(block: Block, length: int) -> Block:
    if block.name == "goals":
        number, letters = _goal_steps(block)[length - 1]
        lines = [*block.lines[:number], block.lines[number][:letters].rstrip() + " …"]
        return replace(block, lines=lines, notes=["Left out for room: the rest of the goals. The record has them."])
    noun, which = _LEFT_OUT[block.name]
    missing = count(len(block.rows) - length, f"more {noun}")
    note = f"Left out for room: {missing}, {which}. The spreadsheet has them all."
    return replace(block, rows=block.rows[:length], notes=[*block.notes, note])


def _flowed(blocks: Sequence[Block], room: float) -> list[list[Block]]:
    sheets: list[list[Block]] = [[]]
    for block in blocks:
        free = room - sum(one.height for one in sheets[-1])
        if block.height <= free:
            sheets[-1].append(block)
            continue
        if split := _split(block, free):
            sheets[-1].append(split[0])
            block = split[1]
        sheets.append([block])
        if block.height > room:  # it would run on to a sheet without the patient's name
            sheets.append([])
    return sheets


def _split(block: Block, free: float) -> tuple[Block, Block] | None:
    """A table's rows that still fit, if they are two or more, and the rest."""
    head = None
    for rows in range(2, len(block.rows)):
        longer = replace(block, rows=block.rows[:rows], notes=())
        if longer.height > free:
            break
        head = longer
    if not head:
        return None
    return head, replace(block, title=f"{block.title} (continued)", rows=block.rows[len(head.rows) :])
