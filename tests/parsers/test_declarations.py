"""What a parser declares, what one that declares nothing gets, and what a recording keeps of it."""

import json
import math
from dataclasses import replace

import pytest

from parsers.base import Calibration, Parser, Settings, parser_blamed
from parsers.finger import FingerParser, FingerSettings
from parsers.mapping import Mapping
from parsers.myo_pose import MyoPoseParser
from parsers.registry import parser_class
from parsers.trigger import Trigger
from streams.catalog import LEAP
from streams.errors import WingbeatError
from streams.matching import Need
from streams.movements import Animation, Movement, all_movements, movement, seen_by
from streams.plugins import PluginError
from streams.traits import Traits, recorded_traits
from streams.units import microvolts_per
from streams.vocabulary import Command, Prompt
from tests.parsers.examples import finger, myo_pose
from wingbeat.profiles.calibration import fit
from wingbeat.testing import ParserContract

TILT = Movement("head-left", "Tilt your head left", Animation("head", {"tilt": -25}), unit="degrees")


def plug_in(base=Parser, **members):
    plain = {"name": "mine", "wants": Need(("HeadSensor",), ("Motion",)), "step": lambda self, times, values: []}
    return type("Mine", (base,), (plain if base is Parser else {}) | members)


def test_a_parser_that_declares_nothing_is_not_taught_as_a_finger():
    traits = plug_in().declared()
    assert [traits.movement(command).name for command in Command] == ["any-up", "any-down", "any-shoot"]
    assert "hand" not in traits.invitation + traits.source + traits.out_of_view
    assert (traits.graded, traits.kinematic, traits.quality) == (True, True, "motion")


@pytest.mark.parametrize(
    "members", [{"wants": Need(("LeapMotion",))}, {"wants": Need((), ("Glove",))}, {"kind": "hand"}]
)
def test_a_hand_parser_that_declares_nothing_keeps_its_finger(members):
    assert plug_in(**members).declared().movement("down").words == "Bend your finger down"


@pytest.mark.parametrize(
    ("kind", "up", "quality", "graded"),
    [
        ("emg", "wrist-up", "muscle", True),
        ("pose", "wrist-up", "presence", False),
        ("eeg", "imagine-left-hand", "brain", False),
        ("pointer", "pointer-up", "buttons", False),
        ("unheard-of", "any-up", "presence", False),
    ],
)
@pytest.mark.parametrize("base", [Parser, FingerParser])
def test_a_kind_stands_for_its_traits(base, kind, up, quality, graded):
    traits = plug_in(base, kind=kind).declared()
    assert (traits.movement("up").name, traits.quality, traits.graded) == (up, quality, graded)
    assert not traits.kinematic
    assert traits.imagined == traits.electrodes == (kind == "eeg")


def test_members_that_an_earlier_parser_named_alike_are_left_alone():
    assert plug_in(movements=["bend"], traits="slow").declared() == plug_in().declared()


def test_cues_and_prompts_find_their_movements():
    traits = plug_in(movements={Command.UP: TILT, "down": "wrist-down", "other:nod": Movement("nod", "Nod")}).declared()
    cues = ("up", "down", "other:nod", "other:up", "other:fist", "other:yawn")
    assert [traits.movement(cue).name for cue in cues] == [
        "head-left",
        "wrist-down",
        "nod",
        "head-left",
        "close",
        "yawn",
    ]
    assert traits.shown(Prompt("rest", 1, "head-left")) == TILT
    assert traits.by_key({Command.UP: Command.SHOOT}).movement("shoot") == TILT


def test_a_recording_names_the_movement_without_the_plug_in():
    traits = plug_in(movements={"up": TILT}, traits=Traits(kinematic=True, fixed=(Command.UP,))).declared()
    event = json.loads(json.dumps(traits.event("neck", "mine")))
    event["traits"]["from_a_later_version"] = 1
    damaged = [{"event": "movements"}, event | {"source": "a", "cues": 3}, event | {"source": "b", "traits": []}]
    found = recorded_traits([{"event": "start"}, event, *damaged])
    assert list(found) == ["neck"]
    assert found["neck"].movement("up") == replace(TILT, animation=Animation())
    assert (found["neck"].kinematic, found["neck"].fixed) == (True, (Command.UP,))


def test_a_mistaken_declaration_says_what_is_allowed():
    with pytest.raises(WingbeatError, match="Did you mean 'wrist-up'"):
        movement("wrist_up")
    with pytest.raises(ValueError, match="no joint 'roll'; it has tilt, nod"):
        Animation("head", {"roll": 1})
    with pytest.raises(ValueError, match="use one of 'motion'"):
        Traits(quality="eeg")


def test_opposites_are_mutual_and_sensors_have_their_movements():
    assert all(movement(one.opposite).opposite == one.name for one in all_movements().values() if one.opposite)
    assert {one.name for one in seen_by("emg")} == {"open", "close", "wrist-up", "wrist-down"}


@pytest.mark.parametrize(
    ("name", "command"), [("myo-pose", "up"), ("imagery", "up"), ("mu", "up"), ("pointer", "shoot")]
)
def test_a_threshold_that_would_do_nothing_is_refused(name, command):
    traits = parser_class(name).declared()
    assert not traits.adjustable([Command(command)])
    with pytest.raises(WingbeatError, match="would change nothing"):
        traits.refuse_fixed(name, [command])
    FingerParser.declared().refuse_fixed("finger", [command])


def test_such_a_threshold_in_a_stored_profile_opens_and_is_ignored():
    mapping = fit("myo-pose", [myo_pose.example(0)])
    stored = Mapping.model_validate(mapping.model_dump() | {"settings": {"thresholds": {"up": 3.0}}})
    assert stored.build().thresholds == mapping.build().thresholds


def test_the_trigger_works_with_plain_settings_and_forgets_on_nan():
    trigger = Trigger(plug_in()(Settings(), Calibration.of(LEAP, commands=(Command.UP,))))
    efforts = [0, 0.6, 0.4, 0.6, 0.1, 0.6, 0, math.nan, 0.9, 0, 0.9]
    assert [time for time, effort in enumerate(efforts) if trigger.step(time, [effort])] == [1, 5, 10]


def test_an_exception_names_the_parser_the_file_and_the_line():
    def fit(cls, runs, settings):
        return runs[0]

    parser = plug_in(fit=classmethod(fit), __module__=__name__)
    place = rf"The parser mine failed in .*test_declarations.py, line {fit.__code__.co_firstlineno + 1}: IndexError"
    with pytest.raises(PluginError, match=place), parser_blamed(parser):
        parser.fit([], None)


@pytest.mark.parametrize(("unit", "size"), [("µV", 1), ("uV", 1), (" Volts", 1e6), ("mV", 1e3), ("counts", None)])
def test_eeg_units_in_any_spelling(unit, size):
    assert microvolts_per(unit) == size


class Mistyped(Parser[FingerSettings]):
    pass


@pytest.mark.parametrize(
    ("broken", "example", "clause"),
    [
        (plug_in(FingerParser, movements={"upp": TILT}), finger, "movements_can_be_shown_and_recorded"),
        (
            plug_in(FingerParser, movements={"up": replace(TILT, animation=Animation(moving="<rect"))}),
            finger,
            "movements_can_be_shown_and_recorded",
        ),
        (plug_in(FingerParser, check_prompts=lambda self: [Prompt("other:yawn", 1)]), finger, "every_prompt_has_words"),
        (plug_in(MyoPoseParser, traits=Traits()), myo_pose, "thresholds_act_unless_declared_fixed"),
        (plug_in(FingerParser, traits=Traits(fixed=(Command.UP,))), finger, "thresholds_act_unless_declared_fixed"),
        (Mistyped, finger, "settings_have_their_declared_type"),
    ],
)
def test_the_contract_catches_a_false_declaration(broken, example, clause):
    contract = type("Contract", (ParserContract,), {"parser": broken, "example": staticmethod(example.example)})
    with pytest.raises(AssertionError):
        getattr(contract(), f"test_{clause}")()
