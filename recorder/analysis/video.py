"""What `wingbeat track` counted in a video, from the event that it leaves in the recording."""

from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from recorder.analysis.log import Log

EVENT, EVENT_VERSION = "video", 1
MEASURES = {"size", "speed", "size_decline", "speed_decline", "tracked"}


class _Finite(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class VideoRepetition(_Finite):
    """`start` is in seconds of the video."""

    start: float
    size: float
    speed: float


class VideoCount(_Finite):
    """docs/camera.md defines the figures."""

    movement: str
    side: str
    unit: str
    tracked: float
    size: float | None
    speed: float | None
    size_decline: float | None
    speed_decline: float | None
    each: list[VideoRepetition]
    warnings: list[str] = []

    def exercise(self) -> dict[str, Any]:
        """As an entry of a summary's `exercises`."""
        played = {"game": EVENT, "level": None, "rounds": 1, "problem": None}
        counts = {"repetitions": len(self.each), "movements": {self.movement: len(self.each)}}
        return {"movement": self.movement, "side": self.side, **played, **counts, "measures": self._measures()}

    def _measures(self) -> dict[str, Any]:
        return self.model_dump(include=MEASURES)


def video_count(log: Log) -> VideoCount | None:
    """The count of a tracked video; None for any other recording, and if the event is damaged."""
    if log.is_session or not (events := log.all(EVENT)):
        return None
    try:
        return VideoCount.model_validate(events[0][1])
    except ValidationError:
        return None
