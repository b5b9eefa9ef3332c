"""`game.app.coach.Coach` on a real session: which movements today's sensors can give, and what has been done."""

import time
from collections.abc import Callable
from contextlib import suppress
from datetime import date

from game.app.coach import CheckLesson, Coach
from game.app.host import Lesson, Offer
from game.app.stored import Day, Preferences, Progress
from parsers.mapping import Mapping
from parsers.registry import default_traits
from streams import catalog, weekly
from streams.drills import SIDES, Choice, Drill, all_drills
from streams.errors import WingbeatError, log
from streams.model import StreamSpec
from streams.programme import Exercise
from streams.sensors import SENSORS, Sensor, sensor_of, side_of
from streams.weekly import WeeklyCheck
from wingbeat.hardware import agreement
from wingbeat.hardware.devices import Sighting
from wingbeat.live.session import Session
from wingbeat.playing.measuring import Measuring, measurable
from wingbeat.profiles.exercising import Done
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.weekly import read_checks

STARTING_SECONDS = 8.0  # that a driver gets to bring its stream
_LOOK_SECONDS = 0.1


class SessionCoach(Coach):
    """`reload` takes up a change of the choice in use."""

    def __init__(self, session: Session, profile: Profile, reload: Callable[[], None]) -> None:
        self._session, self._profile, self._reload = session, profile, reload
        self._note_choices()

    def exercises(self) -> tuple[Exercise, ...]:
        try:
            return self._profile.programme().exercises
        except WingbeatError as error:  # the prescription beside it still holds the day's dose
            log.error("The programme could not be read", exc_info=error)
            return ()

    def done(self, key: str) -> Day:
        return Day.model_validate(self._today().get(key, Done.model_validate({})).model_dump())

    def credit(self, key: str, repetitions: int, seconds: float) -> None:
        before = self.done(key)
        after = Done(repetitions=before.repetitions + repetitions, seconds=round(before.seconds + seconds, 1))
        with suppress(WingbeatError):  # saving the progress tells of a full disk
            self._profile.save_exercising(day=date.today(), done=self._today() | {key: after})

    def drills(self, lesson: Lesson | None = None) -> list[Drill]:
        sensors = {sensor_of(spec.name) for spec in self._streams(lesson)}
        if not lesson:  # at the start, the home screen is there before the streams are
            sensors |= {_source(mapping) for mapping in self._session.controls.mappings}
        else:
            is_open = isinstance(lesson.offer.detail, Sighting)
            sensors = {name for name in sensors - {""} if is_open and SENSORS[name].parser == lesson.offer.parser}
        sensors.discard("mouse")  # which has nothing to choose from
        return [drill for drill in all_drills().values() if drill.offered and sensors & set(drill.sensors)]

    def sides(self, drill: Drill, lesson: Lesson | None = None) -> list[Choice]:
        choices = [Choice(drill.name, side) for side in SIDES]
        if lesson:  # its sensor has just been asked for its side, or is made for one
            return [choice for choice in choices if all(_on_side(spec, choice) for spec in self._streams(lesson))]
        return [choice for choice in choices if self._seeing(choice, self._streams())] or choices

    def has(self, choice: Choice) -> bool:
        return bool(self._mappings(choice))

    def way_to(self, choice: Choice, lesson: Lesson | None = None) -> Offer | bool:
        if not choice.movement:
            return True
        if not choice.drill or (not lesson and self._by_keys()):
            return False
        self._await_devices()
        streams, calibrated = self._streams(lesson), self._mappings(choice)
        seeing = self._seeing(choice, streams)
        there = {sensor_of(spec.name) for spec in seeing} | {spec.name for spec in streams if not sensor_of(spec.name)}
        if not lesson and any(_source(mapping) in there for mapping in calibrated):
            return True
        if seeing:
            return _offer(choice, choice.drill, seeing[0])
        # With no sensor at all it is likely only unplugged, and the screens wait for it.
        return bool(calibrated) and not any(sensor_of(spec.name) for spec in streams)

    def take(self, choice: Choice, own: bool = False) -> None:
        if own:
            self._profile.pick(choice)
        else:
            self._profile.use(choice)
        changed = choice != self.choice
        self._note_choices()
        if changed:
            self._reload()

    def calibrated(self, mapping: Mapping) -> None:
        """A new calibration is put to use. It becomes the patient's own choice, unless the programme asked for it."""
        if not mapping.playable:
            return
        prescribed = mapping.choice.movement and any(one.choice == mapping.choice for one in self.exercises())
        if prescribed and self.has(self.own):
            self._profile.use(mapping.choice)
        else:
            self._profile.pick(mapping.choice)
        self._note_choices()

    def check_due(self) -> bool:
        today, measured = date.today(), self._measured()
        # The first day has enough that is new.
        played_before = any(day < today for day in self._profile.section("progress", Progress).days)
        if not measured or not played_before or self._profile.exercising().check_offered == today:
            return False
        mapping, spec = measured
        traits, sensor = mapping.declared(), sensor_of(spec.name)
        side = traits.side or side_of(spec)
        wanted = {(traits.movement(command).name, side, sensor) for command in measurable(mapping, spec)}
        days = [one.day for one in self.weekly_checks() if (one.movement, one.side, one.sensor) in wanted]
        return not any(abs((today - day).days) < weekly.DAYS for day in days)

    def check_offered(self) -> None:
        with suppress(WingbeatError):
            self._profile.save_exercising(check_offered=date.today())

    def weekly_check(self) -> CheckLesson | None:
        measured = self._measured()
        return Measuring(self._session, self._profile, *measured) if measured else None

    def weekly_checks(self) -> list[WeeklyCheck]:
        try:
            return read_checks(self._profile)
        except WingbeatError as error:  # it must not keep the patient from playing; saving the next check tells
            log.error("The weekly checks could not be read", exc_info=error)
            return []

    def _note_choices(self) -> None:
        state = self._profile.exercising()
        self.choice, self.own = state.choice, state.own

    def _today(self) -> dict[str, Done]:
        state = self._profile.exercising()
        return state.done if state.day == date.today() else {}

    def _by_keys(self) -> bool:
        return self._profile.section("preferences", Preferences).control in ("keys", "switch")

    def _mappings(self, choice: Choice) -> list[Mapping]:
        return [mapping for mapping in self._profile.mappings() if mapping.playable and mapping.choice == choice]

    def _streams(self, lesson: Lesson | None = None) -> list[StreamSpec]:
        """Today's, or only the one that a lesson reads."""
        if lesson:
            return [track.spec] if (track := lesson.signal(0.5)) else []
        if self._by_keys():
            return []
        controls, devices = self._session.controls, self._session.devices
        # The camera is off while no mapping in use reads it, and comes on for an exercise that does.
        idle = any(one.device == "camera" and one.state == "off" for one in (devices.status() if devices else []))
        camera = [catalog.CAMERA_HAND] if idle and agreement.has_agreed(self._profile, "camera") else []
        return [*controls.connected().values(), *controls.visible(), *camera]

    def _seeing(self, choice: Choice, streams: list[StreamSpec]) -> list[StreamSpec]:
        """The streams whose sensor can see a choice, the preferred first.

        A camera or a Leap whose driver this session runs can be turned to any side and part.
        """
        if not (drill := choice.drill):
            return []
        devices = self._session.devices.status() if self._session.devices else []
        turning = {status.device for status in devices if status.state != "external"} & {"camera", "leap"}

        def fits(spec: StreamSpec, sensor: Sensor) -> bool:
            if sensor_of(spec.name) != sensor.name:
                return False
            other_part = len(sensor.streams) > 1 and spec.name != sensor.stream(drill.part)
            return sensor.device in turning or (_on_side(spec, choice) and not other_part)

        return [spec for name in drill.sensors for spec in streams if fits(spec, SENSORS[name])]

    def _await_devices(self) -> None:
        devices, deadline = self._session.devices, time.monotonic() + STARTING_SECONDS

        def coming() -> bool:
            shown = {SENSORS[name].device for spec in self._streams() if (name := sensor_of(spec.name))}
            awaited = {sensor.device for sensor in SENSORS.values()} - shown
            statuses = devices.status() if devices else []
            return any(one.device in awaited and one.state in ("starting", "live") for one in statuses)

        while coming() and time.monotonic() < deadline:
            time.sleep(_LOOK_SECONDS)

    def _measured(self) -> tuple[Mapping, StreamSpec] | None:
        controls = self._session.controls
        connected = controls.connected()
        pairs = [(mapping, connected[mapping.key]) for mapping in controls.mappings if mapping.key in connected]
        return next((pair for pair in pairs if measurable(*pair)), None)


def _source(mapping: Mapping) -> str:
    return sensor_of(mapping.calibration.stream) or mapping.calibration.stream


def _on_side(spec: StreamSpec, choice: Choice) -> bool:
    return not choice.side or side_of(spec) in ("", choice.side)


def _offer(choice: Choice, drill: Drill, spec: StreamSpec) -> Offer:
    sensor = sensor_of(spec.name)
    stream = SENSORS[sensor].stream(drill.part) if sensor == "camera" else spec.name
    parser, name = drill.parser(sensor), choice.mapping_name(sensor)
    return Offer(name, parser, ({"stream": stream}, name), traits=choice.declare(default_traits(parser)))
