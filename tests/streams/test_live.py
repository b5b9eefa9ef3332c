import ctypes
import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from streams import catalog, lsl
from streams.errors import WingbeatError
from streams.follower import Tap
from streams.inlet import Finder, StreamLost, describe, search
from streams.matching import Need
from streams.outlet import Outlet
from tests.support import until


def test_a_tap_gets_header_and_samples_less_the_delay_across_a_restart():
    spec = replace(catalog.MYO_EMG, delay=0.25, meta={"model": "a & b"})
    with Finder() as finder:
        tap = Tap(finder, Need(types=("emg",)))
        stamps = []
        for count in (1, 2):
            with Outlet(spec) as outlet:
                until(outlet.has_listeners)
                stamps.append(lsl.now())
                outlet.push([[count] * 8], stamps[-1:])
                until(lambda count=count: (track := tap.track()) and len(track.times) == count)
        tap.close()
        tap.join()
    track = tap.track()
    assert (track.spec.labels, track.spec.units, track.spec.meta) == (spec.labels, spec.units, spec.meta)
    assert track.values[:, 0].tolist() == [1, 2]
    assert track.times.tolist() == pytest.approx([stamp - 0.25 for stamp in stamps], abs=1e-6)


def test_a_stream_that_has_gone_is_not_given_the_header_of_the_next_on_its_port():
    pylsl = lsl.pylsl()
    from_xml = pylsl.lib.lib.lsl_streaminfo_from_xml
    from_xml.argtypes, from_xml.restype = [ctypes.c_char_p], ctypes.c_void_p
    with Outlet(catalog.MARKERS) as outlet:
        (info,) = until(lambda: [info for info in search() if info.uid() == outlet.uid])
        live = re.sub(r"<v4address\s*/>|<v4address>.*?</v4address>", "<v4address>127.0.0.1</v4address>", info.as_xml())
        gone = live.replace(outlet.uid, "earlier").replace(catalog.MARKERS.name, "MyoEMG")
        assert describe(pylsl.StreamInfo(handle=from_xml(live.encode()))).spec.name == catalog.MARKERS.name
        with pytest.raises(StreamLost, match="MyoEMG"):
            describe(pylsl.StreamInfo(handle=from_xml(gone.encode())))


def test_a_missing_settings_file_is_refused_rather_than_multicast(monkeypatch, tmp_path):
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "gone.cfg"))
    with pytest.raises(WingbeatError, match="LSLAPICFG"):
        lsl.config_file()


def test_discovery_is_local_unless_the_network_is_chosen(monkeypatch):
    monkeypatch.delenv("LSLAPICFG")
    assert "ResolveScope = machine" in lsl.config_file().read_text()
    monkeypatch.setenv("WINGBEAT_NETWORK", "1")
    assert "ResolveScope = site" in lsl.config_file().read_text()


def test_the_first_screen_needs_none_of_the_heavy_libraries():
    code = "import sys, wingbeat.live.session; "
    code += "print(*{'scipy', 'sklearn', 'mne', 'plotly', 'bleak'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, env=os.environ).strip() == ""
