"""Slow, weak and stiff hands calibrate at the first attempt: real LSL, screens, session and recorder, in real time."""

import json
import os

import pytest
from filelock import FileLock

from tests.game.app.patient import PATIENTS, side_by_side


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    """Made once, also where several workers share these tests."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "patients"
    folder.mkdir(exist_ok=True)
    with FileLock(folder / "lock"):
        if not (file := folder / "reports.json").exists():
            file.write_text(json.dumps(side_by_side(folder)))
        return json.loads(file.read_text())


@pytest.mark.timeout(400)
@pytest.mark.parametrize("name", PATIENTS)
def test_all_that_the_patient_can_do_is_learned_at_the_first_attempt(reports, name):
    report = reports[name]
    assert isinstance(report, dict), report
    able = [command for command in ("up", "down", "shoot") if command in PATIENTS[name][1].able]
    assert (report["learned"], len(report["guides"])) == (able, 1), report["titles"]
    assert report["tried"] == dict.fromkeys(able, True)
    assert [cue for _, cue in report["recorded"]] == [*(cue for _, cue in report["shown"]), "end"]
