"""The demo: a simulated patient watches the game and moves; only sensor samples lead back to it."""

from pathlib import Path

from game.rules.base import AnyRound
from input.simulator import Simulator
from parsers.mapping import Mapping
from streams.files import Stored
from streams.vocabulary import OTHER, REST, Command, Prompt
from wingbeat.profiles.calibration import fit
from wingbeat.profiles.profile import FILE, Profile, free_recording, home

NAME = "Simulated patient"
FAILURES = 0.15


class _Mark(Stored):
    """The section `demo` of a profile that the demo made, and so may change."""

    simulated: bool = False


def hand_player(seed: int) -> tuple[Simulator, list[Mapping]]:
    """The index finger over a Leap flies and a fist under a Myo shoots, each calibrated like a person's."""
    from input.simulated import SimulatedHand, cued_runs
    from parsers.emg import EmgParser
    from parsers.finger import FingerParser

    steps = FingerParser.prompts(FingerParser.Settings.model_validate({}), [Command.UP, Command.DOWN])
    finger = [*steps, Prompt(OTHER + "fist", 2.5), Prompt(REST, 2)]
    fist = EmgParser.prompts(EmgParser.Settings.model_validate({}), [Command.SHOOT], seed)
    mappings = [fit("finger", [cued_runs(finger, seed)[0]]), fit("emg", [cued_runs(fist, seed)[1]])]
    return SimulatedHand(seed, failures=FAILURES), mappings


def brain_player(seed: int) -> tuple[Simulator, list[Mapping]]:
    """Imagined foot movements, through `brain-switch`."""
    from input.simulated_eeg import SimulatedBrain

    brain = SimulatedBrain(seed)
    return brain, [fit("brain-switch", [brain.calibration_run()])]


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
