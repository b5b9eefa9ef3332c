"""Fitting a parser and keeping the result in a profile."""

import filecmp
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from parsers.base import Calibration, Progress, no_progress, parser_blamed
from parsers.mapping import Mapping
from parsers.registry import parser_class
from streams.drills import Choice, choice_of
from streams.errors import Misuse, WingbeatError
from streams.files import validate, write_atomic
from streams.model import Run, StreamSpec
from streams.sensors import SENSORS, sensor_of, side_of
from streams.vocabulary import OTHER, Command
from wingbeat.profiles.pooling import kept_recordings, pooled_fit
from wingbeat.profiles.profile import FILE, Profile
from wingbeat.profiles.records import fit_id
from wingbeat.system.process import say


def checked_settings(parser_name: str, settings: dict[str, Any], name: str = "") -> Any:
    """The settings for a new calibration, as the parser's own class. A threshold that decides nothing is refused."""
    parser = parser_class(parser_name)
    checked = validate(parser.Settings, settings, f"The settings of {parser.name}")
    with parser_blamed(parser):
        parser.declared(checked).refuse_fixed(name or parser_name, checked.thresholds)
    return checked


def fit(
    parser_name: str,
    runs: Sequence[Run],
    settings: dict[str, Any] | None = None,
    name: str = "",
    progress: Progress = no_progress,
) -> Mapping:
    """A mapping learned from cued recordings."""
    parser = parser_class(parser_name)
    if (choice := choice_of(name)).drill and runs:
        settings = settings_for(choice, parser_name, runs[0].track.spec, settings or {})
        runs = [_only(choice.drill.commands, run) for run in runs]
    checked = checked_settings(parser_name, settings or {}, name)
    with parser_blamed(parser):
        calibration = _storable(parser.fit(runs, checked, progress))
    progress(1.0)
    kept = checked.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    return Mapping(parser=parser_name.strip().lower(), name=name, settings=kept, calibration=calibration)


def settings_for(choice: Choice, parser_name: str, spec: StreamSpec, settings: dict[str, Any]) -> dict[str, Any]:
    """With `channels` set to those that belong to the movement, where the parser has that setting and it is unset."""
    drill = choice.drill
    if not drill or not drill.cues:
        return settings
    if choice.side and side_of(spec) not in ("", choice.side):
        raise WingbeatError(f"{spec.name} shows the {side_of(spec)} side, not the {choice.side}. Choose that side.")
    sensor, picks = sensor_of(spec.name), "channels" in parser_class(parser_name).Settings.model_fields
    channels = settings.get("channels") or choice.channels(spec)
    if (sensor and sensor not in drill.sensors) or (picks and not channels):
        able = ", ".join(SENSORS[name].title for name in drill.sensors)
        raise WingbeatError(f"{spec.name} cannot see the movement {drill.name}. Choose another, or use: {able}.")
    return settings | {"channels": channels} if picks else settings


def _only(commands: Sequence[Command], run: Run) -> Run:
    """The recording's other commands become movements that must give none."""
    unasked = set(Command) - set(commands) if commands else set()
    return Run(run.track, [(time, OTHER + cue if cue in unasked else cue) for time, cue in run.cues])


def _storable(fitted: object) -> Calibration:
    """What a parser's `fit` returned. Found only on saving, a fault in it would pass for one of Wingbeat's."""
    if not isinstance(fitted, Calibration | dict):
        raise Misuse(f"`fit` returned {type(fitted).__name__}. Make it return a Calibration.")
    calibration = Calibration.model_validate(fitted)
    try:
        calibration.model_dump_json()
    except ValueError as error:
        raise Misuse(f"`fit` returned more than JSON data ({error}). Turn arrays into lists with tolist().") from error
    return calibration


def earlier_mapping(profile: Profile, key: str) -> Mapping | None:
    """The mapping that a new calibration replaces. A damaged one is no obstacle: calibrating is its remedy."""
    return profile.mapping(key)


def carried_settings(earlier: Mapping | None, settings: dict[str, Any] | None) -> dict[str, Any]:
    """Earlier choices stay, but for thresholds: they were shares of a range that is being measured anew."""
    kept = earlier.checked_settings().model_dump(mode="json", exclude_unset=True) if earlier else {}
    kept.pop("thresholds", None)
    return kept | (settings or {})


def calibrate(
    profile: Profile,
    parser_name: str,
    runs: Sequence[Run],
    settings: dict[str, Any] | None = None,
    name: str = "",
    progress: Progress = no_progress,
) -> Mapping:
    """Fit, and add or replace the mapping in the profile. An unusable fit is saved, but replaces no usable one."""
    earlier = earlier_mapping(profile, name or parser_name)
    earlier = earlier if earlier and earlier.parser == parser_name else None
    mapping = fit(parser_name, runs, carried_settings(earlier, settings), name, progress)
    return _keep(profile, mapping, earlier)


def _keep(profile: Profile, mapping: Mapping, earlier: Mapping | None) -> Mapping:
    if earlier:
        mapping = mapping.model_copy(update={"keys": earlier.keys})
        if fit_id(mapping.calibration) == fit_id(earlier.calibration):  # the same range, so its thresholds hold
            thresholds = earlier.checked_settings().thresholds | mapping.checked_settings().thresholds
            mapping = mapping.with_thresholds(thresholds) if thresholds else mapping
    profile.save_mapping(mapping)
    return mapping


def set_aside(profile: Profile, mapping: Mapping) -> bool:
    """Whether a mapping that has just been saved left an earlier one in its place."""
    current = profile.mapping(mapping.key)
    return not mapping.playable and (current is None or current.calibration != mapping.calibration)


def read_runs(files: Sequence[Path], parser_name: str, settings: dict[str, Any]) -> list[Run]:
    """The parser's stream and the cues of each XDF file."""
    from recorder.xdf.reader import read_xdf

    parser = parser_class(parser_name)
    with parser_blamed(parser):
        need = parser.need(checked_settings(parser_name, settings))
    runs = []
    for file in files:
        recording = read_xdf(file)
        try:
            runs.append(Run(recording.track_for(need), recording.cues()))
        except WingbeatError as error:
            raise WingbeatError(str(error) if str(file) in str(error) else f"{file}: {error}") from error
    return runs


def calibrate_from(
    given: str,
    parser_name: str,
    files: Sequence[Path],
    settings: dict[str, Any],
    name: str,
    add: bool,
    tell: Callable[[str], None] = say,
) -> Mapping:
    """Calibrate from files, and with `add` from the mapping's earlier recordings too, telling which are left out.

    The profile keeps a copy of each file, so that a later calibration can add to it. A new profile is made only once
    the fit has succeeded.
    """
    key, folder = name or parser_name, Profile.locate(given)
    known = Profile(folder) if (folder / FILE).exists() else None
    earlier = earlier_mapping(known, key) if known else None
    earlier = earlier if earlier and earlier.parser == parser_name else None
    kept = kept_recordings(known, key) if known else []
    new = [file for file in files if not (file.is_file() and any(filecmp.cmp(file, old, False) for old in kept))]
    carried = carried_settings(earlier, settings)
    runs = read_runs(files, parser_name, carried)  # a fault in a file that was named is an error, also with `add`
    left_out: dict[Path, str] = {}
    with _progress_bar() as progress:
        learn = partial(fit, parser_name, settings=carried, name=name, progress=progress)
        if add:
            parser, checked = parser_class(parser_name), checked_settings(parser_name, carried, name)
            drops_failed = parser.declared(checked).drops_failed
            mapping, left_out = pooled_fit([*kept, *new], parser.need(checked), learn, drops_failed)
        else:
            mapping = learn(runs)
    for file, reason in left_out.items():
        tell(f"Left out {file.name}: {reason}")
    profile = known or Profile.open(given, create=True)
    added = new if files else kept[-1:]  # without files, it follows a guided calibration
    if earlier and earlier.playable and added and all(file in left_out for file in added):
        tell("There was nothing new to learn from, so the calibration stays as it was.")
        mapping = earlier
    else:
        mapping = _keep(profile, mapping, earlier)
    for file in new:
        write_atomic(profile.new_recording(key), file.read_bytes())
    return mapping


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import Progress as Bar

    console = Console(stderr=True)
    with Bar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Learning", total=1.0)
        yield lambda done: bar.update(task, completed=done)
