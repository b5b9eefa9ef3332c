"""The last net: an exception that nothing caught is logged and told, whichever thread it ended."""

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator

from streams.errors import WingbeatError, log
from wingbeat.system import logbook

_uncaught: list[BaseException] = []
_logging = threading.RLock()
Listener = Callable[[BaseException], None]
_listeners: list[Listener] = []


def sentence(error: BaseException) -> str:
    """What the person at the terminal is told of an exception that has been logged."""
    if isinstance(error, WingbeatError):
        return str(error)
    words = " ".join(str(error).split())[:200].rstrip(".")
    fault = f"Wingbeat met an unexpected fault ({type(error).__name__}: {words})"
    if logbook.writable():
        return f"{fault}; please report it with the log, {logbook.path()}."
    return f"{fault}, and cannot write its log, {logbook.path()}; make room or allow writing there, and try again."


def catch_all() -> None:
    """Take over Python's hooks, which would print a traceback and carry on."""
    threading.excepthook = _thread_ended
    sys.unraisablehook = _ignored


def first() -> BaseException | None:
    """The first exception that ended a thread of this process."""
    with _logging:  # the caller may exit next, which must not cut off the traceback
        return _uncaught[0] if _uncaught else None


def listen(listener: Listener) -> None:
    """Call `listener` when an exception ends a thread, unless a `handled` block is running."""
    _listeners.insert(0, listener)


@contextlib.contextmanager
def handled(listener: Listener) -> Iterator[None]:
    """Within the block, only this listener hears of a thread's end. It is for a caller with a screen to tell it on."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def _thread_ended(ended: threading.ExceptHookArgs) -> None:
    if ended.exc_value is None or isinstance(ended.exc_value, SystemExit):
        return
    _uncaught.append(ended.exc_value)
    with _logging:
        try:
            if _listeners:
                _listeners[-1](ended.exc_value)  # before the log, as this may be what cuts off a stimulator
        finally:
            log.error("The thread ended unexpectedly", exc_info=ended.exc_value)


def _ignored(ignored: "sys.UnraisableHookArgs") -> None:
    log.warning("%s", ignored.err_msg or "Exception ignored", exc_info=ignored.exc_value)
