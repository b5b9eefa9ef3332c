import numpy as np

from parsers.scoring import score
from streams.vocabulary import Command, Move, Press, RightClick
from tests.parsers.examples.pointer import example
from wingbeat.profiles.calibration import fit


def test_each_stroke_and_puff_is_one_key():
    tally = score(fit("pointer", [example(0)]).build(), example(1))
    assert (tally.trials, tally.hits, tally.false) == (9, 9, 0)


def test_speed_swapped_buttons_and_bounce():
    parser = fit("pointer", [example(0)], {"speed": 2, "swap_buttons": True}).build()
    rows = [[3, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 1]]
    actions = parser.step(np.arange(5) / 64, np.array(rows, dtype=float))
    assert actions == [Move(0, 6, 0), Press(1 / 64, Command.SHOOT), RightClick(4 / 64)]
