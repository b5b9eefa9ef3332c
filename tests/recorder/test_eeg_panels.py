import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from input.simulated_eeg import SimulatedBrain
from parsers.eeg.brain_switch import BrainSwitchParser
from parsers.mapping import Mapping
from recorder.eeg.panels import calibration_panels, recording_panels, run_panels
from recorder.xdf.reader import read_xdf
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.errors import WingbeatError
from streams.model import Run, Track


@pytest.fixture(scope="module")
def run():
    return SimulatedBrain(0).calibration_run()


@pytest.fixture(scope="module")
def calibration(run):
    return BrainSwitchParser.fit([run], BrainSwitchParser.Settings(method="tangent"))


def texts(spec, pairs):
    return Track(spec, np.array([time for time, _ in pairs]), np.array([[text] for _, text in pairs], dtype=object))


def test_the_maps_show_the_fall_and_the_rebound_where_they_were_made(calibration):
    maps = calibration.figures["maps"]
    task = maps["tasks"]["shoot"]
    beta = dict(zip(maps["seconds"], task["erd_percent"][maps["frequencies"].index(21)], strict=True))
    assert task["channel"] == "Cz"
    assert beta[2.0] < -60 and beta[4.0] > 100
    assert task["r2"][maps["channels"].index("Cz")][maps["frequencies"].index(11)] < -0.5


def test_the_control_offers_thresholds_and_ticks_the_one_in_use(calibration):
    trade, *maps = calibration_panels(calibration, 0.77, "threshold")
    assert len(maps) == 3 and all(ElementTree.fromstring(panel.html).tag == "svg" for panel in maps)
    assert re.findall(r'value="([\d.]+)" checked', trade.html) == ["0.77"]
    assert trade.html.count('type="radio"') >= 3
    assert "<input" not in calibration_panels(calibration)[0].html


def test_channel_names_stay_text(run):
    spec = replace(run.track.spec, labels=tuple(f'"><script>{n}' for n in range(9)))
    found = run_panels(Run(replace(run.track, spec=spec), run.cues))
    assert len(found) == 3 and not any("<script" in panel.html for panel in found)


def test_damaged_figures_are_told(calibration):
    with pytest.raises(WingbeatError, match="Calibrate again"):
        calibration_panels(calibration.model_copy(update={"figures": {"curve": [[1]], "trials": 0}}))


def test_a_recording_shows_its_own_trials_or_else_its_calibration(run, calibration, tmp_path):
    mapping = Mapping(parser="brain-switch", calibration=calibration).model_dump(mode="json")
    start = texts(catalog.EVENTS, [(0.0, json.dumps({"event": "start", "mappings": [mapping]}))])

    def titles(name, *tracks):
        return [panel.title for panel in recording_panels(read_xdf(write_xdf(tmp_path / name, [run.track, *tracks])))]

    assert titles("cued.xdf", texts(catalog.CUES, run.cues))[0] == "ERD/ERS at Cz, “shoot”"
    assert titles("played.xdf", start)[0] == "Hits against false clicks"
    assert titles("plain.xdf") == []
