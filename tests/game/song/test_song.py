"""The rules, sounds and measures of `song`."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from assets.music import RATE as SAMPLES
from game.rules.base import RATE
from game.rules.difficulty import Difficulty
from game.rules.level import load_level
from game.rules.means import Means
from game.rules.player import play_step
from game.rules.replay import replay
from game.song import SongGame
from game.song.level import SongLevel
from game.song.rules import SongRound
from streams import catalog
from streams.fingers import CUES, FINGERS
from streams.prescription import Limits
from streams.vocabulary import Command, Marker
from tests.game.playing import events_of, stamped
from tests.game.rules.patients import PATIENTS
from tests.game.song.gloved import glove_trials, play_trials
from tests.game.song.patient import play
from tests.parsers.examples.fingers import shapes
from tests.parsers.hands import Hand
from tests.recordings import GLOVE
from wingbeat.profiles.calibration import fit

REST = dict.fromkeys(FINGERS, 0.0)


def begun(tune="2 4- 1", fingers=FINGERS, commands=tuple(Command), holds=None, **keys):
    round = SongRound(SongLevel(game="song", title="T", tunes=[tune], **keys), 0, commands, holds=holds)
    round.exert(dict.fromkeys(fingers, 0.0))
    return round


def wait(round, steps):
    for _ in range(steps):
        round.step()


def to_beat(round):
    while not round.note or round.tick < round.note.beat:
        round.step()
    return round.note


def bend(round, steps=3, **sizes):
    round.exert(REST | sizes, [finger for finger, size in sizes.items() if size >= 0.5])
    wait(round, steps)


def move(round, **sizes):
    bend(round, **sizes)
    bend(round)


def measures(round):
    return {one.key: one.value for one in SongGame().findings(stamped(events_of(round))).measures}


def test_the_right_finger_on_the_beat_sings_its_note():
    to_beat(round := begun())
    round.drain()
    move(round, index=0.8)
    happened = round.drain()
    assert (round.repetitions, round.score, happened.markers) == (1, 5, [Marker.COIN])
    assert ("sing", 74) in [(effect.kind, effect.step) for effect in happened.effects]


def test_the_tune_waits_for_a_slow_finger_and_gives_it_more_time_next():
    note = to_beat(round := begun())
    wait(round, 3 * RATE)
    assert round.note is note and round.missed == 1
    move(round, index=0.8)
    assert (round.repetitions, round.coins, round.score) == (1, 0, 2)
    assert round.now.movement_seconds > 1.3


def test_a_weak_try_is_counted_and_costs_nothing():
    to_beat(round := begun())
    move(round, index=0.35)
    assert (round.tries, round.strays, round.score, round.missed) == (1, 0, 0, 0)
    move(round, index=0.8)
    assert (round.coins, round.as_asked) == (1, 1)


def test_another_finger_and_a_fist_do_not_sing_the_note():
    note = to_beat(round := begun())
    move(round, ring=0.9)
    move(round, **dict.fromkeys(FINGERS, 0.9))
    assert round.note is note and (round.repetitions, round.strays, round.score) == (0, 1, 0)


def test_a_dragged_finger_that_lets_go_last_is_no_stray_movement():
    to_beat(round := begun())
    bend(round, index=1.0, middle=0.7)
    move(round, index=0.2, middle=0.6)
    assert (round.coins, round.strays) == (1, 0)


def test_a_finger_that_stays_bent_does_not_block_the_next_or_sing_twice():
    to_beat(round := begun("2 2 4"))
    bend(round, index=1.0)
    to_beat(round)
    assert round.repetitions == 1
    bend(round)
    bend(round, index=1.0)
    to_beat(round)
    bend(round, index=1.0, ring=0.6)
    assert round.repetitions == 3


@pytest.mark.parametrize(("steps", "repetitions", "tries"), [(20, 0, 1), (70, 1, 0)])
def test_a_long_note_must_be_held(steps, repetitions, tries):
    to_beat(round := begun("4- 1", hold=1))
    bend(round, steps, ring=0.9)
    bend(round)
    assert (round.repetitions, round.tries) == (repetitions, tries)


def test_a_switch_that_cannot_hold_just_plays_a_long_note():
    to_beat(round := begun("4- 1", (), [Command.SHOOT], holds=(), hold=1))
    round.press(Command.SHOOT)
    assert round.coins == 1


def test_with_rhythm_the_note_after_a_long_one_comes_later():
    def flight(rhythm):
        to_beat(round := begun("2- 1", rhythm=rhythm))
        move(round, index=1)
        note = to_beat(round)
        return note.beat - note.shown

    assert flight(True) > 1.5 * flight(False)


@pytest.mark.parametrize(
    ("fingers", "commands"),
    [(FINGERS, ["shoot"]), (("index", "ring"), ["shoot"]), ((), list(Command)), ((), ["up", "down"]), ((), ["down"])],
)
def test_any_control_sings_the_same_tune_with_all_that_it_has(fingers, commands):
    round, player = begun("1 2 3 4 5", fingers, commands), SongGame.player(1.0)
    while not round.phrases_sung:
        play_step(round, player)
    happened = round.drain()
    for kind in ("sing", "encore"):
        assert [effect.step for effect in happened.effects if effect.kind == kind] == [72, 74, 76, 79, 81]
    assert {fields["command"] for name, fields in happened.events if name == "repetition"} == {*(fingers or commands)}


def test_a_fingers_own_command_and_a_keys_repeats_sing_nothing():
    for round, repeat in ((begun("3"), False), (begun("3", ()), True)):
        to_beat(round)
        round.press(Command.SHOOT, repeat=repeat)
        assert (round.repetitions, round.strays) == (0, 0)


def test_the_singers_sit_in_the_order_of_the_hand():
    right, left = begun(), begun(side="left")
    assert right.x_of("thumb") == left.x_of("little") < right.x_of("little") == left.x_of("thumb")


def test_it_is_offered_to_whoever_can_keep_a_beat():
    assert SongGame().suits(Means(pressed=frozenset({"shoot"})))
    assert not SongGame().suits(Means(steer=True))


@pytest.mark.parametrize("tune", ["1 2 6", "1 2 |", "12", " ".join("1" * 13)])
def test_a_tune_that_cannot_be_read_is_refused(tune):
    with pytest.raises(ValidationError, match="notes from 1 to 5"):
        SongLevel(title="T", tunes=[tune])


@pytest.mark.parametrize("kind", ["sing", "sing-long", "encore"])
def test_a_note_sounds_at_its_pitch(kind):
    samples = SongGame().sound(kind, 81)
    assert np.argmax(np.abs(np.fft.rfft(samples, SAMPLES))) == pytest.approx(880, abs=12)
    assert 0.1 < np.abs(samples).max() < 0.6


@pytest.mark.parametrize("name", ["dawn-chorus", "mountain-lullaby"])
def test_a_round_of_fingers_earns_stars_replays_and_keeps_to_the_limits(name):
    limits = Limits(min_spacing=1.2, max_spacing=1.4)
    round = play(SongRound(load_level(name), 1, limits=limits), PATIENTS["average"], random.Random(1))
    assert round.stars >= 2 and round.tries and 1.2 <= round.now.spacing <= 1.4
    events = events_of(round)
    assert events_of(*replay(events)) == events


@pytest.mark.parametrize(
    ("key", "impairment"), [("timing_error", {"spread": 0.6}), ("stray_movements", {"wrong": 0.3})]
)
def test_a_measure_tells_its_impairment(key, impairment):
    def measured(patient):
        round = SongRound(load_level("dawn-chorus"), 1, difficulty=Difficulty(movement_seconds=patient.seconds))
        return measures(play(round, patient, random.Random(1)))[key]

    sound = replace(PATIENTS["average"], spread=0.15, fails=0, wrong=0.02)
    assert measured(replace(sound, **impairment)) > 2 * measured(sound)


def test_the_movement_of_the_other_fingers_tells_a_hand_that_drags_them():
    def dragged(drag):
        hand = Hand(shapes=shapes(drag))
        trials = {finger: [hand.follow([cue], 1).track.values[100:350]] for finger, cue in CUES.items()}
        round, counts = play_trials(fit("fingers", [hand.follow([*CUES.values()] * 3)]), catalog.LEAP, trials, 50)
        assert counts == {"right": 5}
        return measures(round)["other_fingers"]

    assert dragged(0.05) < 0.1 and dragged(0.6) > 0.3


def test_a_real_glove_plays_it(data):
    runs, later = glove_trials(data, 1, 3)
    _, counts = play_trials(fit("fingers", runs), GLOVE, {finger: own[:2] for finger, own in later.items()}, 100)
    assert counts.total() == 10 and counts["right"] >= 9
