"""Which sensor and which side a session's measures come from, so that unlike ones are never pooled or compared."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from parsers.compensation import CHANNELS, LEAN, SHRUG, Compensation
from recorder.analysis.session import Analysis
from recorder.analysis.trace import Trace
from streams import catalog
from streams.model import Track
from streams.traits import traits_of

SIDES = ("left", "right")
ANY = "any"
CAMERA = "camera"
_PARTS = {catalog.CAMERA_HAND.name: "hand", catalog.CAMERA_ARM.name: "arm"}


def side_of(trace: Trace) -> str:
    """The side that was followed: left, right, both, any for a Leap that took either, or empty if nothing tells."""
    spec = trace.track.spec
    if spec.labels == catalog.LEAP_BOTH.labels:
        sides = {channel.split()[0].casefold() for channel in trace.mapping.calibration.channels}
        return sides.pop() if len(sides) == 1 else "both"
    if spec.meta.get("side") in (*SIDES, ANY):
        return spec.meta["side"]
    # A Leap's header used to name no side, and its default was to take any hand.
    unnamed = spec.name == catalog.LEAP.name and "simulated" not in spec.meta
    return ANY if unnamed else traits_of(trace).side


def sensor_label(trace: Trace) -> str:
    """Such as "camera, left hand". Empty for a sensor that is no camera and names no side."""
    name, side = trace.track.spec.name, side_of(trace)
    if name in _PARTS:
        return f"{CAMERA}, {f'{side} ' if side in SIDES else ''}{_PARTS[name]}"
    return f"{name[:60]}, {side}" if side in SIDES else ""


def main_sensor(analysis: Analysis) -> str:
    """The label of the sensor that saw most attempts."""
    counts = Counter(sensor_label(attempt.trace) for attempt in analysis.attempts)
    return max((sensor_label(trace) for trace in analysis.traces), key=counts.__getitem__, default="")


def sensor_in(summary: dict[str, Any]) -> str:
    """A summary's `sensor`. One that an earlier Wingbeat made has none."""
    return str(summary.get("sensor") or "")


def of_main_sensor(analysis: Analysis) -> Analysis:
    """The same with that sensor's attempts alone."""
    label = main_sensor(analysis)
    return replace(analysis, attempts=[one for one in analysis.attempts if sensor_label(one.trace) == label])


def session_side(analysis: Analysis) -> str | None:
    """As `side_of`, for all sensors together."""
    sides = {side_of(trace) for trace in analysis.traces} - {""}
    if ANY in sides:
        return ANY
    return "both" if len(sides) > 1 else next(iter(sides), None)


def compensation(analysis: Analysis) -> dict[str, Any] | None:
    """The leans and shrugs during play, or in all of a tracked video. None if no camera saw the trunk."""
    log = analysis.log
    arms = [one for one in analysis.recording.tracks if _PARTS.get(one.spec.name) == "arm" and one.spec.has(CHANNELS)]
    played = [_during_play(analysis, track) if log.is_session else track for track in arms]
    if not any(np.isfinite(track.values.astype(float)).any() for track in played):
        return None
    kinds = Counter(episode.kind for track in played for episode in Compensation().step(track))
    return {"leans": kinds[LEAN], "shrugs": kinds[SHRUG], "reminders": len(log.all("reminder"))}


def _during_play(analysis: Analysis, track: Track) -> Track:
    inside = np.zeros(len(track.times), dtype=bool)
    for start, stop in analysis.log.exercise:
        inside |= (track.times >= start) & (track.times <= stop)
    return Track(track.spec, track.times[inside], track.values[inside])
