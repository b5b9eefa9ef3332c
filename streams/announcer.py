"""The three streams that Wingbeat itself sends: markers, events and cues."""

import json
from typing import Any

from streams import catalog
from streams.outlet import Outlet
from streams.vocabulary import Marker

EVENTS_VERSION = 1


class Announcer:
    """Sends at once, from any thread. Pass `time` (LSL clock) for a thing that happened before the call."""

    def __init__(self) -> None:
        self.outlets = (Outlet(catalog.MARKERS), Outlet(catalog.EVENTS), Outlet(catalog.CUES))

    def mark(self, marker: Marker, time: float | None = None) -> None:
        """One letter on `WingbeatMarkers`."""
        self.outlets[0].push_one([str(marker)], time)

    def event(self, event: str, time: float | None = None, /, **fields: Any) -> None:
        """One JSON object on `WingbeatEvents`."""
        self.outlets[1].push_one([json.dumps({"event": event, **fields}, separators=(",", ":"))], time)

    def cue(self, cue: str, time: float | None = None) -> None:
        """What the person is now asked to do, on `WingbeatCues`."""
        self.outlets[2].push_one([str(cue)], time)

    def close(self) -> None:
        """Withdraw the streams."""
        for outlet in self.outlets:
            outlet.close()
