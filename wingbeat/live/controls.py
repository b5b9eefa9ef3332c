"""Live control: finds each mapping's stream, runs the parsers as samples arrive, and tells how each source is."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from parsers.mapping import Mapping
from parsers.pipeline import Pipeline
from parsers.registry import parser_class
from streams import lsl
from streams.follower import Follower, Tap
from streams.inlet import Finder
from streams.matching import Need
from streams.model import Floats, StreamSpec
from streams.vocabulary import Action, Command

State = Literal["waiting", "live", "hidden", "lost", "error"]
SILENT_SECONDS = 0.4  # longer than a Bluetooth burst, short enough to pause within half a second
STALE_SECONDS = 2.0
TICK_SECONDS = 0.05


@dataclass(frozen=True)
class Source:
    """One mapping at this moment. `stream` is the name in use or awaited; `active` is False while fusion rests it."""

    key: str
    parser: str
    kind: str
    stream: str
    state: State
    message: str
    commands: tuple[Command, ...]
    efforts: dict[Command, float]
    thresholds: dict[Command, float]
    active: bool


class _Line(Follower):
    """Carries one mapping's stream into the pipeline."""

    def __init__(self, controls: "Controls", mapping: Mapping) -> None:
        self.controls, self.mapping, self.pipeline = controls, mapping, controls.pipeline
        self.parser = parser_class(mapping.parser)
        self.heard = self.seen = self.fresh_from = -np.inf  # last sample; last one not NaN; end of a backlog
        self._first = True
        self._columns: list[int] = []
        super().__init__(controls.finder, mapping.need)

    def connected(self, spec: StreamSpec) -> None:
        self._columns = spec.columns(self.mapping.calibration.channels)
        self.mapping.build(spec.rate)  # imports what the parser needs before the other sources are held up
        with self.controls.lock:
            self.pipeline.connect(self.mapping.key, spec)
        self._first = True

    def received(self, times: Floats, values: NDArray[Any]) -> None:
        now = lsl.now()
        if self._first and self.spec:
            self._first = False
            self.controls.announce(
                float(times[0]), {"event": "connect", "source": self.mapping.key, "stream": self.spec.name}
            )
        if now - self.heard > STALE_SECONDS / 2:  # a backlog: the parser needs it, but its old movements press no key
            self.fresh_from = now - SILENT_SECONDS
        if np.isfinite(values[-1, self._columns]).any():
            self.seen = now
        self.heard = now
        with self.controls.lock:
            actions = self.pipeline.feed(self.mapping.key, times, values)
        self.controls.deliver([a for a in actions if a.time >= max(self.fresh_from, now - STALE_SECONDS)])

    def state(self, now: float) -> tuple[State, str]:
        name = self.spec.name if self.spec else str(self.need)
        if self.error:
            return "error", self.error
        if self.spec and (self.parser.sparse or now - self.seen <= SILENT_SECONDS):
            return "live", ""
        if self.spec and now - self.heard <= SILENT_SECONDS:
            return "hidden", f"{name} sends no values. Keep the hand in view, or check the sensor."
        if self.heard == -np.inf:
            return "waiting", f"Waiting for {name}. Switch the device on and plug it in."
        return "lost", f"The signal of {name} is lost. Check the cable or the battery."


class Controls:
    """Each stream has a thread of its own, so a command never waits for a frame or for another device."""

    def __init__(self, mappings: Sequence[Mapping] = (), fusion: dict[str, Any] | None = None) -> None:
        self.lock = threading.RLock()  # guards `pipeline`
        self.pipeline = Pipeline((), None)
        self.on_action: Callable[[Action], None] | None = None  # called at once, in the stream's thread
        self.on_output: Callable[[Action], None] | None = None  # the same, for the session's outputs
        self.on_event: Callable[[float, dict[str, Any]], None] | None = None
        self.finder = Finder()
        self._actions: deque[Action] = deque(maxlen=4096)
        self._notices: deque[dict[str, Any]] = deque(maxlen=64)
        self._lines: list[_Line] = []
        self._taps: list[Tap] = []
        self._fusion = fusion
        self._stop = threading.Event()
        self._ticker = threading.Thread(target=self._tick, name="fusion", daemon=True)
        self._ticker.start()
        try:
            self.use(mappings)
        except BaseException:
            self.close()
            raise

    @property
    def mappings(self) -> list[Mapping]:
        """The mappings in use, with any thresholds changed since."""
        return [line.mapping for line in self._lines]

    def use(self, mappings: Sequence[Mapping], fusion: dict[str, Any] | None = None) -> None:
        """Listen with these mappings from now on."""
        self._fusion = self._fusion if fusion is None else fusion
        pipeline = Pipeline(mappings, self._fusion)
        self._close(self._lines)
        with self.lock:
            self.pipeline = pipeline
            self._actions.clear()
            self._lines = [_Line(self, mapping) for mapping in mappings]

    def drain(self) -> list[Action]:
        """The actions since the last call."""
        return [self._actions.popleft() for _ in range(len(self._actions))]

    def notices(self) -> list[dict[str, Any]]:
        """Changes of source or mode since the last call."""
        return [self._notices.popleft() for _ in range(len(self._notices))]

    def sources(self) -> list[Source]:
        """How each mapping is doing. Efforts and thresholds are by the key that is pressed."""
        now, found = lsl.now(), []
        for line in self._lines:
            mapping, (state, message) = line.mapping, line.state(now)
            parser = line.pipeline.parsers.get(mapping.key)
            efforts = parser.efforts if parser and state == "live" else dict.fromkeys(mapping.calibration.commands, 0.0)
            thresholds = parser.thresholds if parser else dict.fromkeys(efforts, 0.5) | mapping.calibration.thresholds
            found.append(
                Source(
                    mapping.key,
                    mapping.parser,
                    line.parser.kind,
                    line.spec.name if line.spec else str(line.need),
                    state,
                    message,
                    mapping.commands,
                    {mapping.keys.get(command, command): value for command, value in efforts.items()},
                    {mapping.keys.get(command, command): value for command, value in thresholds.items()},
                    line.pipeline.active(mapping.key),
                )
            )
        return found

    def visible(self) -> list[StreamSpec]:
        """The live streams that are not another Wingbeat's."""
        return [found.spec for found in self.finder.streams()]

    def tap(self, need: Need) -> Tap:
        """Collect a stream's samples, for a preview, a calibration or a check."""
        self._taps = [tap for tap in self._taps if not tap.closed] + [Tap(self.finder, need)]
        return self._taps[-1]

    def cue(self, time: float, cue: str) -> None:
        """Pass a cue to the parsers."""
        with self.lock:
            self.pipeline.cue(time, cue)

    def set_thresholds(self, key: str, thresholds: dict[Command, float]) -> dict[Command, float]:
        """Change thresholds, given by pressed key, without restarting the parser. Returns them by its own command."""
        line = next(line for line in self._lines if line.mapping.key == key)
        keys = {command: line.mapping.keys.get(command, command) for command in line.mapping.calibration.commands}
        own = {command: thresholds[pressed] for command, pressed in keys.items() if pressed in thresholds}
        with self.lock:
            line.mapping = self.pipeline.mappings[key] = line.mapping.with_thresholds(own)
            if parser := self.pipeline.parsers.get(key):
                parser.thresholds = parser.thresholds | own
        return own

    def deliver(self, actions: Sequence[Action]) -> None:
        """Hand actions to the listeners, then queue them."""
        for action in actions:
            for listener in (self.on_action, self.on_output):
                if listener:
                    listener(action)
            self._actions.append(action)

    def announce(self, time: float, event: dict[str, Any]) -> None:
        """Pass on something that belongs in the recording."""
        if self.on_event:
            self.on_event(time, event)

    def close(self) -> None:
        """Stop every thread."""
        self._stop.set()
        self._close([*self._lines, *self._taps])
        self._ticker.join()
        self.finder.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @staticmethod
    def _close(followers: Sequence[Follower]) -> None:
        for follower in followers:
            follower.close()
        for follower in followers:
            follower.join()

    def _tick(self) -> None:
        while not self._stop.wait(TICK_SECONDS):
            with self.lock:
                actions, notices = self.pipeline.tick(lsl.now()), self.pipeline.take_notices()
            self.deliver(actions)
            for time, event in notices:
                self.announce(time, event)
                if event["event"] != "quality":
                    self._notices.append(event)
