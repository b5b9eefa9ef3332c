"""A video file as a recording: the camera's tracking over it, with its repetitions counted."""

import json
import statistics
from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from input.camera import channels, counting, download, footage, models
from input.camera.signals import SIGNALS, Signal
from input.camera.video import Video, turned
from recorder.analysis.video import EVENT, EVENT_VERSION
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.errors import WingbeatError
from streams.model import Track
from streams.movements import find_movement
from wingbeat.system.folders import home

WHOLE = 0.9  # a file that ends before this share of the frames that it claims was cut short
WELL_TRACKED = 0.8
SLOWEST_RATE = 12.0


@dataclass(frozen=True, eq=False)
class TrackedVideo:
    """`track` is the chosen side's stream; `figures` are what `wingbeat track --json` prints."""

    track: Track
    figures: dict[str, Any]

    def save(self, path: Path, started: datetime | None = None) -> Path:
        """Write a new XDF file, which holds no picture and not the video's name."""
        event = {"event": EVENT, "version": EVENT_VERSION} | self.figures
        events = Track(catalog.EVENTS, self.track.times[:1], np.array([[json.dumps(event)]], dtype=object))
        return write_xdf(path, [self.track, events], started)


def signal_of(movement: str) -> tuple[str, Signal]:
    """A movement's own name, and how the camera sees it."""
    known = find_movement(movement.strip().lower())
    if known is None or known.name not in SIGNALS:
        raise WingbeatError(f"The camera cannot count {movement[:60]!r}. Use one of {', '.join(SIGNALS)}.")
    return known.name, SIGNALS[known.name]


def track_video(
    path: Path,
    movement: str,
    side: str | None = None,
    *,
    mirrored: bool = False,
    progress: Callable[[float], None] = lambda share: None,
) -> TrackedVideo:
    """Count a movement in a video. With no `side`, the one that moves most is taken. It loads OpenCV."""
    name, signal = signal_of(movement)
    if side not in (None, *footage.SIDES):
        raise WingbeatError(f"There is no side {side!r}. Use left or right.")
    with Video(path) as video:
        folder = models.models_folder(home())
        download.ensure(folder)
        quarters = footage.quarters_to_upright(path, folder)
        frames = ((time, turned(picture, quarters)) for time, picture in video.pictures())
        if mirrored:
            frames = ((time, picture[:, ::-1].copy()) for time, picture in frames)
        shares = iter(np.linspace(0, 1, video.frames))
        level = signal.channel == "Wrist Pitch"
        seen = footage.follow(frames, signal.part, folder, lambda: progress(next(shares, 1.0)), level)
    if len(seen.times) < 2:
        raise WingbeatError(f"{path} holds a single picture. Give a video of the movement.")
    tracked = counted(seen, name, side)
    if len(seen.times) < WHOLE * video.frames:
        tracked.figures["warnings"].append("The video ends early, so only its start was counted. Copy it again.")
    return tracked


def counted(seen: footage.Footage, movement: str, side: str | None = None) -> TrackedVideo:
    """The repetitions in what was tracked."""
    signal = SIGNALS[movement]
    values = {one: signal.of(samples) for one, samples in seen.samples.items()}
    swings = {one: counting.swings(seen.times, values[one], signal.least, signal.near) for one in values}
    shares = {one: float(np.isfinite(values[one]).mean()) for one in values}
    # By the squares of the sizes, so that many jitters of a resting hand do not outweigh a few movements.
    side = side or max(values, key=lambda one: (shares[one] * sum(swing.size**2 for swing in swings[one]), shares[one]))
    seconds = float(seen.times[-1] - seen.times[0])
    rate = (len(seen.times) - 1) / seconds
    figures = {"movement": movement, "side": side, "frames": len(seen.times), "seconds": round(seconds, 3)}
    figures |= {"tracked": round(shares[side], 4), "repetitions": len(swings[side]), "unit": signal.unit}
    figures |= _measures(swings[side]) | {"warnings": _warnings(signal.part, side, shares, rate)}
    spec = channels.spec_of(signal.part, side, rate, source="video")
    return TrackedVideo(Track(spec, seen.times, seen.samples[side]), figures)


def _measures(swings: list[counting.Swing]) -> dict[str, Any]:
    sizes, speeds = [swing.size for swing in swings], [swing.speed for swing in swings]
    measures = {
        "size": statistics.median(sizes) if swings else None,
        "speed": statistics.median(speeds) if swings else None,
        "size_decline": counting.decline(sizes),
        "speed_decline": counting.decline(speeds),
    }
    return _rounded(measures) | {"each": [_rounded(asdict(swing)) for swing in swings]}


def _rounded(figures: dict[str, Any]) -> dict[str, Any]:
    return {key: None if value is None else round(value, 3) for key, value in figures.items()}


def _warnings(part: str, side: str, shares: dict[str, float], rate: float) -> list[str]:
    found = []
    if shares[side] < WELL_TRACKED:
        remedy = f"Film the whole {part} from nearer, in good light."
        if max(shares.values()) >= WELL_TRACKED:
            remedy = f"The other {part} was in view. Check the side; a selfie camera may mirror (--mirrored)."
        found.append(f"The {side} {part} was seen in {shares[side]:.0%} of the frames. {remedy}")
    if rate < SLOWEST_RATE:
        found.append(f"At {rate:.0f} frames a second, quick movements are missed. Film at 15 or more.")
    return found
