"""Drivers wired to fake devices, with real LSL at the far end."""

import contextlib
import ctypes
import shutil
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from input.link import Link
from input.registry import driver_class
from input.running import drive
from streams.follower import Tap
from streams.inlet import Finder
from streams.matching import Need
from tests.input.fakes import serial_gloves, servers, usb_bus
from tests.input.fakes.armband import Armband
from tests.support import until

FAKED = ("leap", "leapc", "myo", "5dt", "5dt-serial", "cyberglove", "emotiv", "eego", "biopac", "mouse")


class Library:
    """vendors.c, compiled into the vendor folder under one vendor's file name."""

    def __init__(self, path):
        if sys.platform == "win32" or not shutil.which("cc"):
            pytest.skip("needs a POSIX C compiler")
        source = Path(__file__).parent / "fakes" / "vendors.c"
        subprocess.run(["cc", "-shared", "-fPIC", "-o", path, source], check=True)
        self._library = ctypes.CDLL(str(path.resolve()))

    def __getitem__(self, name):
        return ctypes.c_int.in_dll(self._library, name)

    def plug(self, plugged):
        self["plugged"].value = plugged


class Bench(contextlib.ExitStack):
    """Begins with an empty USB bus, and no serial port, camera or armband: nothing here reaches real hardware."""

    def __init__(self, vendor):
        super().__init__()
        vendor.mkdir(parents=True, exist_ok=True)
        self.vendor, self.patch = vendor, self.enter_context(pytest.MonkeyPatch.context())
        self._finder = None
        usb_bus.install(self.patch)
        self.patch.setattr("input.camera.systems.cameras", dict)
        self.patch.delenv("WINGBEAT_CAMERA_VIDEO", raising=False)
        Armband(self.patch, None).plug(False)
        self.patch.setattr("serial.tools.list_ports.comports", list)
        reserved = self.enter_context(socket.socket())
        reserved.bind(("127.0.0.1", 0))  # never listens, so it refuses
        for variable in ("WINGBEAT_LEAP_PORT", "WINGBEAT_CORTEX_PORT"):
            self.patch.setenv(variable, str(reserved.getsockname()[1]))
        self.patch.setenv("LEAPSDK_INSTALL_LOCATION", str(vendor))
        for variable in ("EMOTIV_CLIENT_ID", "EMOTIV_CLIENT_SECRET", "WINGBEAT_DETECT"):
            self.patch.delenv(variable, raising=False)

    def glove(self, kind, *arguments):
        if sys.platform != "linux":
            pytest.skip("needs Linux pseudo-terminals")
        return self.enter_context(kind(*arguments))

    def fake(self, name):
        """One of `FAKED`, as (the fake, its device, the settings that reach it)."""
        if name == "leap":
            fake = self.enter_context(servers.LeapService([servers.flat_hand()]))
            return fake, name, {"port": fake.port}
        if name == "emotiv":
            fake = self.enter_context(servers.Cortex(self.vendor))
            return fake, name, {"port": fake.port}
        if name == "myo":
            return Armband(self.patch, np.arange(-64, 64, dtype=np.int8).reshape(16, 8)), name, {}
        if name in ("5dt", "mouse"):
            fake = usb_bus.Gadget(0x5D70, 0, "R14") if name == "5dt" else usb_bus.Gadget(0x0547, 0x1028, mouse=True)
            usb_bus.install(self.patch, fake)
            return fake, name, {} if name == "5dt" else {"source": "usb"}
        if name in ("cyberglove", "5dt-serial"):
            fake = self.glove(serial_gloves.CyberGlove if name == "cyberglove" else serial_gloves.OldFive)
            return fake, name.removesuffix("-serial"), {"ports": [fake.port]}
        file = {"leapc": "libLeapC.so", "eego": "libeego-SDK.so", "biopac": "mpdev.dll"}[name]
        return Library(self.vendor / file), "leap" if name == "leapc" else name, {}

    def drive(self, device, wait=None, /, **settings):
        """Run a driver in a thread. `link.end()` stops it and `link.result()` waits; both raise what it raised."""
        link = Link(threading.Event(), self.vendor)
        running = self.enter_context(ThreadPoolExecutor(1)).submit(drive, self.driver(device, settings), link, wait)
        link.result = lambda: running.result(60)
        link.end = lambda: (link.stop.set(), link.result())
        self.callback(link.stop.set)
        return link

    def find(self, device, **settings):
        return self.driver(device, settings).find()

    def driver(self, device, settings):
        driver = driver_class(device)
        return driver(driver.Settings.model_validate(settings), self.vendor)

    def tap(self, name):
        self._finder = self._finder or self.enter_context(Finder())
        tap = Tap(self._finder, Need((name,)))
        self.callback(tap.close)
        return tap

    def samples(self, name, count=30):
        return gathered(self.tap(name), count)


def gathered(tap, count=30, after=-np.inf):
    """The tap's samples later than `after`, once there are `count`."""

    def enough():
        track = (whole := tap.track()) and whole.between(after, np.inf)
        return track if track and len(track.times) >= count else None

    return until(enough, what=f"{count} samples of {tap.need}")
