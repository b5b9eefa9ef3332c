"""Running a driver: the loop that reconnects it, and the difference between a lost device and faulty code."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from input.driver import Driver
from input.link import RETRY_SECONDS, Link, Refused
from streams import lsl
from streams.errors import WingbeatError
from streams.plugins import PluginError, blame


@contextmanager
def guarded(driver: type[Driver]) -> Iterator[None]:
    """Run a driver's own code. Whatever it raises comes out as a `WingbeatError`, and a fault as a `PluginError`."""
    try:
        yield
    except WingbeatError:
        raise
    except driver.disconnects as error:
        reason = getattr(error, "strerror", None) or str(error) or type(error).__name__
        raise WingbeatError(f"The connection failed ({reason}). Check the cable and the power.") from error
    except (Exception, SystemExit) as error:  # some vendors' libraries give up with sys.exit
        raise blame(f"The driver {driver.name}", driver.__module__, error) from error


def drive(driver: Driver, link: Link, wait: float | None = None) -> None:
    """Stream until stopped, reconnecting as often as needed. Fails if there is no sample within `wait` seconds."""
    try:
        with guarded(type(driver)):
            driver.load()
        lsl.pylsl()  # it can take seconds to load, and a driver's watchdog would blame the device for that silence
        if wait is not None:
            link.deadline = time.monotonic() + max(wait, 0.1)
        _reconnect(driver, link)
    except PluginError:
        raise  # it names the driver already
    except WingbeatError as error:
        raise WingbeatError(f"{driver.title} ({driver.name}): {error}") from error
    finally:
        link.withdraw(0)


def _reconnect(driver: Driver, link: Link) -> None:
    problem = "It did not answer in time. Switch it on, or wait longer."
    while not link.done:
        try:
            with guarded(type(driver)):
                driver.stream(link)
        except (Refused, PluginError):
            raise
        except WingbeatError as error:
            problem = str(error)
        if not link.done:
            link.tell("lost" if link.connected_once else "waiting", problem)
            link.withdraw()
            link.stop.wait(RETRY_SECONDS)
    if not link.stop.is_set():
        raise WingbeatError(problem)
