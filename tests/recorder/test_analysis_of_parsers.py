"""Every parser's own example as a session: the report must agree with what the parser did."""

import pkgutil
from importlib import import_module

import pytest

from recorder.analysis.session import analyse
from recorder.report.page import render_page
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.model import Run
from streams.vocabulary import GO, Press, cued_command
from tests.recorder.sessions import start_event, texts
from tests.support import ROOT
from wingbeat.profiles.calibration import fit

EXAMPLES = [module.name for module in pkgutil.iter_modules([str(ROOT / "tests" / "parsers" / "examples")])]


@pytest.mark.parametrize("name", [name for name in EXAMPLES if not name.startswith("_")])
def test_each_command_is_a_repetition(tmp_path, name):
    module = import_module(f"tests.parsers.examples.{name}")
    mapping, run = fit(name.replace("_", "-"), [module.example(1)], getattr(module, "SETTINGS", {})), module.example(2)
    if mapping.build().cue_paced:
        run = Run(run.track, [(time, GO if cued_command(cue) else cue) for time, cue in run.cues])
    events = texts(catalog.EVENTS, [(run.track.times[0], start_event([mapping]))])
    analysis = analyse(write_xdf(tmp_path / "a.xdf", [run.track, events, texts(catalog.CUES, run.cues)]))
    parser = mapping.build(run.track.spec.rate)
    presses = [action for action in parser.run(run) if isinstance(action, Press)]
    repetitions = [(attempt.time, attempt.command) for attempt in analysis.attempts if attempt.counted]
    assert repetitions
    assert parser.continuous or repetitions == [(press.time, press.command) for press in presses]
    page = render_page(analysis, static_url="")
    assert "are not counted" not in page and "could not be drawn" not in page
