"""From the `--movement` and `--side` of `wingbeat calibrate` to the name of the mapping."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from streams.drills import SIDES, Choice, Drill, choice_of, drill_named
from streams.errors import WingbeatError
from streams.sensors import SENSORS, sensor_of
from wingbeat.hardware.setups import setup_of
from wingbeat.profiles.calibration import stream_in
from wingbeat.profiles.profile import FILE, Profile

ANY_SENSOR = "sensor"  # in the name, for a stream that Wingbeat does not know


def name_for(
    parser: str, movement: str, side: str, name: str, settings: dict[str, Any], files: Sequence[Path], profile: str
) -> str:
    """The name that ties a mapping to its movement, its side and its sensor."""
    if not movement:
        raise WingbeatError("--side needs the movement too. Add --movement, such as --movement wrist.")
    if name:
        raise WingbeatError("A mapping with --movement is named after it. Leave out --name.")
    drill = drill_named(movement)
    chosen = next((one for one in SIDES if one == side.strip().casefold()), None)
    if not chosen:
        raise WingbeatError("Say which side is exercised: add --side left or --side right.")
    if parser not in (parsers := dict.fromkeys(map(drill.parser, drill.sensors))):
        raise WingbeatError(f"The parser {parser} cannot learn the movement {drill.name}. Use {' or '.join(parsers)}.")
    stream = stream_in(files[0], parser, settings) if files else settings.get("stream", "")
    sensor = (sensor_of(stream) or ANY_SENSOR) if stream else _likely_sensor(drill, parser, profile)
    return Choice(drill.name, chosen).mapping_name(sensor)


def stream_for(name: str) -> dict[str, Any]:
    """The setting that has a guided calibration read the sensor in a mapping's name, whatever else is streaming."""
    choice = choice_of(name)
    sensor = next((one for one in SENSORS.values() if choice.mapping_name(one.name) == name), None)
    return {"stream": sensor.stream(choice.drill.part)} if sensor and choice.drill else {}


def _likely_sensor(drill: Drill, parser: str, given: str) -> str:
    """The only sensor that fits, or the one that the profile has."""
    fitting = [sensor for sensor in drill.sensors if drill.parser(sensor) == parser]
    known: set[str] = set()
    if len(fitting) > 1 and ((folder := Profile.locate(given)) / FILE).exists():
        profile = Profile(folder)
        devices = {entry.device for entry in setup_of(profile).use}
        known = {sensor_of(mapping.calibration.stream) for mapping in profile.mappings()}
        known |= {sensor for sensor in fitting if SENSORS[sensor].device in devices}
    if found := fitting[:1] if len(fitting) == 1 else [sensor for sensor in fitting if sensor in known]:
        return found[0]
    streams = ", ".join(SENSORS[sensor].stream(drill.part) for sensor in fitting)
    raise WingbeatError(f"Say which sensor sees the movement: add --set stream=NAME, with one of {streams}.")
