"""BrainVision's header and markers are text, which people edit, save in any encoding, and rename."""

import codecs
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path, PureWindowsPath

from streams.errors import WingbeatError

MAX_TEXT_BYTES = 64 << 20
_SEGMENT = re.compile(r"(?im)^Mk\d+ *= *New Segment,[^,]*, *(\d+),[^,]*,[^,]*, *(\d{20})")
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


@contextmanager
def tidied(header: Path) -> Iterator[Path]:
    """A copy of the header and its markers in plain UTF-8, which names the data file where it really is."""
    text = _text(header)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.vhdr")
        text = _with(text, "DataFile", str(_companion(header, text, "DataFile", ".eeg").resolve()))
        if _value(text, "MarkerFile"):
            markers = _text(_companion(header, text, "MarkerFile", ".vmrk"))
            copy.with_suffix(".vmrk").write_text(markers, encoding="utf-8")
            text = _with(text, "MarkerFile", "copy.vmrk")
        copy.write_text(text, encoding="utf-8")
        yield copy


def segments(header: Path) -> list[tuple[int, float]]:
    """The first row of each dated `New Segment`, and its seconds after the first one's date. MNE joins them."""
    text = _text(header)
    markers = _text(_companion(header, text, "MarkerFile", ".vmrk")) if _value(text, "MarkerFile") else ""
    dated = []
    for place, date in _SEGMENT.findall(markers):
        with suppress(ValueError):  # a converter writes zeros for a date
            dated.append((int(place) - 1, datetime.strptime(date, "%Y%m%d%H%M%S%f").replace(tzinfo=UTC)))
    return [(row, (date - min(dated)[1]).total_seconds()) for row, date in sorted(dated)]


def _text(path: Path) -> str:
    if path.stat().st_size > MAX_TEXT_BYTES:
        raise WingbeatError(f"{path} is larger than the limit of {MAX_TEXT_BYTES >> 20} MB. Check that it is text.")
    lines = (line.strip() for line in re.split(r"\r\n|\r|\n", _decoded(path.read_bytes())))
    text = "\n".join(line for line in lines if line and not line.casefold().startswith("codepage"))
    if not text:
        raise WingbeatError(f"{path} is empty. Copy or export the recording again.")
    return re.sub(r"(?im)^\[Common Infos\]$", "[Common Infos]\nCodepage=UTF-8", text) + "\n"


def _decoded(raw: bytes) -> str:
    marked = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), "")
    unmarked = "utf-16-le" if raw[1:2] == b"\0" else "utf-16-be" if raw[:1] == b"\0" else "utf-8-sig"
    try:
        return raw.decode(marked or unmarked).rstrip("\x1a\0")
    except UnicodeError:
        return raw.decode("cp1252", "replace")  # what the format calls ANSI


def _value(text: str, key: str) -> str:
    return found[1] if (found := re.search(rf"(?im)^{key} *= *(.*)$", text)) else ""


def _with(text: str, key: str, value: str) -> str:
    return re.sub(rf"(?im)^{key} *=.*$", lambda _: f"{key}={value}", text)


def _companion(header: Path, text: str, key: str, suffix: str) -> Path:
    """The file that the header names, in its own folder. Files that were renamed together still have the old name."""
    name = PureWindowsPath(_value(text, key)).name
    for file in (header.parent / name, header.with_suffix(Path(name).suffix or suffix)):
        if file.is_file():
            return file
    raise WingbeatError(f"{header} needs the file {name or suffix} beside it. Copy all three BrainVision files.")
