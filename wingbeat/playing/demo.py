"""The demo: a simulated patient watches the game and moves; only sensor samples lead back to it."""

from collections.abc import Callable
from pathlib import Path

from game.contract import game_named
from game.rules.base import AnyRound
from game.rules.player import SimulatedPlayer
from input.simulator import Simulator
from parsers.mapping import Mapping
from streams.files import Stored
from streams.vocabulary import OTHER, REST, Command, Prompt
from wingbeat.profiles.calibration import fit
from wingbeat.profiles.profile import FILE, Profile, free_recording, home

NAME = "Simulated patient"
FAILURES = 0.15
MOVEMENT_SECONDS = 0.8


class _Mark(Stored):
    """The section `demo` of a profile that the demo made, and so may change."""

    simulated: bool = False


def hand_player(seed: int) -> tuple[Simulator, list[Mapping]]:
    """The index finger over a Leap flies and a fist under a Myo shoots, each calibrated like a person's."""
    from input.following import FollowingHand
    from input.simulated import cued_runs
    from parsers.emg import EmgParser
    from parsers.finger import FingerParser

    steps = FingerParser.prompts(FingerParser.Settings.model_validate({}), [Command.UP, Command.DOWN])
    finger = [*steps, Prompt(OTHER + "fist", 2.5), Prompt(REST, 2)]
    fist = EmgParser.prompts(EmgParser.Settings.model_validate({}), [Command.SHOOT], seed)
    mappings = [fit("finger", [cued_runs(finger, seed)[0]]), fit("emg", [cued_runs(fist, seed)[1]])]
    return FollowingHand(seed, failures=FAILURES), mappings


def brain_player(seed: int) -> tuple[Simulator, list[Mapping]]:
    """Imagined foot movements, through `brain-switch`."""
    from input.simulated_eeg import SimulatedBrain

    brain = SimulatedBrain(seed)
    return brain, [fit("brain-switch", [brain.calibration_run()])]


def pointer_player(seed: int) -> tuple[Simulator, list[Mapping]]:
    """A hand on a mouse, through `pointer`."""
    import numpy as np

    from input.following import FollowingPointer
    from streams.catalog import MOUSE
    from streams.model import Run, Track

    return FollowingPointer(seed), [fit("pointer", [Run(Track(MOUSE, np.arange(2.0), np.zeros((2, 4))), [])])]


def fingers_player(seed: int) -> tuple[Simulator, list[Mapping]]:
    """Five fingers over a Leap, through `fingers`."""
    from input.following import FollowingHand, followed_run
    from parsers.fingers import FingersParser
    from streams.fingers import CUES

    prompts = FingersParser.prompts(FingersParser.Settings.model_validate({}), FingersParser.commands)
    run = followed_run(prompts, {cue: {finger: 1.0} for finger, cue in CUES.items()}, seed)
    return FollowingHand(seed, failures=FAILURES), [fit("fingers", [run])]


def reaching_player(seed: int) -> tuple[Simulator, list[Mapping]]:
    """A hand before a camera, through `place`."""
    from input.reaching import ReachingHand, reached_run
    from parsers.place import SPAN, PlaceParser
    from parsers.place_fit import CUES

    ways = {"left": (-SPAN, 0), "right": (SPAN, 0), "up": (0, -SPAN), "down": (0, SPAN)}
    prompts = PlaceParser.prompts(PlaceParser.Settings.model_validate({}), PlaceParser.commands)
    run = reached_run(prompts, {CUES[way]: (0.5 + x, 0.5 + y) for way, (x, y) in ways.items()}, seed)
    return ReachingHand(seed), [fit("place", [run])]


Body = Callable[[int], tuple[Simulator, list[Mapping]]]
# By game, where the index finger and a fist will not do.
BODIES: dict[str, Body] = {"song": fingers_player, "reach": reaching_player}


def body_for(name: str) -> Body:
    """The simulated patient who can play this game."""
    game = game_named(name)
    return BODIES.get(name) or (pointer_player if game.reads_position and not game.reads_efforts else hand_player)


def demo_profile(given: str | None, scratch: Path, mappings: list[Mapping]) -> tuple[Profile, Path]:
    """The profile to play, and a file for its recording.

    A new name is kept as a simulated patient. A real patient's profile lends its prescription and is not touched.
    """
    asked = Profile.open(given) if given and (Profile.locate(given) / FILE).exists() else None
    if given and (asked is None or asked.section("demo", _Mark).simulated):
        profile = asked or Profile.open(given, create=True)
        out = profile.new_recording()
    else:
        profile = Profile.create(NAME, scratch)
        if asked:
            profile.save_prescription(asked.prescription())
        out = free_recording(home() / "demo")
    profile.save_section("demo", _Mark(simulated=True))
    for old in profile.mappings():
        profile.remove_mapping(old.key)
    for mapping in mappings:
        profile.save_mapping(mapping)
    return profile, out


def watch(body: Simulator, flight: AnyRound) -> None:
    """Each frame: a patient who is not already moving sets out to do what the screen asks for."""
    if flight.wanted and not body.busy:
        body.intend(flight.wanted)


class Mind:
    """Call it each frame. The game's own simulated player says what to do, and the body does it as well as it can."""

    def __init__(self, body: Simulator) -> None:
        self._body, self._tick = body, 0
        self._round: AnyRound | None = None
        self._player: SimulatedPlayer | None = None

    def __call__(self, round: AnyRound) -> None:
        if round is not self._round:
            game = game_named(round.level.game)
            follows = game.reads_efforts or game.reads_position
            self._round, self._tick, self._player = round, 0, game.player(MOVEMENT_SECONDS) if follows else None
        if not self._player:
            watch(self._body, round)
            return
        for _ in range(self._tick, round.tick):  # a player expects one call a step
            intent = self._player.act(round)
            if intent.efforts is not None:
                self._body.follow(intent.efforts)
            if intent.place is not None:
                self._body.point(intent.place)
            if intent.press is not None and not self._body.busy:
                self._body.intend(intent.press)
        self._tick = round.tick
