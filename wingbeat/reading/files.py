"""A recording from a file of any kind that Wingbeat reads."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from parsers.mapping import Mapping
from recorder.analysis.engine import Parsed, parse_recording
from recorder.xdf.reader import Recording, read_xdf


def read_recording(path: Path) -> Recording:
    """An XDF, EDF or BDF file."""
    if path.suffix.lower() in (".edf", ".bdf"):
        from input.replay import read_edf

        return Recording(read_edf(path), path=path)
    return read_xdf(path)


def parse_file(
    path: Path, mappings: Sequence[Mapping], fusion: dict[str, Any] | None = None, watch: bool = False
) -> Parsed:
    """Parse an XDF or EDF file. `watch` asks for qualities even where there is nothing to fuse."""
    return parse_recording(read_recording(path), mappings, fusion, watch, str(path))
