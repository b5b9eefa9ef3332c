"""The weekly check on a live stream: sends the cues, and measures, records and keeps the result."""

from datetime import date

from parsers.mapping import Mapping
from parsers.weekly import measure_check
from streams import lsl
from streams.model import StreamSpec
from streams.sensors import SENSORS, channels_of, sensor_of, side_of
from streams.vocabulary import Command
from streams.weekly import EVENT, Measure, WeeklyCheck
from wingbeat.live.session import Session
from wingbeat.playing.lesson import Checking
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.weekly import add_checks


def measurable(mapping: Mapping, spec: StreamSpec) -> dict[Command, tuple[str, ...]]:
    """The channels of the mapping's first movement, and of its opposite if that is calibrated too.

    They depend on the movement and the sensor alone, so they are the same each week.
    """
    traits, sensor = mapping.declared(), sensor_of(spec.name)
    if not traits.kinematic or sensor not in SENSORS:
        return {}
    movements = {command: traits.movement(command) for command in mapping.calibration.commands}
    seen = {command: one for command, one in movements.items() if sensor in one.sensors}
    first = next(iter(seen.values()), None)
    pair = (first.name, first.opposite) if first else ()
    found = {command: channels_of(one.name, spec, traits.side) for command, one in seen.items() if one.name in pair}
    return {command: channels for command, channels in found.items() if channels}


class Measuring(Checking):
    """`game.app.coach.CheckLesson` for one mapping, whose stream has the header `spec`."""

    def __init__(self, session: Session, profile: Profile, mapping: Mapping, spec: StreamSpec) -> None:
        super().__init__(session, profile, mapping, lambda: None)
        self._spec, self._channels = spec, measurable(mapping, spec)
        self.commands = tuple(self._channels)
        self._parts: list[tuple[float, Measure]] = []

    def part(self, measure: Measure) -> None:
        """The cues from now on are for this measure."""
        self._parts.append((lsl.now(), measure))

    def cue(self, cue: str) -> None:
        super().cue(cue)
        self.session.controls.cue(*self.cues[-1])  # or the parser would take a long hold for a new rest

    def results(self) -> list[WeeklyCheck]:
        """Recorded first: if the profile cannot be written to, the therapist still gets them."""
        measured = measure_check(self._run(), self._parts, {str(cue): own for cue, own in self._channels.items()})
        checks = [WeeklyCheck.model_validate(self._about(Command(cue)) | {**own}) for cue, own in measured.items()]
        for check in checks:
            self.session.announcer.event(EVENT, **check.model_dump(mode="json"))
        if checks:
            add_checks(self.profile, checks)
        return checks

    def _about(self, command: Command) -> dict[str, object]:
        spec, channels = self._spec, self._channels[command]
        return {
            "day": date.today(),
            "movement": self.traits.movement(command).name,
            "side": self.traits.side or side_of(spec),
            "sensor": sensor_of(spec.name),
            "channels": channels,
            "unit": spec.units[spec.columns(channels)[0]][:60] if spec.units else "",
        }
