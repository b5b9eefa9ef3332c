"""A session's outputs: builds those that the profile names, arms them on request, and feeds them."""

import math
import subprocess
import threading
import time
from functools import partial
from typing import Any

from outputs.base import Message, Mode, Output
from outputs.keyboard import Keyboard
from outputs.pointer import Pointer
from outputs.registry import build
from outputs.runner import Runner
from outputs.trigger import Stimulator
from streams.announcer import Announcer
from streams.errors import WingbeatError
from wingbeat.profiles.profile import FILE, Profile
from wingbeat.system import process

FROZEN_SECONDS = 0.3  # this long without a frame, and the game counts as frozen
OPEN_SECONDS = 30.0


class OutputHub:
    """Arming lives in this object alone, so it ends with the session and no file can set it."""

    def __init__(self, profile: Profile, announcer: Announcer) -> None:
        self._announcer, self._place = announcer, profile.folder / FILE
        tables = profile.table("outputs")
        if not isinstance(tables, dict):
            raise WingbeatError(f"{self._place}: write each output as a table, such as [outputs.qualiworld].")
        built = {name: self._build(name, table) for name, table in tables.items()}
        self.outputs = {name: output for name, output in built.items() if output.settings.enabled}
        self._runners: dict[str, Runner] = {}
        self._lock = threading.Lock()  # for starting a runner against a change of mode
        self._mode: Mode | None = None
        self._safe_until = -math.inf
        for name, output in self.outputs.items():
            if not output.needs_arming and not output.desktop:
                self._start(name)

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

    def arm(self, name: str) -> None:
        """Switch an output on for this session. Returns when it is ready."""
        known = [key for key, output in self.outputs.items() if output.needs_arming]
        if (key := next((key for key in known if key.casefold() == name.casefold()), None)) is None:
            raise WingbeatError(
                f"There is no output {name!r} to arm; the profile has {', '.join(known) or 'none that needs arming'}. "
                f"Add it to {self._place}, or leave out --arm."
            )
        if key not in self._runners:
            self._await(self._start(key))
            self._record(key, "armed")

    def use_desktop(self, pointer: bool = False) -> bool:
        """Start the profile's keyboard and pointer, or else a default one. Returns whether there is a pointer."""
        if pointer and not self._has(Pointer):
            self.outputs["desktop pointer"] = self._build("desktop pointer", {"kind": "pointer"})
        if not self._has(Pointer) and not self._has(Keyboard):
            self.outputs["desktop keyboard"] = self._build("desktop keyboard", {"kind": "keyboard"})
        for name, output in self.outputs.items():
            if output.desktop:
                self._await(self._start(name))
        return self._has(Pointer)

    def unarmed(self) -> list[str]:
        """The outputs that stay off until `arm`."""
        return [name for name, output in self.outputs.items() if output.needs_arming and name not in self._runners]

    def problems(self) -> list[str]:
        """What has gone wrong, each with its remedy."""
        return [runner.problem for runner in self._runners.values() if runner.problem]

    def close(self) -> None:
        """Disarm and release everything."""
        self._safe_until = -math.inf
        runners, self._runners = self._runners.values(), {}
        for runner in runners:
            runner.stop()
        for runner in runners:
            runner.join()

    def _has(self, kind: type[Output]) -> bool:
        return any(isinstance(output, kind) for output in self.outputs.values())

    def _build(self, name: str, table: Any) -> Output:
        output = build(name, table, f"{self._place}, [outputs.{name}]", partial(self._record, name))
        if isinstance(output, Stimulator):
            output.spawn_guard = partial(process.spawn, "trigger-guard", stdout=subprocess.PIPE)
        return output

    def _start(self, name: str) -> Runner:
        runner = Runner(name, self.outputs[name], lambda: self._safe_until)
        with self._lock:
            if self._mode:
                runner.offer(self._mode)
            self._runners = self._runners | {name: runner}  # a new dict, as other threads walk the old one
        return runner

    def _await(self, runner: Runner) -> None:
        if not runner.ready.wait(OPEN_SECONDS) or runner.problem:
            runner.stop()
            self._runners = {name: other for name, other in self._runners.items() if other is not runner}
            raise WingbeatError(runner.problem or f"The output {runner.name} does not answer. Check its cable.")

    def _record(self, name: str, action: str) -> None:
        self._announcer.event("output", name=name, action=action)
