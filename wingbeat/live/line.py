"""One mapping's way from its stream into the pipeline, and how that is going."""

import math
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from input.clock import HiddenAge, is_counted
from outputs.freshness import AHEAD_SECONDS, LATEST_SECONDS
from parsers.mapping import Mapping
from parsers.registry import parser_class
from streams.errors import WingbeatError, log
from streams.follower import Follower
from streams.foreign.pace import SILENT_SECONDS as SILENT_SECONDS
from streams.foreign.pace import Pace
from streams.model import Floats, StreamSpec
from streams.plugins import PluginError
from streams.vocabulary import Action, Press

if TYPE_CHECKING:
    from wingbeat.live.controls import Controls

State = Literal["waiting", "live", "hidden", "lost", "error"]
STALE_SECONDS = 2.0
LATE_SECONDS = 2.0  # by then a backlog is worked off and a steady delay is taken off, so the stream is falling behind
LEAD_STEP = 0.5  # a smaller change of a clock's lead is not recorded
FAULT_SECONDS = 3.0  # a fault stays on show this long, so one that recurs never looks mended in between
LATE = "The signal arrives too late. Please restart the device and its program."
AHEAD = "The device's clock is ahead, so a stimulator or robot stays off. Restart the device and its program."
BEHIND = "The device's clock is behind, so a stimulator or robot stays off. Restart the device and its program."
GAPPY = "The signal has many gaps, so a stimulator or robot stays off. Charge the device and bring it closer."
GAPPY_SECONDS = 3.0  # for which it stays off, as a link that has stopped falling behind may not have caught up yet
SLACK_SECONDS = 0.05  # for a movement's way from here to an output; and a hidden age below this is only jitter


class SourceLine(Follower):
    """Carries one mapping's stream into the pipeline."""

    def __init__(self, controls: "Controls", mapping: Mapping) -> None:
        self.controls, self.mapping, self.pipeline = controls, mapping, controls.pipeline
        self.parser = parser_class(mapping.parser)
        self.declared = mapping.declared()
        self.traits = self.declared.by_key(mapping.keys)
        self.heard = self.seen = self.fresh_from = -math.inf  # last sample; last one not NaN; end of a backlog
        self.delay = 0.0  # the age of the newest sample when it arrived
        self.pace = Pace()
        self._early_at = -math.inf  # when another program's chunk last reached into the future
        self._hidden_age: HiddenAge | None = None
        self._gappy_at = -math.inf  # when its samples may last have been too old, although their stamps were fresh
        self._first = True
        self._columns: list[int] = []
        self._fault, self._fault_until = "", -math.inf
        self._stale_since, self._late_until = math.inf, -math.inf
        self.recorded: dict[str, Any] = {}  # the last `fault` event, until `recovered`
        super().__init__(controls.finder, mapping.need)

    def now(self) -> float:
        return self.controls.now()

    def connected(self, spec: StreamSpec) -> None:
        self._columns = spec.columns(self.mapping.calibration.channels)
        self.mapping.build(spec.rate)  # imports what the parser needs before other sources are held up
        with self.controls.lock:
            self.pipeline.connect(self.mapping.key, spec)
        self._first, self._stale_since = True, math.inf
        self._hidden_age = HiddenAge(spec.rate) if spec.rate and is_counted(spec) else None

    def received(self, times: Floats, values: NDArray[Any]) -> None:
        now = self.now()
        if self._first and self.spec:
            self._first = False
            self.controls.announce(
                float(times[0]), {"event": "connect", "source": self.mapping.key, "stream": self.spec.name}
            )
        if now - self.heard > max(STALE_SECONDS / 2, self.pace.patience):
            # A backlog: the parser needs it, but its old movements press no key.
            self.fresh_from = now - SILENT_SECONDS
        if self.spec and not self.spec.owner:  # our own drivers send each sample as it comes
            self.pace.add(times, self.spec.rate, now)
            if self.pace.patience > SILENT_SECONDS and times[-1] > now + 2 * AHEAD_SECONDS:
                self._early_at = now  # so the chunk's old samples would pass for fresh ones
        if self._may_be_old(times, now):
            self._gappy_at = now
        if np.isfinite(values[-1, self._columns]).any():
            self.seen = now
        self.heard, self.delay = now, now - float(times[-1])
        oldest = max(self.fresh_from, now - STALE_SECONDS)
        self._stale_since = min(self._stale_since, now) if times[-1] < oldest else math.inf
        with self.controls.lock:
            actions = self.pipeline.feed(self.mapping.key, times, values)
            in_use = self.pipeline.active(self.mapping.key)  # asked after feeding, which may have put it in use
        if in_use and self.off_clock(now):
            self.controls.cut_off()
        if actions:
            self.controls.deliver([action for action in actions if action.time >= oldest])
            self._drop([action for action in actions if action.time < oldest], now)
        self._record_state(now)

    def failed(self, error: Exception) -> None:
        if isinstance(error, PluginError):
            self.parser_failed(error)
        elif not isinstance(error, WingbeatError):
            self.controls.fusion_failed(error)

    def parser_failed(self, error: WingbeatError) -> None:
        """Show and record a fault in the parser's own code. It has been logged."""
        self._fault, self._fault_until = str(error), self.now() + FAULT_SECONDS
        self.controls.note_fault(error)
        self._record("parser")

    def broken(self, now: float) -> bool:
        """Whether the parser has just failed."""
        return now < self._fault_until

    def off_clock(self, now: float) -> bool:
        """Whether stamps have just been mended, are plainly wrong or are in doubt, so a movement's age is unknown."""
        return now - self.stamps.mended_at < self.pace.patience or self._early(now) or self.gappy(now)

    def gappy(self, now: float) -> bool:
        """Whether so many samples are missing that the others would be too old if the link were only behind."""
        return now - self._gappy_at < GAPPY_SECONDS

    def _may_be_old(self, times: Floats, now: float) -> bool:
        if not self._hidden_age:
            return False
        hidden = self._hidden_age.after(times, now)
        if self.gappy(now) and self._hidden_age.regained > SLACK_SECONDS:  # a backlog that is not yet worked off
            return True
        return hidden > SLACK_SECONDS and now - float(times[0]) + hidden > LATEST_SECONDS - SLACK_SECONDS

    def _early(self, now: float) -> bool:
        return now - self._early_at < self.pace.patience

    def clock_note(self) -> str:
        """What to tell of stamps that are steadily off."""
        return AHEAD if self.stamps.lead > 0 or self._early(self.now()) else BEHIND if self.stamps.lead else ""

    def state(self, now: float) -> tuple[State, str]:
        """The state, with what the user can do about it."""
        name = self.spec.name if self.spec else str(self.need)
        if error := (self._fault if self.broken(now) else self.error):
            return "error", error
        flowing = self.spec and (self.parser.sparse or now - self.heard <= self.pace.patience)
        if flowing and self._late(now):
            return "error", LATE
        if self.spec and (self.parser.sparse or now - self.seen <= self.pace.patience):
            return "live", self.clock_note()
        if flowing:
            return "hidden", f"{name} sends no values. Keep the hand in view, or check the sensor."
        if self.heard == -math.inf:
            return "waiting", f"Waiting for {name}. Switch the device on and plug it in."
        return "lost", f"The signal of {name} is lost. Check the cable or the battery."

    def _late(self, now: float) -> bool:
        return self.heard - self._stale_since >= LATE_SECONDS or now < self._late_until

    def _drop(self, actions: list[Action], now: float) -> None:
        for press in (action for action in actions if isinstance(action, Press)):
            event = {"event": "dropped", "source": press.parser, "command": press.command.value}
            self.controls.announce(now, event | {"seconds": round(now - press.time, 3)})
            if press.time >= self.fresh_from:  # it was no part of a backlog
                self._late_until = now + FAULT_SECONDS

    def _record_state(self, now: float) -> None:
        if self._late(now):
            self._record("late", seconds=round(self.delay, 1))
        elif lead := self.stamps.lead:
            if abs(lead - self.recorded.get("lead", lead)) > LEAD_STEP:
                self.recorded = {}
            stream = self.spec.name if self.spec else ""
            self._record("ahead" if lead > 0 else "behind", seconds=round(abs(lead), 1), lead=lead, stream=stream)
        elif self.gappy(now) and not self.broken(now):
            self._record("gaps")
        elif self.recorded and not self.broken(now):
            self.recorded = {}
            self.controls.announce(now, {"event": "recovered", "source": self.mapping.key})

    def _record(self, reason: str, **fields: float | str) -> None:
        if reason != self.recorded.get("reason"):
            self.recorded = {"event": "fault", "source": self.mapping.key, "reason": reason, **fields}
            self.controls.announce(self.now(), self.recorded)
            seconds = fields.get("seconds", "")
            log.warning("The source with the parser %s has a fault: %s %s", self.mapping.parser, reason, seconds)
