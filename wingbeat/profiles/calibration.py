"""Fitting a parser and keeping the result in a profile."""

import filecmp
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from parsers.base import Calibration, Progress, no_progress, parser_blamed
from parsers.mapping import Mapping
from parsers.registry import parser_class
from parsers.units import noted
from streams.drills import Choice, choice_of
from streams.errors import Misuse, WingbeatError
from streams.files import validate, write_atomic
from streams.foreign.markers import CueNames
from streams.foreign.roles import EMG, channels_for
from streams.matching import Need
from streams.model import Run, StreamSpec
from streams.plugins import PluginError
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
        muscles = parser.wants.types == (EMG,)
        runs = [_muscles_only(run) for run in runs] if muscles else runs
        calibration = _storable(parser.fit(runs, checked, progress))
    calibration = noted(calibration, runs[0].track, muscles) if runs else calibration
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


def _muscles_only(run: Run) -> Run:
    """Without the counters, triggers and other signals that share the stream."""
    labels = channels_for(run.track.spec, EMG)
    return Run(run.track.pick(labels), run.cues) if 0 < len(labels) < len(run.track.spec.labels) else run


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


def _need(parser_name: str, settings: dict[str, Any]) -> Need:
    parser = parser_class(parser_name)
    with parser_blamed(parser):
        return parser.need(checked_settings(parser_name, settings))


def stream_in(file: Path, parser_name: str, settings: dict[str, Any]) -> str:
    """The name of the file's stream that the parser would be calibrated on."""
    from recorder.reading import read_recording

    return read_recording(file).track_for(_need(parser_name, settings)).spec.name


def read_runs(
    files: Sequence[Path], parser_name: str, settings: dict[str, Any], cues: CueNames | None = None
) -> list[Run]:
    """The parser's stream and the cues of each file. `cues` says which annotation is which."""
    from recorder.reading import read_recording

    need, runs = _need(parser_name, settings), []
    for file in files:
        recording = read_recording(file, cues)
        try:
            runs.append(recording.run_for(need))
        except WingbeatError as error:
            raise WingbeatError(str(error) if str(file) in str(error) else f"{file}: {error}") from error
    return runs


def _keepable(file: Path, cues: CueNames, folder: Path) -> Path:
    """The file itself, or an XDF copy with its cues. A profile keeps only what it can read without a flag."""
    from recorder.reading import is_plain_xdf, read_as_sent
    from recorder.xdf.writer import write_xdf

    if is_plain_xdf(file) and not cues:
        return file
    recording = read_as_sent(file, cues)
    return write_xdf(Path(tempfile.mkdtemp(dir=folder), f"{file.name}.xdf"), recording.tracks, recording.started)


@contextmanager
def _cues_advised(files: Sequence[Path], runs: Sequence[Run]) -> Iterator[None]:
    """A fit that fails for want of cues says which annotations could be named as cues."""
    try:
        yield
    except WingbeatError as error:
        from recorder.reading import read_as_sent

        uncued = [file for file, run in zip(files, runs, strict=True) if not run.cues]
        if uncued and not isinstance(error, PluginError) and (advice := read_as_sent(uncued[0]).cue_advice()):
            raise WingbeatError(f"{uncued[0]} has no cues, so there is nothing to learn. {advice}") from error
        raise


def calibrate_from(
    given: str,
    parser_name: str,
    files: Sequence[Path],
    settings: dict[str, Any],
    name: str,
    add: bool,
    tell: Callable[[str], None] = say,
    cues: CueNames | None = None,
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
    carried = carried_settings(earlier, settings)
    # A fault in a file that was named is an error, also with `add`.
    runs = read_runs(files, parser_name, carried, cues)
    for sentence in dict.fromkeys(f"{run.track.spec.name}: {said}" for run in runs for said in run.track.spec.assumed):
        tell(sentence)
    left_out: dict[Path, str] = {}
    with tempfile.TemporaryDirectory() as scratch, _progress_bar() as progress, _cues_advised(files, runs):
        copies = [_keepable(file, cues or {}, Path(scratch)) for file in files]
        new = {file: file.read_bytes() for file in copies if not any(filecmp.cmp(file, old, False) for old in kept)}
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
    added = list(new) if files else kept[-1:]  # without files, it follows a guided calibration
    if earlier and earlier.playable and added and all(file in left_out for file in added):
        tell("There was nothing new to learn from, so the calibration stays as it was.")
        mapping = earlier
    else:
        mapping = _keep(profile, mapping, earlier)
    for content in new.values():
        write_atomic(profile.new_recording(key), content)
    return mapping


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import Progress as Bar

    console = Console(stderr=True)
    with Bar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Learning", total=1.0)
        yield lambda done: bar.update(task, completed=done)
