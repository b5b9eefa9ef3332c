"""The files of one calibration: the fitted parser, and a record of the mapping that used it."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import AwareDatetime

from parsers.base import Calibration
from parsers.stored import ORIGIN
from parsers.stored import content_id as content_id
from parsers.stored import fit_id as fit_id
from streams.errors import WingbeatError
from streams.files import Stored, check_version, read_json, validate, write_atomic

RECORD_SUFFIX = ".record"  # not .json: scripts take every JSON file of that folder for a fitted parser


class CalibrationRecord(Stored):
    """`mapping` is the entry of profile.toml as it was when `saved`, without the calibration's file name."""

    version: Literal[1] = 1
    made: AwareDatetime
    saved: AwareDatetime
    mapping: dict[str, Any]


def adjusted(before: Calibration, after: Calibration) -> Calibration:
    """What a quick check made of a calibration, marked so that it keeps its `fit_id`."""
    if fit_id(after) == fit_id(before):
        return after
    return after.model_copy(update={"figures": after.figures | {ORIGIN: fit_id(before)}})


def read_calibration(file: Path) -> Calibration:
    """Load a fitted parser."""
    data = read_json(file)
    check_version(data, 1, file)
    return validate(Calibration, data, file)


def read_record(file: Path) -> CalibrationRecord | None:
    """The record beside a calibration's file. The calibration is still of use without it."""
    with suppress(WingbeatError):
        return validate(CalibrationRecord, read_json(file.with_suffix(RECORD_SUFFIX)), file)
    return None


def write_record(file: Path, entry: dict[str, Any]) -> None:
    """Note how the calibration in `file` is used, given its entry of profile.toml."""
    earlier = read_record(file)
    made = earlier.made if earlier else datetime.fromtimestamp(file.stat().st_mtime, UTC)
    mapping = {key: value for key, value in entry.items() if key.lower() != "calibration"}
    record = CalibrationRecord(made=made, saved=datetime.now(UTC), mapping=mapping)
    write_atomic(file.with_suffix(RECORD_SUFFIX), record.model_dump_json(indent=1))
