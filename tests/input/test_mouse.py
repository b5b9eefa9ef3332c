import os
import shutil
import subprocess
import sys

import pytest

from streams.plugins import PluginError
from tests.input.bench import gathered
from tests.support import running, until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux hands a mouse over")


def test_it_is_taken_off_the_pointer_and_given_back(bench):
    mouse, _, _ = bench.fake("mouse")
    link, tap = bench.drive("mouse"), bench.tap("Mouse")
    assert not gathered(tap, 3).values.any() and not mouse.kernel
    mouse.noise += [b"\x00\x05\xfd", b"\x01", b"\x02\x00\x80\x01", b"\x00\x00\x00"]
    until(lambda: not mouse.noise and tap.track().values[:, 3].any())
    assert [row for row in tap.track().values.tolist() if any(row[:2])] == [[5, -3, 0, 0], [0, -128, 0, 1]]
    link.end()
    assert (link.skipped, mouse.kernel, mouse.protocol, mouse.claimed) == (1, True, 1, False)


def test_it_is_given_back_after_a_crash_even_if_found_detached(bench):
    mouse, _, _ = bench.fake("mouse")
    mouse.kernel = False
    bench.patch.setattr(mouse, "report", lambda: 1 / 0)
    with pytest.raises(PluginError, match="ZeroDivisionError"):
        bench.drive("mouse").result()
    assert (mouse.kernel, mouse.protocol) == (True, 1)


def test_a_long_puff_gives_it_back_for_good(bench):
    mouse, _, _ = bench.fake("mouse")
    bench.patch.setitem(sys.modules, "pynput", None)
    mouse.noise.append(b"\x01\x00\x00")
    link = bench.drive("mouse", release_seconds=1)
    until(lambda: "given back" in link.message)
    assert mouse.kernel
    link.end()


@pytest.mark.skipif(not shutil.which("xdotool"), reason="needs xdotool")
def test_ordinary_pointer_events(bench, display):
    def xdotool(*words):
        subprocess.run(["xdotool", *words], env={**os.environ, "DISPLAY": display}, check=True)

    with running("stream", "mouse", "--set", "source=pointer", env={"DISPLAY": display}):
        gathered(tap := bench.tap("Mouse"), 3)
        xdotool("mousemove", "100", "100", "mousemove", "130", "80", "click", "3")
        until(lambda: tap.track().values[:, 3].any())
    assert [30, -20, 0, 0] in tap.track().values.tolist()
