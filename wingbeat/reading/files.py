"""Parsing a file of any kind that Wingbeat reads."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from parsers.mapping import Mapping
from recorder.analysis.engine import Parsed, parse_recording
from recorder.reading import read_recording as read_recording


def parse_file(
    path: Path, mappings: Sequence[Mapping], fusion: dict[str, Any] | None = None, watch: bool = False
) -> Parsed:
    """Parse a file. `watch` asks for qualities even where there is nothing to fuse."""
    return parse_recording(read_recording(path), mappings, fusion, watch, str(path))
