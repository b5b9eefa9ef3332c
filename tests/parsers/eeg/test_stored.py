from importlib import import_module

import pytest

from parsers.mapping import Mapping
from streams.files import read_json
from tests.eeg_recordings import blind
from tests.support import ROOT


@pytest.mark.parametrize("name", ["brain-switch", "imagery", "mu", "erd"])
def test_a_version_1_calibration_still_plays(name):
    mapping = Mapping.model_validate(read_json(ROOT / "tests" / "formats" / "v1" / "eeg-mappings.json")[name])
    run = import_module(f"tests.parsers.examples.{name.replace('-', '_')}").example(1)
    assert mapping.build().run(blind(run))
