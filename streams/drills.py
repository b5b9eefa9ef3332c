"""A drill is what an exercise moves: one movement, or two that oppose each other. A choice adds the side.

A choice has a mapping of its own for each sensor. The mapping's name says which, as in "left wrist (leap)", because
a clinic on the first release passes a name on and would refuse a new key.
"""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Literal, cast

from streams.errors import WingbeatError
from streams.model import StreamSpec
from streams.movements import Movement, movement
from streams.sensors import ARM_STREAMS, SENSORS, channels_of
from streams.traits import Traits, cue_movements
from streams.vocabulary import Command

Side = Literal["", "left", "right"]
SIDES: tuple[Side, ...] = ("left", "right")
_NAME = re.compile(r"(?:(left|right) )?([a-z-]+) \(([a-z-]+)\)")


@dataclass(frozen=True)
class Drill:
    """One row of `drills.toml`."""

    name: str
    title: str
    purpose: str
    cues: Mapping[str, str] = field(default_factory=dict)  # empty where its parser has cues of its own
    shows: tuple[str, ...] = ()  # the movements in its picture, if it has no cues
    parsers: Mapping[str, str] = field(default_factory=dict)
    part: str = "hand"
    offered: bool = False

    @property
    def movements(self) -> tuple[Movement, ...]:
        """What it asks for."""
        return tuple(map(movement, self.shows or self.cues.values()))

    @property
    def commands(self) -> tuple[Command, ...]:
        """The commands that its movements give."""
        return tuple(map(Command, self.cues))

    @property
    def sensors(self) -> tuple[str, ...]:
        """Those that can see all of it, the preferred first."""
        return tuple(name for name in SENSORS if all(name in one.sensors for one in self.movements))

    def parser(self, sensor: str) -> str:
        """The parser that reads it from this sensor."""
        return self.parsers.get(sensor) or SENSORS[sensor].parser


@cache
def all_drills() -> Mapping[str, Drill]:
    """By name."""
    rows = tomllib.loads(Path(__file__).with_name("drills.toml").read_text(encoding="utf-8"))["drills"]
    return {name: Drill(name, **row | {"shows": tuple(row.get("shows", ()))}) for name, row in rows.items()}


def drill_named(name: str) -> Drill:
    """A drill by its name, as people type it."""
    plain = re.sub(r"[\s_]+", "-", name.strip().casefold())
    if plain in all_drills():
        return all_drills()[plain]
    near = get_close_matches(plain, all_drills(), n=1)
    hint = f"Did you mean {near[0]!r}?" if near else f"Use one of {', '.join(all_drills())}."
    raise WingbeatError(f"There is no movement called {name[:60]!r} to exercise. {hint}")


@dataclass(frozen=True)
class Choice:
    """A drill's name and a side. With no `movement`, it stands for the patient's usual control."""

    movement: str = ""
    side: Side = ""

    @property
    def drill(self) -> Drill | None:
        """None for the usual control, and for a drill that only a later Wingbeat knows."""
        return all_drills().get(self.movement)

    def mapping_name(self, sensor: str) -> str:
        """The name of its mapping on this sensor."""
        return f"{self.side} {self.movement} ({sensor})".strip()

    def channels(self, spec: StreamSpec) -> tuple[str, ...]:
        """The channels of this stream that its calibration may learn from."""
        names = self.drill.cues.values() if self.drill else ()
        return tuple(dict.fromkeys(label for name in names for label in channels_of(name, spec, self.side)))

    def declare(self, traits: Traits) -> Traits:
        """A parser's traits, with this choice's movements and side."""
        if not self.drill:
            return traits
        if not self.drill.cues:
            return replace(traits, side=self.side)
        others = {cue: one for cue, one in traits.movements.items() if cue not in tuple(Command)}
        traits = replace(traits, movements=cue_movements(self.drill.cues) | others, side=self.side)
        return _for_the_arm(traits) if self.drill.part == "arm" else traits


def choice_of(mapping_name: str) -> Choice:
    """The choice that a mapping is named for; the usual control for any other name."""
    found = _NAME.fullmatch(mapping_name)
    if not found or found[2] not in all_drills():
        return Choice()
    return Choice(found[2], cast(Side, found[1] or ""))


def declared_for(traits: Traits, mapping_name: str, stream: str) -> Traits:
    """What a parser declares, for one mapping. With no choice, a sensor on the arm does not ask for fingers."""
    if (choice := choice_of(mapping_name)).movement:
        return choice.declare(traits)
    unseen = [cue for cue, one in traits.movements.items() if cue in tuple(Command) and "glove" in one.sensors]
    if stream not in ARM_STREAMS or not unseen:
        return traits
    neutral = cue_movements({cue: f"any-{cue}" for cue in unseen})
    return _for_the_arm(replace(traits, movements={**traits.movements, **neutral}))


def _for_the_arm(traits: Traits) -> Traits:
    return replace(
        traits,
        source="your arm",
        invitation="Move your arm. This is your signal.",
        out_of_view="Bring your arm into view",
    )
