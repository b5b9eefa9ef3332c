"""The parser contract as tests that any package can run with pytest.

class TestMine(ParserContract):
    parser = MyParser

    def example(self, seed):
        return Run(...)  # a short cued recording in which the parser gives commands
"""

import json
from collections.abc import Sequence
from dataclasses import astuple
from itertools import pairwise
from typing import Any, ClassVar, get_args
from xml.etree import ElementTree

import numpy as np

from parsers.base import Calibration, Parser, Settings
from streams.model import Floats, Run
from streams.movements import Movement
from streams.traits import Traits, recorded_traits
from streams.vocabulary import END, GO, OTHER, REST, Action, Move, Press, Steer

__all__ = ["ParserContract"]
_FITTED: dict[type, tuple[Calibration, Run]] = {}


def _same(some: Sequence[Action], others: Sequence[Action]) -> bool:
    """Equal, but for rounding in continuous values."""
    return len(some) == len(others) and all(
        type(one) is type(other)
        and all(
            abs(a - b) < 1e-6 if isinstance(a, float) else a == b
            for a, b in zip(astuple(one), astuple(other), strict=True)
        )
        for one, other in zip(some, others, strict=True)
    )


def _is_svg(shapes: str) -> bool:
    try:
        ElementTree.fromstring(f"<g>{shapes}</g>")
    except ElementTree.ParseError:
        return False
    return True


def _check_movement(movement: Movement) -> None:
    name = movement.name
    assert movement.words.strip(), f"the movement {name} needs words that ask for it"
    assert _is_svg(movement.animation.still), f"the still part of {name} is not well-formed SVG"
    assert _is_svg(movement.animation.moving), f"the moving part of {name} is not well-formed SVG"
    for language in movement.translations:
        assert len(language) == 2 and language.islower(), f'{name}: write the language {language!r} like "de"'


class ParserContract:
    """Subclass this as `Test...`, set `parser`, and write `example`."""

    parser: ClassVar[type[Parser]]
    settings: ClassVar[dict[str, Any]] = {}

    def example(self, seed: int) -> Run:
        """A short cued recording. Seed 0 calibrates and seed 1 is parsed."""
        raise NotImplementedError("write `example`, which returns a wingbeat.Run")

    def test_fitted_model_is_plain_data(self) -> None:
        calibration, _ = self._fitted()
        assert (
            json.loads(json.dumps(calibration.model, allow_nan=False))
            == json.loads(calibration.model_dump_json())["model"]
        )
        assert set(calibration.commands) <= set(self.parser.commands)

    def test_example_gives_actions_stamped_with_sample_times(self) -> None:
        times, values = self._samples()
        actions = self._fresh().step(times, values)
        stamps = [action.time for action in actions]
        assert actions, "the example must make the parser act, or the other tests show nothing"
        assert stamps == sorted(stamps), "actions must be in time order"
        assert set(stamps) <= set(times.tolist()), "an action's time must be that of the newest sample used"
        assert {a.command for a in actions if isinstance(a, Press)} <= set(self._fitted()[0].commands)

    def test_empty_chunk_gives_nothing(self) -> None:
        times, values = self._samples()
        assert not self._fresh().step(times[:0], values[:0])

    def test_any_chunking_gives_the_same(self) -> None:
        times, values = self._samples()
        whole = self._fresh().step(times, values)
        random = np.random.default_rng(0)
        for sizes in ([1] * 200 + [97] * len(times), random.integers(0, 40, len(times))):
            edges = np.unique(np.minimum(np.cumsum([0, *sizes]), len(times)))
            parser, actions = self._fresh(), list[Action]()
            for first, last in pairwise(edges):
                actions += parser.step(times[first:last], values[first:last])
                actions += parser.step(times[:0], values[:0])
            assert _same(actions, whole), "the result depends on how the samples are chunked"

    def test_samples_are_left_unchanged(self) -> None:
        times, values = self._samples()
        before = values.copy()
        self._fresh().step(times, values)
        assert np.array_equal(values, before, equal_nan=True)

    def test_nan_gives_no_command_and_is_survived(self) -> None:
        times, values = self._samples()
        first = len(times) // 10
        spoiled = values.copy()
        spoiled[:first], spoiled[2 * first : 3 * first], spoiled[4 * first, 0] = np.nan, np.nan, np.inf
        parser = self._fresh()
        actions = parser.step(times, spoiled)
        blind = set(times[np.isnan(spoiled).all(axis=1)].tolist())
        if not self.parser.cue_paced:  # which owes a decision for each cue
            assert not [action for action in actions if isinstance(action, Press) and action.time in blind]
        assert any(action.time > times[4 * first] for action in actions), "it must work again after NaN"
        assert np.isfinite(list(parser.efforts.values())).all()

    def test_gap_is_survived(self) -> None:
        times, values = self._samples()
        kept = np.r_[: len(times) // 5, 2 * len(times) // 5 : len(times)]
        whole, parser = self._fresh().step(times[kept], values[kept]), self._fresh()
        parts = [
            action for part in np.split(kept, [len(times) // 5]) for action in parser.step(times[part], values[part])
        ]
        assert any(action.time >= times[2 * len(times) // 5] for action in whole), "it must work again after a gap"
        assert _same(parts, whole), "a gap between chunks must read like a gap within one"

    def test_nothing_is_left_held_when_the_signal_ends(self) -> None:
        times, values = self._samples()
        actions = self._fresh().step(times, values)
        last = next((action for action in actions if isinstance(action, Press)), actions[len(actions) // 2])
        parser, cut = self._fresh(until=last.time), int(np.searchsorted(times, last.time, side="right"))
        parser.step(times[:cut], values[:cut])
        rate = parser.rate or 100
        later = times[cut - 1] + np.arange(1, int(5 * rate)) / rate
        after = parser.step(later, np.full((len(later), values.shape[1]), np.nan))
        assert not [action for action in after if isinstance(action, Press)]
        assert all(effort < parser.thresholds[command] for command, effort in parser.efforts.items())

    def test_movements_can_be_shown_and_recorded(self) -> None:
        traits = self._traits()
        for cue, movement in traits.movements.items():
            known = cue in (*self.parser.commands, REST) or cue.startswith(OTHER)
            assert known, f"{cue!r} is no cue: use one of its commands, {REST!r} or {OTHER}NAME"
            _check_movement(movement)
        recorded = recorded_traits([json.loads(json.dumps(traits.event("key", self.parser.name)))])
        assert recorded, "a recording cannot hold these traits: check their types"

    def test_every_prompt_has_words(self) -> None:
        traits = self._traits()
        prompts = [*self.parser.prompts(self._settings(), self.parser.commands), *self._fresh().check_prompts()]
        for prompt in prompts if self._declares() else ():
            shown = traits.shown(prompt)
            described = shown.words != shown.name or prompt.cue in (GO, END)
            assert described, f"the patient would read {shown.name!r}: add that movement to `movements`"

    def test_thresholds_act_unless_declared_fixed(self) -> None:
        times, values = self._samples()
        usual = self._fresh().step(times, values)
        given = {action.command for action in usual if isinstance(action, Press)}
        for command in self._fitted()[0].commands if self._declares() else ():
            parser = self._fresh()
            parser.thresholds[command] = 1e9
            unchanged = _same(parser.step(times, values), usual)
            if command in self._traits().fixed:
                assert unchanged, f"the threshold of {command} has an effect, so take it out of `traits.fixed`"
            elif command in given:
                assert not unchanged, f"use `self.thresholds` for {command}, or list it in `traits.fixed`"

    def test_actions_are_those_declared(self) -> None:
        given = {type(action) for action in self._fresh().step(*self._samples())} if self._declares() else set()
        assert Move not in given or self._traits().pointing, "a parser that gives Move sets `traits.pointing`"
        assert Steer not in given or self.parser.continuous, "a parser that gives Steer sets `continuous`"

    def test_settings_have_their_declared_type(self) -> None:
        for base in getattr(self.parser, "__orig_bases__", ()):
            for named in get_args(base):
                if isinstance(named, type) and issubclass(named, Settings):
                    assert issubclass(self.parser.Settings, named), f"add `Settings = {named.__name__}` to the parser"

    def _declares(self) -> bool:
        """A parser that declares nothing has made no claim to hold it to."""
        return bool(self.parser.movements) or self.parser.traits is not Parser.traits

    def _settings(self) -> Settings:
        return self.parser.Settings.model_validate(self.settings)

    def _traits(self) -> Traits:
        return self.parser.declared(self._settings())

    def _fitted(self) -> tuple[Calibration, Run]:
        if type(self) not in _FITTED:
            fitted = self.parser.fit([self.example(0)], self._settings())
            _FITTED[type(self)] = Calibration.model_validate_json(fitted.model_dump_json()), self.example(1)
        return _FITTED[type(self)]

    def _fresh(self, until: float = np.inf) -> Parser:
        calibration, run = self._fitted()
        parser = self.parser(self._settings(), calibration, run.track.spec.rate)
        for time, cue in run.cues:
            if time < until:
                parser.cue(time, "go" if cue in calibration.commands else cue)
        return parser

    def _samples(self) -> tuple[Floats, Floats]:
        calibration, run = self._fitted()
        track = run.track.pick(calibration.channels)
        return track.times, np.array(track.values, dtype=np.float64)
