"""A pyusb back end with HID devices on it."""

import array
import collections
import errno
import struct
import time
from types import SimpleNamespace

import usb.backend
import usb.core


class Descriptor(SimpleNamespace):
    def __getattr__(self, name):
        return 0


class Gadget:
    """Interface 0 has no endpoint; interface 1 has the interrupt endpoint 82 and the kernel's driver."""

    def __init__(self, vendor, product, serial="", mouse=False):
        self.vendor, self.product, self.serial, self.mouse = vendor, product, serial, mouse
        self.plugged, self.permitted, self.kernel, self.claimed, self.protocol = True, True, True, False, 1
        self.noise, self.count = collections.deque(), 0

    def plug(self, plugged):
        self.plugged, self.kernel, self.claimed, self.protocol = plugged, True, False, 1

    def report(self):
        """A mouse sends only its `noise`. A glove's slot 0 counts, and slot k is 1000 + k."""
        time.sleep(0.01)
        if self.noise:
            return b"\x01" * self.protocol * self.mouse + self.noise.popleft()  # a report id, but not in boot protocol
        self.count += 1
        return None if self.mouse else struct.pack(">16H", self.count % 100 + 1, *range(1001, 1016)).ljust(64, b"\xff")


class Bus(usb.backend.IBackend):
    def __init__(self, *gadgets):
        self.gadgets = gadgets

    def enumerate_devices(self):
        return [gadget for gadget in self.gadgets if gadget.plugged]

    def get_device_descriptor(self, gadget):
        ids = {"idVendor": gadget.vendor, "idProduct": gadget.product, "iSerialNumber": 3 if gadget.serial else 0}
        return Descriptor(**ids, bNumConfigurations=1, bus=1, address=self.gadgets.index(gadget) + 1)

    def get_configuration_descriptor(self, gadget, config):
        return Descriptor(bNumInterfaces=2, bConfigurationValue=1)

    def get_interface_descriptor(self, gadget, number, alternative, config):
        if alternative or number > 1:
            raise IndexError
        boot = number and gadget.mouse
        kind = {"bInterfaceClass": 3, "bInterfaceSubClass": int(boot), "bInterfaceProtocol": 2 * boot}
        return Descriptor(bInterfaceNumber=number, bNumEndpoints=number, **kind)

    def get_endpoint_descriptor(self, gadget, endpoint, number, alternative, config):
        return Descriptor(bEndpointAddress=0x82, bmAttributes=3, wMaxPacketSize=8 if gadget.mouse else 64)

    def open_device(self, gadget):
        if not gadget.permitted:
            raise usb.core.USBError("Access denied", -3, errno.EACCES)
        return gadget

    def close_device(self, gadget):
        pass

    def get_configuration(self, gadget):
        return 1

    def is_kernel_driver_active(self, gadget, number):
        return number == 1 and gadget.kernel

    def detach_kernel_driver(self, gadget, number):
        gadget.kernel = number != 1

    def attach_kernel_driver(self, gadget, number):
        if gadget.claimed:
            raise usb.core.USBError("Resource busy", -6, errno.EBUSY)
        gadget.kernel = number == 1

    def claim_interface(self, gadget, number):
        if gadget.kernel:
            raise usb.core.USBError("Resource busy", -6, errno.EBUSY)
        gadget.claimed = True

    def release_interface(self, gadget, number):
        gadget.claimed = False

    def ctrl_transfer(self, gadget, kind, request, value, index, data, timeout):
        if (kind, request) == (0x80, 6):
            text = gadget.serial.encode("utf-16-le") if value & 0xFF else b"\x09\x04"
            data[: len(text) + 2] = array.array("B", bytes([len(text) + 2, 3]) + text)
            return len(text) + 2
        if (kind, request, index) != (0x21, 0x0B, 1):  # SET_IDLE stalls too
            raise usb.core.USBError("Pipe error", -9, errno.EPIPE)
        gadget.protocol = value
        return 0

    def intr_read(self, gadget, endpoint, number, buffer, timeout):
        report = gadget.report()
        if not (gadget.plugged and gadget.claimed):
            raise usb.core.USBError("No such device", -4, errno.ENODEV)
        if report is None:
            raise usb.core.USBTimeoutError("Operation timed out", -7, errno.ETIMEDOUT)
        buffer[: len(report)] = array.array("B", report)
        return len(report)


def install(patch, *gadgets):
    bus = Bus(*gadgets)
    patch.setattr("usb.backend.libusb1.get_backend", lambda: bus)
    patch.setattr("input.gloves.fifth.USE_HIDAPI", False)
