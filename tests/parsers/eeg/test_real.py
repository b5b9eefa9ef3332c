import numpy as np
import pytest

from parsers.eeg.brain_switch import BrainSwitchParser
from parsers.eeg.erd import ErdParser
from parsers.eeg.imagery import ImageryParser
from parsers.eeg.mu import MuParser
from parsers.scoring import tally
from streams.model import Run
from streams.vocabulary import Command
from tests.eeg_recordings import FEET, HANDS, blind, eye_state, physionet_run, shuffled


def test_the_switch_works_on_a_run_it_has_not_seen(data):
    *seen, unseen = (physionet_run(data, "S001", number, FEET) for number in (5, 9, 13))
    settings = BrainSwitchParser.Settings()
    calibration = BrainSwitchParser.fit(seen, settings)
    result = tally(BrainSwitchParser(settings, calibration).run(unseen), unseen, 2)
    assert calibration.figures["hits"] > calibration.figures["chance_hits"]
    assert result.hits >= 6 and result.false <= 4


def test_imagery_works_on_a_run_it_has_not_seen(data):
    *seen, unseen = (physionet_run(data, "S007", number, HANDS) for number in (4, 8, 12))
    settings = ImageryParser.Settings()
    calibration = ImageryParser.fit(seen, settings)
    assert calibration.usable
    assert tally(ImageryParser(settings, calibration).run(blind(unseen)), unseen).hits >= 13


@pytest.mark.parametrize(
    ("parser", "person", "numbers", "cues"),
    [(BrainSwitchParser, "S015", (6, 10), FEET), (ImageryParser, "S007", (4, 8), HANDS)],
)
def test_shuffled_labels_are_called_chance(data, parser, person, numbers, cues):
    runs = [physionet_run(data, person, number, cues) for number in numbers]
    assert parser.fit(runs, parser.Settings()).usable
    calibration = parser.fit([shuffled(run, seed) for seed, run in enumerate(runs)], parser.Settings())
    assert not calibration.usable
    assert "no better than chance" in calibration.summary and "--add" in calibration.summary


@pytest.mark.parametrize("parser", [BrainSwitchParser, ErdParser, MuParser])
def test_the_spikes_of_an_emotiv_give_no_command(data, parser):
    track = eye_state(data)
    spikes = track.times[np.abs(track.values - np.median(track.values, axis=0)).max(axis=1) > 1000]
    cues = [(4.0 * n, "shoot" if n % 3 == 1 else "rest") for n in range(29)]  # there was no task
    calibration = parser.fit([Run(track, cues)], parser.Settings())
    eager = {"thresholds": {Command.SHOOT: 0.04}}
    actions = parser(parser.Settings(**eager), calibration).run(Run(track, []))
    assert len(spikes) == 4 and not calibration.usable
    assert actions, "so low a threshold does fire on ordinary EEG"
    assert not [action for action in actions for spike in spikes if 0 <= action.time - spike < parser.seconds]
