"""The Myo driver, through bleak."""

import asyncio
import atexit
import contextlib
import sys
import threading
import time
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any, TypeVar

from bleak import BleakClient, BleakScanner
from bleak.exc import BleakError

from input.clock import SampleClock
from input.link import Link, Refused, Watchdog
from input.myo import packets
from input.registry import Unit
from input.settings import Myo
from streams import catalog, lsl
from streams.errors import WingbeatError
from streams.model import StreamSpec

BATTERY = StreamSpec("MyoBattery", "Battery", 0, ("battery",), ("percent",), "int32")
SCAN_SECONDS = 2.0
LOW_BATTERY = 15
_ABSENT = "No armband was heard. Charge it, unplug it, move it to wake it, and close Myo Connect."
_FAILURES: tuple[type[Exception], ...] = (BleakError, OSError, EOFError)  # TimeoutError is an OSError
if sys.platform == "linux":
    from dbus_fast.errors import DBusFastError

    _FAILURES += (DBusFastError,)  # bleak lets these through, as when the bus refuses the login

# One event loop for every reconnect: bleak keeps its connection to the system per loop.
_RUNNER, _RUNNING = asyncio.Runner(loop_factory=asyncio.new_event_loop), threading.Lock()
T = TypeVar("T")


def _run(work: Coroutine[Any, Any, T]) -> T:
    try:
        with _RUNNING:
            return _RUNNER.run(work)
    except _FAILURES as error:
        reason = error.args[0] if isinstance(error, BleakError) and error.args else str(error) or "no answer"
        reason = "its service is not running" if isinstance(error, FileNotFoundError) else reason
        raise WingbeatError(
            f"Bluetooth failed ({reason}). Switch Bluetooth on; it needs an ordinary adapter, not the Myo's dongle."
        ) from error


@atexit.register
def _close_loop() -> None:
    if _RUNNING.acquire(blocking=False):  # else a scan hangs in a thread that was given up on
        _RUNNER.close()


async def _scan(seconds: float) -> list[Unit]:
    heard = await BleakScanner.discover(seconds, return_adv=True, service_uuids=[packets.SERVICE])
    # BlueZ also reports what other programs scan for, so the filter is not enough.
    return [
        Unit(f"Myo armband ({advert.local_name or device.address})", {"address": device.address})
        for device, advert in heard.values()
        if packets.SERVICE in advert.service_uuids
    ]


def bluetooth_problem() -> str | None:
    """Why scanning does not work, if it does not."""
    try:
        _run(_scan(0.1))
    except WingbeatError as error:
        return str(error)
    return None


def find(settings: Myo, vendor: Path) -> list[Unit]:
    """The armbands in reach. A lone one is not pinned to its address, which on macOS differs between computers."""
    units = _run(_scan(SCAN_SECONDS))
    return [Unit(units[0].label, {"address": ""})] if len(units) == 1 else units


def stream(settings: Myo, link: Link) -> None:
    """Send the five streams and the battery level."""
    _run(_stream(settings, link))


class _Receiver:
    """Turns notifications into samples."""

    def __init__(self, link: Link) -> None:
        self.link, self.heard, self.charge = link, False, 100
        self._emg_clock, self._imu_clock = SampleClock(200), SampleClock(50)
        self._gestures = packets.Gestures()

    def callback(self, handle: Callable[[bytes], None]) -> Callable[[Any, bytearray], None]:
        def receive(_: Any, packet: bytearray) -> None:
            try:
                handle(bytes(packet))
            except ValueError:
                self.link.skipped += 1

        return receive

    def emg(self, packet: bytes) -> None:
        times = self._emg_clock.stamp(2, lsl.now())  # first: a damaged packet took its turn too
        self.link.send(catalog.MYO_EMG, packets.emg(packet), times)
        self.heard = True

    def imu(self, packet: bytes) -> None:
        times = self._imu_clock.stamp(1, lsl.now())
        specs = catalog.MYO_ORIENTATION, catalog.MYO_ACCELEROMETER, catalog.MYO_GYROSCOPE
        for spec, values in zip(specs, packets.imu(packet), strict=True):
            self.link.send(spec, [values], times)

    def gesture(self, packet: bytes) -> None:
        if (code := self._gestures.feed(packet)) is not None:
            self.link.open(catalog.MYO_GESTURE).push_one([code])

    def battery(self, packet: bytes) -> None:
        if len(packet) != 1 or packet[0] > 100:
            raise ValueError("not a percentage")
        self.charge = packet[0]


async def _stream(settings: Myo, link: Link) -> None:
    def wanted(device: Any, advert: Any) -> bool:
        return packets.SERVICE in advert.service_uuids and settings.address.lower() in ("", device.address.lower())

    # Connecting to the scanned device, not to its address, spares bleak a second scan.
    device = await BleakScanner.find_device_by_filter(wanted, SCAN_SECONDS / 2, service_uuids=[packets.SERVICE])
    if device is None:
        raise WingbeatError(_ABSENT)
    async with BleakClient(device, timeout=8) as client:

        async def command(*commands: bytes) -> None:
            for data in commands:
                await client.write_gatt_char(packets.COMMAND, data, response=True)

        if not any((await client.read_gatt_char(packets.FIRMWARE))[:2]):
            raise Refused("Its firmware is older than 1.0. Update it with Myo Connect.")
        receiver = _Receiver(link)
        try:
            await command(packets.STAY_AWAKE)
            handlers = dict.fromkeys(packets.EMG, receiver.emg)
            handlers |= {packets.IMU: receiver.imu, packets.CLASSIFIER: receiver.gesture}
            for characteristic, handle in handlers.items():
                await client.start_notify(characteristic, receiver.callback(handle))
            has_battery = False
            with contextlib.suppress(BleakError):  # some systems keep the battery service to themselves
                receiver.callback(receiver.battery)(None, await client.read_gatt_char(packets.BATTERY))
                has_battery = True
                await client.start_notify(packets.BATTERY, receiver.callback(receiver.battery))
            await command(packets.START, packets.UNLOCK)
            watchdog, next_report = Watchdog("Charge it and bring it closer."), 0.0
            while not link.done:
                if not client.is_connected:
                    raise WingbeatError("The connection dropped. Charge the armband and bring it closer.")
                heard, receiver.heard = receiver.heard, False
                watchdog.check(heard)
                link.open(catalog.MYO_GESTURE)
                if heard and has_battery and time.monotonic() >= next_report:
                    next_report = time.monotonic() + 1
                    link.open(BATTERY).push_one([receiver.charge])
                    low = receiver.charge <= LOW_BATTERY
                    link.tell("live", f"The battery is at {receiver.charge}%. Charge it soon." if low else "")
                if link.buzz.is_set():
                    link.buzz.clear()
                    await command(packets.BUZZ)
                await asyncio.sleep(0.03)
        finally:
            if client.is_connected:
                with contextlib.suppress(*_FAILURES):
                    await command(packets.STOP, packets.LOCK, packets.MAY_SLEEP)
