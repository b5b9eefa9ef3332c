"""What the report shows of `song`, from its events. docs/song.md defines each measure."""

from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

from game.song.rules import LOW_TO_HIGH
from streams.fingers import FINGERS
from streams.games import Findings, GameMeasure, MissTable, Playback, Stamped, finite

Event = Mapping[str, Any]


def findings(events: Sequence[Stamped]) -> Findings:
    """Timing, the movement of the other fingers, and the misses of each finger."""
    notes = _named(events, "note")
    targets = [
        (time, x, y, event.get("taken") is True)
        for time, event in events
        if event.get("event") == "note" and (x := finite(event.get("x"))) and (y := finite(event.get("y")))
    ]
    playback = Playback([(time, x, y) for time, x, y, _ in targets], targets)
    if not notes:
        return Findings(_measures(events), playback=playback)
    sentence = f"{sum(note.get('taken') is True for note in notes)} of {len(notes)} notes were sung on the beat."
    return Findings(_measures(events), [_by_voice(notes)], [sentence], playback)


def _measures(events: Sequence[Stamped]) -> list[GameMeasure]:
    notes, strays = _named(events, "note"), len(_named(events, "stray"))
    errors, dragged = _numbers(notes, "error"), _numbers(_named(events, "finger"), "dragged")
    return [
        GameMeasure(
            "timing_error", "Timing error", median(map(abs, errors)) if errors else None, "s",
            "The median time between a note's beat and the movement, early or late.",
            "The beat follows the patient's own speed, so this shows evenness and not quickness.",
        ),
        GameMeasure(
            "other_fingers", "Movement of the other fingers", median(dragged) if dragged else None, "share",
            "How far the other fingers bent, on average, as a share of the played finger's bend; the median note.",
            "Only with the parser for single fingers. Healthy fingers move together too; compare with the same sensor.",
        ),
        GameMeasure(
            "stray_movements", "Stray movements", strays / (strays + len(errors)) if strays or errors else None,
            "share", "Of all movements that sounded: those of another finger, or made while no note was asked for.",
            "A sensor that has slipped gives them too.",
        ),
        GameMeasure(
            "on_beat", "Notes on the beat", sum(n.get("taken") is True for n in notes) / len(notes) if notes else None,
            "share", "Notes sung within the time allowed around their beat.",
            "The game adapts toward 75%, so a better patient shows in the timing error first.",
        ),
    ]  # fmt: skip


def _by_voice(notes: Sequence[Event]) -> MissTable:
    rows = []
    for voice in (*FINGERS, *LOW_TO_HIGH):
        if own := [note.get("taken") is True for note in notes if note.get("voice") == voice]:
            rows.append((voice.capitalize(), sum(own), len(own) - sum(own)))
    return MissTable(
        "fingers", "Misses by finger", "Finger or command", "Notes", rows,
        "Notes that were not sung on their beat; many for one finger point to a slow or weak one.",
    )  # fmt: skip


def _named(events: Sequence[Stamped], name: str) -> list[Event]:
    return [event for _, event in events if event.get("event") == name]


def _numbers(events: Sequence[Event], key: str) -> list[float]:
    return [value for event in events if (value := finite(event.get(key))) is not None]
