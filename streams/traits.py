"""What a parser declares about itself. Screens, fusion and reports act on this, and never on which parser it is."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Literal, get_args

from streams.errors import WingbeatError
from streams.movements import Movement, find_movement, movement
from streams.vocabulary import OTHER, REST, Command, Prompt

QualityRules = Literal["motion", "muscle", "brain", "buttons", "presence"]
PracticeView = Literal["", "bar", "sides"]
EVENT, EVENT_VERSION = "movements", 1


@dataclass(frozen=True, kw_only=True)
class Traits:
    """How a parser behaves, and the words for it. The defaults claim nothing about the signal."""

    movements: Mapping[str, Movement] = field(default_factory=dict)  # by cue; `Parser.declared` fills it in
    side: Literal["", "left", "right"] = ""  # of the body, for the pictures

    # What its effort means.
    graded: bool = False  # trying harder gives more: near misses are praised, thresholds adapt, tiring brings a rest
    kinematic: bool = False  # effort is a position, so a movement has a size, a speed and a smoothness
    fixed: tuple[Command, ...] = ()  # commands that no threshold decides, so none can be set

    # How it is taught and played.
    drops_failed: bool = False  # calibration is fitted again without the movements that the patient could not make
    imagined: bool = False  # nothing moves: silent cues, slow levels, and the parser's own verdict in place of a count
    delayed: bool = False  # a click comes about a second after the wish, which the turning line allows for
    pointing: bool = False  # gives `Move`: it drives the pointer, and needs no gauge or try-out
    placing: bool = False  # keeps `place` up to date, for games that go where the hand is
    per_finger: bool = False  # keeps `fingers` up to date, for games that tell fingers apart
    electrodes: bool = False  # its channels are scalp electrodes, whose contact the preview shows
    practice: PracticeView = ""  # effort as a "bar" with its threshold, or as two hands for up and down ("sides")

    # The faults that lower its quality in fusion.
    quality: QualityRules = "presence"

    # What the patient reads. `translations` is {language: {English: translation}}.
    source: str = "the sensor"  # as in "Now use: the sensor"
    way: str = ""  # tells it from other parsers of one device, as in "Myo armband: muscles"; else its name does
    invitation: str = "This is your signal"  # over the preview
    out_of_view: str = ""  # what to do while its stream sends NaN, if that is no fault of the device
    practice_words: str = ""  # on the practice screen; else the words of its first movement
    translations: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        allowed = {"quality": get_args(QualityRules), "practice": get_args(PracticeView), "side": ("", "left", "right")}
        for name, choices in allowed.items():
            if getattr(self, name) not in choices:
                raise ValueError(f"{name} is {getattr(self, name)!r}; use one of {', '.join(map(repr, choices))}")

    def movement(self, cue: str) -> Movement:
        """What a cue asks for. One that nobody has described is asked for by its name, with a neutral picture."""
        name = cue.removeprefix(OTHER)
        if declared := self.movements.get(cue) or self.movements.get(name):
            return declared
        if name in tuple(Command):
            return movement(f"any-{name}")
        return self._named(name)

    def shown(self, prompt: Prompt) -> Movement:
        """What the screen shows for one step of a calibration."""
        return self._named(prompt.show) if prompt.show else self.movement(prompt.cue)

    def adjustable(self, commands: Iterable[Command]) -> tuple[Command, ...]:
        """Those of the commands whose threshold has an effect."""
        return tuple(command for command in commands if command not in self.fixed)

    def refuse_fixed(self, name: str, commands: Iterable[str]) -> None:
        """Call it with the commands that somebody is now setting a threshold for. `name` is the mapping's."""
        if idle := [str(command) for command in commands if command in self.fixed]:
            raise WingbeatError(
                f"{name} gives {' and '.join(idle)} without a threshold, so setting one would change nothing. "
                "Leave it out of `thresholds`. To make play easier, choose a slower level or calibrate again."
            )

    def by_key(self, keys: Mapping[Command, Command]) -> "Traits":
        """The same by the key that is pressed, for a mapping whose `keys` turn one command into another."""
        moved = {str(key): self.movement(command) for command, key in keys.items()}
        fixed = tuple(keys.get(command, command) for command in self.fixed)
        return replace(self, movements={**self.movements, **moved}, fixed=fixed) if keys else self

    def event(self, source: str, parser: str) -> dict[str, Any]:
        """The event that tells a recording what each cue stands for, so that reading it needs no plug-in."""
        told = ("name", "words", "label", "unit")
        cues = {str(cue): {key: getattr(one, key) for key in told} for cue, one in self.movements.items()}
        traits = asdict(replace(self, movements={}, translations={}))
        del traits["movements"], traits["translations"]
        head = {"event": EVENT, "version": EVENT_VERSION, "source": source, "parser": parser}
        return head | {"cues": cues, "traits": traits}

    def _named(self, name: str) -> Movement:
        own = next((one for one in self.movements.values() if one.name == name), None)
        return own or find_movement(name) or Movement(name, name)


def recorded_traits(events: Iterable[Mapping[str, Any]]) -> dict[str, Traits]:
    """What the `movements` events of a recording declare, by mapping key. A damaged event is passed over."""
    from pydantic import TypeAdapter

    found, reader, known = {}, TypeAdapter(Traits), {part.name for part in fields(Traits)}
    for event in events:
        if event.get("event") != EVENT:
            continue
        try:
            traits = {name: value for name, value in event["traits"].items() if name in known}
            found[str(event["source"])] = reader.validate_python(traits | {"movements": event["cues"]})
        except (KeyError, AttributeError, ValueError):
            continue
    return found


def cue_movements(named: Mapping[Any, Movement | str]) -> dict[str, Movement]:
    """Movements by cue, with the names of Wingbeat's own looked up."""
    return {str(cue): one if isinstance(one, Movement) else movement(one) for cue, one in named.items()}


# Declarations that several parsers share. Start from one with `dataclasses.replace`.
BODY = Traits(graded=True, kinematic=True, drops_failed=True, quality="motion")
HAND = replace(
    BODY,
    movements=cue_movements({"up": "index-up", "down": "index-down", "shoot": "close"}),
    source="your hand",
    invitation="Move your hand. This is your signal.",
    out_of_view="Hold your hand over the sensor",
)
GESTURES = Traits(
    # An armband feels the wrist better than one finger.
    movements=cue_movements({"up": "wrist-up", "down": "wrist-down", "shoot": "close"}),
    source="the armband",
    invitation=HAND.invitation,
)
MUSCLES = replace(GESTURES, graded=True, drops_failed=True, quality="muscle")
BRAIN = Traits(
    movements=cue_movements({"up": "left-hand", "down": "right-hand", "shoot": "feet", REST: "rest-at-cross"}),
    imagined=True,
    delayed=True,
    electrodes=True,
    practice="bar",
    quality="brain",
    source="your thoughts",
    practice_words="Imagine closing your hands.",
)
POINTER = Traits(
    movements=cue_movements({"up": "pointer-up", "down": "pointer-down", "shoot": "click"}),
    pointing=True,
    quality="buttons",
    source="the joystick",
    invitation="Move the mouse or stick. This is your signal.",
)
_OF_KIND = {"hand": HAND, "emg": MUSCLES, "pose": GESTURES, "eeg": BRAIN, "pointer": POINTER}


def traits_of_kind(kind: str) -> Traits:
    """What a `kind` stands for. Parsers and hosts that were written before traits have only that."""
    return _OF_KIND.get(kind, Traits())


def traits_of(holder: Any) -> Traits:
    """The traits of a source, a lesson or a trace, also of one that was made with a `kind` alone."""
    traits = getattr(holder, "traits", None)
    return traits if isinstance(traits, Traits) else traits_of_kind(holder.kind)
