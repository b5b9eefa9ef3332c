"""The therapist's EEG panels, as HTML fragments with inline SVG and no script."""

from collections.abc import Iterator
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

from markupsafe import Markup

from parsers.base import Calibration
from parsers.eeg import maps, montage
from parsers.mapping import Mapping
from recorder.eeg.charts import BLUE, GREY, RED, cell_ticks, heat_map, line_chart
from recorder.xdf.reader import Recording
from streams.errors import WingbeatError
from streams.foreign.roles import EEG, holds
from streams.model import Run
from streams.vocabulary import REST, Command, cued_command

MOST_FALSE = 10.0  # clicks a minute; beyond this no switch is of use
CHOICES = 8


@dataclass(frozen=True)
class Panel:
    """`title` and `explanation` are plain text; `html` is safe to insert."""

    title: str
    explanation: str
    html: Markup


def run_panels(run: Run) -> list[Panel]:
    """The maps of a cued recording; none if it lacks trials or rests."""
    picked = Run(run.track.pick(montage.motor(montage.working([run]))), run.cues)
    return list(_map_panels(maps.measure([picked]), ""))


def calibration_panels(calibration: Calibration, threshold: float | None = None, field: str = "") -> list[Panel]:
    """The maps that a calibration keeps and, for a switch, hits against false clicks; none for other parsers.

    With `field`, each choice is a radio button of that name, whose value is a threshold for `shoot`. The one at
    `threshold` (by default the calibrated one) is ticked.
    """
    try:
        found = list(_map_panels(calibration.figures.get("maps", {}), " at calibration"))
        if "curve" in calibration.figures:
            found.insert(
                0, _trade_panel(calibration.figures, threshold or calibration.thresholds[Command.SHOOT], field)
            )
    except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError) as error:
        raise WingbeatError(
            f"The figures of the {calibration.stream} calibration are damaged. Calibrate again."
        ) from error
    return found


def recording_panels(recording: Recording) -> list[Panel]:
    """A recording's own maps if it has cued trials, else those of the calibrations that it was played with."""
    cues = recording.cues()
    if any(cued_command(cue) for _, cue in cues) and any(cue == REST for _, cue in cues):
        tracks = [t for t in recording.joined() if holds(t.spec, EEG) and t.spec.rate >= 100]
        if found := [panel for track in tracks if len(track.times) for panel in run_panels(Run(track, cues))]:
            return found
    stored: list[Any] = next(
        (event["mappings"] for _, event in reversed(recording.events()) if "mappings" in event), []
    )
    return [
        panel
        for mapping in map(Mapping.model_validate, stored)
        for panel in calibration_panels(mapping.calibration, mapping.settings.get("thresholds", {}).get("shoot"))
    ]


def _map_panels(measured: dict[str, Any], when: str) -> Iterator[Panel]:
    for cue, task in measured.get("tasks", {}).items():
        hertz, channels, channel = measured["frequencies"], measured["channels"], task["channel"]
        about = f"“{cue}”{when}"
        title = f"ERD/ERS at {channel}, {about}"
        seconds = cell_ticks([f"{second:g}" for second in measured["seconds"]], 4, 2)
        yield Panel(
            title,
            f"Change of power from rest in percent, over {task['trials']} trials. Red is a fall (ERD), expected at "
            "8–30 Hz during imagery. Blue is a rise (ERS), such as the beta rebound after it.",
            heat_map(title, ("Seconds from the cue", "Hz"), seconds, cell_ticks(hertz, 4), task["erd_percent"], 100),
        )
        title = f"r² by channel and frequency, {about}"
        limit = max(0.3, round(max(abs(value) for row in task["r2"] for value in row), 1))
        names = cell_ticks(channels[::-1], 1 + len(channels) // 22)
        yield Panel(
            title,
            "How much of the change in power the task explains: red where it lowers power, blue where it raises it. "
            "A patch at a few neighbouring channels is brain activity. A band across all of them is likely muscle.",
            heat_map(title, ("Hz", "Channel"), cell_ticks(hertz, 4), names, task["r2"][::-1], limit),
        )
        title = f"Spectra at {channel}, {about}"
        lines = [("imagery", RED, hertz, task["task_db"]), ("rest", GREY, hertz, task["rest_db"])]
        yield Panel(
            title,
            "The wider the gap between the lines, the easier the control. This channel had the widest, so a small "
            "gap can be luck.",
            line_chart(title, ("Hz", "Power, dB of 1 µV²/Hz"), lines),
        )


def _choices(curve: list[list[float]], threshold: float) -> tuple[list[list[float]], list[float]]:
    """The points worth choosing, from strict to easy, and the one in use."""
    current = min(curve, key=lambda point: abs(point[0] - threshold))
    points: list[list[float]] = []
    for point in sorted(curve, reverse=True):
        if point[2] > MOST_FALSE:
            break
        if not points or point[1] > points[-1][1]:
            points = [*(other for other in points if other[2] < point[2]), point]
    points = points[:: -(-len(points) // CHOICES) or 1]
    current = [threshold, *current[1:]]
    points = [point for point in points if point[1:3] != current[1:3]]
    for factor in (0.75, 1.25):  # play differs from calibration, so there is always a step each way
        if not any((point[0] - threshold) * (factor - 1) > 0 for point in points):
            points.append(min(curve, key=lambda point: abs(point[0] - threshold * factor)))
    return sorted([*(point for point in points if point[0] != threshold), current], reverse=True), current


def _trade_panel(figures: dict[str, Any], threshold: float, field: str) -> Panel:
    title, trials = "Hits against false clicks", figures["trials"]
    points, current = _choices(figures["curve"], threshold)
    false = [point[2] for point in points]
    hits, chance = ([100 * point[column] / trials for point in points] for column in (1, 3))
    lines = [("hits", BLUE, false, hits), ("chance", GREY, false, chance)]
    marks = list(zip(false, hits, ascii_uppercase, strict=False))
    rows = []
    for point, letter in zip(points, ascii_uppercase, strict=False):
        button = Markup('<input type="radio" name="{}" value="{:g}"{}> ').format(
            field, point[0], " checked" if point is current else ""
        )
        rows.append(
            Markup("<tr><td><label>{}{}{}</label></td><td>{} of {}</td><td>{:.1f}</td><td>{:.0f}</td></tr>").format(
                button if field else "", letter, " (in use)" if point is current else "", point[1], trials, *point[2:]
            )
        )
    table = Markup(
        "<table><tr><th>Setting</th><th>Hits</th><th>False clicks a minute</th><th>Hits by chance</th></tr>{}</table>"
    ).format(Markup().join(rows))
    return Panel(
        title,
        "Each setting as it did on calibration trials that the model had not learned from. An easier one catches "
        "more attempts and clicks more often unasked. With few trials, expect play to differ by a few hits.",
        line_chart(title, ("False clicks a minute", "Percent of trials"), lines, marks) + table,
    )
