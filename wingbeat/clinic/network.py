"""Live recording with or without the local network, switched while the pages run.

liblsl reads where to look for streams once, when it is loaded. So the scope that this process was not started with
is served by a child, which holds a `Live` of its own. Switching back ends the child, and with it all searching there.
"""

import os
import pickle
import subprocess
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from streams import lsl
from streams.errors import WingbeatError, log
from streams.matching import Need
from wingbeat.clinic.live import Live
from wingbeat.system import process
from wingbeat.system.failures import sentence

CLOSING_SECONDS = 30.0  # for the child to finish its recording


def serve(calls: IO[bytes], answers: IO[bytes]) -> None:
    """The child's side: carry out the parent's calls until it closes the pipe or dies, then keep the recording."""
    live = Live()
    try:
        while True:
            name, arguments = pickle.load(calls)  # a pipe that only the parent has
            result, problem = None, ""
            try:
                result = getattr(live, name)(*arguments)
            except (WingbeatError, OSError) as error:
                problem = str(error)
            except Exception as error:  # the recording goes on
                log.exception("A call for the live page failed")
                problem = sentence(error)
            pickle.dump((result, problem, live.path), answers)
            answers.flush()
    except (EOFError, BrokenPipeError):
        return
    finally:
        live.close()


class _LiveInChild(Live):
    """The same calls, carried out by `serve`."""

    def __init__(self, network: bool) -> None:
        super().__init__()
        self._network = network
        self._child: subprocess.Popen[bytes] | None = None

    def _call(self, name: str, *arguments: object) -> Any:
        with self._lock:
            scope = {lsl.NETWORK_VARIABLE: str(int(self._network))}
            child = self._child = self._child or process.spawn("live-streams", stdout=subprocess.PIPE, env=scope)
            assert child.stdin and child.stdout
            try:
                pickle.dump((name, arguments), child.stdin)
                child.stdin.flush()
                result, problem, self.path = pickle.load(child.stdout)
            except (OSError, EOFError, pickle.UnpicklingError) as error:
                self._end()
                raise WingbeatError("Live recording has failed. What was recorded is kept. Start again.") from error
        if problem:
            raise WingbeatError(problem)
        return result

    def view(self, skipped: Sequence[str], required: Sequence[str], needs: Sequence[Need]) -> dict[str, Any]:
        return dict(self._call("view", skipped, required, needs))

    def start(self, path: Path, skipped: Sequence[str]) -> None:
        self._call("start", path, skipped)

    def stop(self) -> Path | None:
        path: Path | None = self._call("stop")
        return path

    def close(self) -> None:
        with self._lock:
            self._end()

    def _end(self) -> None:
        child, self._child, self.path = self._child, None, None
        if child:
            process.end(child, CLOSING_SECONDS)
            with suppress(OSError):
                child.__exit__(None, None, None)  # closes its pipes


class Scope:
    """Holds the `Live` in use. The choice is not stored: each start of the pages is on this computer alone again."""

    def __init__(self) -> None:
        self.live, self.network, self._lock = Live(), lsl.network_allowed(), threading.Lock()

    @property
    def overruled(self) -> bool:
        """Whether a settings file of the user's own decides where streams are looked for."""
        return bool(os.environ.get("LSLAPICFG"))

    def switch(self, network: bool) -> None:
        """Look for streams on the local network too, or on this computer only."""
        with self._lock:
            if network == self.network:
                return
            if self.live.path:
                raise WingbeatError("A recording is under way. Stop it first.")
            former = self.live
            self.live = Live() if network == lsl.network_allowed() else _LiveInChild(network)
            self.network = network
            former.close()
