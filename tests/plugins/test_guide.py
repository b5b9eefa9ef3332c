"""The driver that docs/devices.md teaches."""

import os
import re
import sys
import threading

import pytest

from input.link import Link
from input.running import drive
from tests.support import ROOT, until


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux pseudo-terminals")
def test_it_reads_angles_and_skips_garbage(tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "devices.md").read_text("utf-8"), re.DOTALL)
    exec(code, names := {"__name__": "guide"})
    sensor, port = os.openpty()
    driver = names["KneeDriver"](names["KneeDriver"].Settings(port=os.ttyname(port)), tmp_path)
    link = Link(threading.Event(), tmp_path)
    thread = threading.Thread(target=drive, args=(driver, link))
    thread.start()
    try:
        until(lambda: os.write(sensor, b"12.5\n?\n") and link.state == "live" and link.skipped)
    finally:
        link.stop.set()
        thread.join()
        os.close(sensor)
        os.close(port)
