"""A session's outputs: builds those that the profile names, arms them on request, and feeds them."""

import math
import threading
import time
from functools import partial
from typing import Any

from outputs.base import Message, Mode, Output
from outputs.registry import build
from outputs.runner import Runner
from streams.announcer import Announcer
from streams.errors import WingbeatError
from wingbeat.profiles.profile import FILE, Profile
from wingbeat.system import process

FROZEN_SECONDS = 0.3  # this long without a frame, and the game counts as frozen
OPEN_SECONDS = 30.0


def _needs_arming(output: Output) -> bool:
    """An output's own `needs_arming` can add to the rule, but never lift it."""
    return output.hazardous or output.needs_arming


class OutputHub:
    """Arming lives in this object alone, so it ends with the session and no file can set it."""

    def __init__(self, profile: Profile, announcer: Announcer) -> None:
        self._announcer, self._place = announcer, profile.folder / FILE
        tables = profile.table("outputs")
        if not isinstance(tables, dict):
            raise WingbeatError(f"{self._place}: write each output as a table, such as [outputs.qualiworld].")
        built = {name: self._build(name, table) for name, table in tables.items()}
        self.outputs = {name: output for name, output in built.items() if output.settings.enabled}
        self._runners: dict[str, Runner] = {}  # those that are fed
        self._opened: dict[str, Runner] = {}  # those that are open, or opening, but not yet armed
        self._lock = threading.Lock()  # for starting a runner against a change of mode
        self._mode: Mode | None = None
        self._safe_until = -math.inf
        for name, output in self.outputs.items():
            if not _needs_arming(output) and not output.desktop:
                self._feed(self._runner(name))

    def handle(self, message: Message) -> None:
        """Offer an action to every running output. Never blocks."""
        for runner in self._runners.values():
            runner.offer(message)

    def notice(self, event: dict[str, Any]) -> None:
        """Hear fusion's events. Without a stick, the radar is the only way to move a pointer."""
        if event.get("event") == "mode":
            with self._lock:
                if (mode := Mode(radar=event.get("movement") != "pointer")) != self._mode:
                    self._mode = mode
                    self.handle(mode)

    def heartbeat(self, paused: bool, signal_ok: bool) -> None:
        """Call once a frame from the game's own loop: hazardous outputs act only while these keep coming."""
        self._safe_until = time.monotonic() + FROZEN_SECONDS if signal_ok and not paused else -math.inf

    def open(self, name: str) -> None:
        """Take hold of an output that is about to be armed, or raise why not. It gets no action until `arm`."""
        key = self._armable(name)
        if runner := self._runners.get(key):
            if runner.problem and runner.output.hazardous:  # it stays off, and must not pass for armed
                raise WingbeatError(runner.problem)
        else:
            self._open(key)

    def arm(self, name: str) -> None:
        """Switch an output on for this session, and record that it is. Returns when it is ready."""
        self.open(name)
        key = self._armable(name)
        if key in self._opened:
            self._feed(self._opened.pop(key))
        self._record(key, "armed")

    def use_desktop(self, pointer: bool = False) -> bool:
        """Start the profile's desktop outputs, or else a default one. Returns whether there is a pointer."""
        if pointer and not self._points():
            self.outputs["desktop pointer"] = self._build("desktop pointer", {"kind": "pointer"})
        if not any(output.desktop for output in self.outputs.values()):
            self.outputs["desktop keyboard"] = self._build("desktop keyboard", {"kind": "keyboard"})
        for name, output in self.outputs.items():
            if output.desktop and not _needs_arming(output):
                self._open(name)
                self._feed(self._opened.pop(name))
        return self._points()

    def unarmed(self) -> list[str]:
        """The outputs that stay off until `arm`."""
        return [name for name, output in self.outputs.items() if _needs_arming(output) and name not in self._runners]

    def problems(self) -> list[str]:
        """What has gone wrong, each with its remedy."""
        return [text for runner in self._runners.values() if (text := runner.problem or runner.warning)]

    def close(self) -> None:
        """Disarm and release everything."""
        self._safe_until = -math.inf
        runners = [*self._runners.values(), *self._opened.values()]
        self._runners, self._opened = {}, {}
        for runner in runners:
            runner.stop()
        for runner in runners:
            runner.join()

    def _points(self) -> bool:
        return any(output.points for output in self.outputs.values())

    def _armable(self, name: str) -> str:
        known = [key for key, output in self.outputs.items() if _needs_arming(output)]
        if (key := next((key for key in known if key.casefold() == name.casefold()), None)) is None:
            raise WingbeatError(
                f"There is no output {name!r} to arm; the profile has {', '.join(known) or 'none that needs arming'}. "
                f"Add it to {self._place}, or leave out --arm."
            )
        return key

    def _build(self, name: str, table: object) -> Output:
        output = build(name, table, f"{self._place}, [outputs.{name}]", partial(self._record, name))
        output.spawn = process.spawn
        return output

    def _runner(self, name: str) -> Runner:
        return Runner(name, self.outputs[name], partial(self._permit, name))

    def _permit(self, name: str) -> float:
        return self._safe_until if name in self._runners else -math.inf

    def _open(self, name: str) -> None:
        if name not in self._opened:
            self._opened[name] = self._runner(name)
        runner = self._opened[name]
        if not runner.ready.wait(OPEN_SECONDS):  # kept, so that another try does not open the device twice
            raise WingbeatError(f"The output {name} does not answer. Check its cable.")
        if runner.problem:
            self._opened.pop(name).stop()
            raise WingbeatError(runner.problem)

    def _feed(self, runner: Runner) -> None:
        with self._lock:
            if self._mode:
                runner.offer(self._mode)
            self._runners = self._runners | {runner.name: runner}  # a new dict, as other threads walk the old one

    def _record(self, name: str, action: str) -> None:
        self._announcer.event("output", name=name, action=action)
