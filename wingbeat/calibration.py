"""Fitting a parser and keeping the result in a profile."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from parsers.base import Progress, no_progress
from parsers.mapping import Mapping
from parsers.registry import parser_class
from streams.errors import WingbeatError
from streams.files import validate
from streams.model import Run
from wingbeat.profile import Profile


def fit(
    parser_name: str,
    runs: Sequence[Run],
    settings: dict[str, Any] | None = None,
    name: str = "",
    progress: Progress = no_progress,
) -> Mapping:
    """A mapping learned from cued recordings."""
    parser = parser_class(parser_name)
    checked = validate(parser.Settings, settings or {}, f"The settings of {parser.name}")
    calibration = parser.fit(runs, checked, progress)
    progress(1.0)
    kept = checked.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    return Mapping(parser=parser_name.strip().lower(), name=name, settings=kept, calibration=calibration)


def earlier_mapping(profile: Profile, key: str) -> Mapping | None:
    """The mapping that a new calibration replaces. A damaged one is no obstacle: calibrating is its remedy."""
    try:
        return next((mapping for mapping in profile.mappings() if mapping.key == key), None)
    except WingbeatError:
        return None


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
    """Fit, and add or replace the mapping in the profile."""
    earlier = earlier_mapping(profile, name or parser_name)
    earlier = earlier if earlier and earlier.parser == parser_name else None
    mapping = fit(parser_name, runs, carried_settings(earlier, settings), name, progress)
    if earlier:
        mapping = mapping.model_copy(update={"keys": earlier.keys})
    profile.save_mapping(mapping)
    return mapping


def read_runs(files: Sequence[Path], parser_name: str, settings: dict[str, Any]) -> list[Run]:
    """The parser's stream and the cues of each XDF file."""
    from recorder.xdf.reader import read_xdf

    parser = parser_class(parser_name)
    need = parser.need(validate(parser.Settings, settings, f"The settings of {parser.name}"))
    runs = []
    for file in files:
        recording = read_xdf(file)
        try:
            runs.append(Run(recording.track_for(need), recording.cues()))
        except WingbeatError as error:
            raise WingbeatError(str(error) if str(file) in str(error) else f"{file}: {error}") from error
    return runs
