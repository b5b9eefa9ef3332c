"""Every calibration that a profile has held, and going back to one.

A calibration's file is never removed. Beside it, a record keeps the settings and thresholds that it last had.
"""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from parsers.base import Calibration
from parsers.mapping import Mapping
from parsers.registry import parser_names
from parsers.verdict import check_of
from recorder.xdf.folder import recordings_in
from streams import catalog
from streams.errors import WingbeatError
from streams.files import validate
from wingbeat.profiles.profile import Profile, safe_name
from wingbeat.profiles.records import fit_id, read_calibration, read_record

_FILE = re.compile(r"(?P<key>.+)-[0-9a-f]{10}\.json")


@dataclass(frozen=True)
class PastCalibration:
    """`id` names it in commands and addresses. `made` is in local time. `recorded` is whether it has a record."""

    id: str
    made: datetime
    mapping: Mapping
    in_use: bool
    recorded: bool

    @property
    def adjusted(self) -> bool:
        """Whether quick checks have changed how it plays."""
        record = check_of(self.mapping.calibration)
        return record is not None and record.adjusted


def past_calibrations(profile: Profile) -> list[PastCalibration]:
    """Newest first. One that quick checks have adjusted is listed as it last was, and as it was before them."""
    forms: dict[tuple[str, str, bool], list[tuple[float, PastCalibration]]] = {}
    for file in profile.calibrations.glob("*.json"):
        with suppress(WingbeatError, OSError):  # a damaged file, or a parser that is not installed, cannot be restored
            if found := _read(profile, file):
                past = found[1]
                forms.setdefault((past.mapping.key, fit_id(past.mapping.calibration), past.adjusted), []).append(found)
    listed = []
    for group in forms.values():
        _, last = max(group, key=lambda pair: (pair[1].in_use, pair[0]))
        first = min((past for _, past in group), key=lambda past: past.made)
        listed.append(PastCalibration(first.id, first.made, last.mapping, last.in_use, last.recorded))
    return sorted(listed, key=lambda past: past.made, reverse=True)


def restorable(profile: Profile, id: str, use_anyway: bool = False) -> Mapping:
    """The mapping as it was with this calibration."""
    past = next((past for past in past_calibrations(profile) if past.id == id.strip().lower()), None)
    if past is None:
        raise WingbeatError(f"There is no calibration {id[:40]!r} in this profile. Choose one from its list.")
    mapping = past.mapping if past.recorded or past.in_use else _as_last_played(profile, past.mapping)
    if mapping.calibration.usable:
        return mapping
    if not use_anyway:
        raise WingbeatError("That calibration was no better than chance. Choose another, or add --use-anyway.")
    return mapping.model_copy(update={"use_anyway": True})


def restore(profile: Profile, id: str, use_anyway: bool = False) -> Mapping:
    """Use an earlier calibration again. The one that it replaces can be restored in turn."""
    profile.save_mapping(mapping := restorable(profile, id, use_anyway))
    return mapping


def _read(profile: Profile, file: Path) -> tuple[float, PastCalibration] | None:
    """A calibration's file, with the time at which it was last in use."""
    if not (named := _FILE.fullmatch(file.name)):
        return None
    calibration, record = read_calibration(file), read_record(file)
    made = last = datetime.fromtimestamp(file.stat().st_mtime, UTC)
    if record:
        mapping = validate(Mapping, {**record.mapping, "calibration": calibration}, file)
        made, last = record.made, record.saved
    elif guessed := _unrecorded(profile, named["key"], calibration):
        mapping = guessed
    else:
        return None
    mapping.checked_settings()
    id = hashlib.sha256(file.name.encode(errors="replace")).hexdigest()[:8]  # two mappings can have the same fit
    current = profile.mapping(mapping.key)
    if current and current.calibration == calibration:
        return last.timestamp(), PastCalibration(id, made.astimezone(), current, True, True)
    return last.timestamp(), PastCalibration(id, made.astimezone(), mapping, False, bool(record))


def _unrecorded(profile: Profile, stem: str, calibration: Calibration) -> Mapping | None:
    """The first release kept no record: the file name gives the mapping, and the parser is one that can run it."""
    key = next((key for key in profile.mapping_keys() if safe_name(key) == stem), stem)
    for candidate in _candidates(profile.mapping(key), key, calibration):
        with suppress(Exception):  # another parser's model fails in any way at all
            parser = candidate.build()
            if calibration.type.casefold() in (kind.casefold() for kind in parser.wants.types) or candidate.name == "":
                return candidate
    return None


def _candidates(current: Mapping | None, key: str, calibration: Calibration) -> Iterator[Mapping]:
    if current:
        settings = {name: value for name, value in current.settings.items() if name.lower() != "thresholds"}
        yield current.model_copy(update={"calibration": calibration, "settings": settings, "use_anyway": False})
    for parser in sorted(parser_names(), key=lambda name: name != key):
        yield Mapping(parser=parser, name="" if parser == key else key, calibration=calibration)


def _as_last_played(profile: Profile, mapping: Mapping) -> Mapping:
    """Without a record, the settings and thresholds come from the newest recording that began with it."""
    from recorder.xdf.reader import read_xdf

    files = [*recordings_in(profile.sessions), *recordings_in(profile.calibrations)]
    for file in sorted(files, key=lambda file: file.stat().st_mtime, reverse=True):
        with suppress(WingbeatError):
            events = read_xdf(file, lambda spec: spec.name == catalog.EVENTS.name).events()
            start = next((event for _, event in events if event["event"] == "start"), {})
            entries = start.get("mappings")
            for entry in entries if isinstance(entries, list) else []:
                played = validate(Mapping, entry, file)
                if played.key == mapping.key and fit_id(played.calibration) == fit_id(mapping.calibration):
                    played.checked_settings()
                    return played.model_copy(update={"calibration": mapping.calibration})
    return mapping
