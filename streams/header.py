"""A stream's XML header, as LSL sends it and XDF stores it, to a `StreamSpec`."""

import math
import re
from typing import Any
from xml.etree import ElementTree

from streams.errors import WingbeatError
from streams.model import FORMATS, MAX_CHANNELS, StreamSpec

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_REFERENCE = re.compile(r"&#(?:x([0-9a-fA-F]{1,6})|(\d{1,7}));")


def legal_xml(text: str) -> str:
    """Text without the control characters that no XML reader accepts. liblsl sends them as `&#02;`."""

    def checked(reference: re.Match[str]) -> str:
        code = int(reference[1], 16) if reference[1] else int(reference[2])
        return "\ufffd" if code > 0x10FFFF or _NOT_XML.match(chr(code)) else reference[0]

    return _NOT_XML.sub("\ufffd", _REFERENCE.sub(checked, text))


def xml_of(info: Any) -> str:
    """The header of pylsl's handle. Programs on Windows also send it in their own code page."""
    try:
        return str(info.as_xml())
    except UnicodeDecodeError as error:
        return error.object.decode("cp1252", "replace")


def _number(text: str | None) -> float:
    try:
        value = float((text or "0").replace(",", "."))
    except ValueError:
        return 0.0
    return value if math.isfinite(value) else 0.0


def spec_from_xml(xml: str | bytes) -> StreamSpec:
    """Read a header. Channels without a label are called Ch1, Ch2 and so on."""
    try:
        info = ElementTree.fromstring(legal_xml(xml) if isinstance(xml, str) else xml)
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise WingbeatError(f"A stream's header is not readable XML ({error}). Record the stream again.") from error
    name = info.findtext("name") or ""
    count = int(_number(info.findtext("channel_count")))
    form = (info.findtext("channel_format") or "").strip()
    if not 0 <= count <= MAX_CHANNELS:
        raise WingbeatError(f"The stream {name} has {count} channels; the limit is {MAX_CHANNELS}. Send fewer.")
    if form not in FORMATS:
        raise WingbeatError(f"The stream {name} has the sample format {form!r}. Use one of {', '.join(FORMATS)}.")
    channels = info.findall("desc/channels/channel")[:count]

    def column(tag: str) -> list[str]:
        found = [(channel.findtext(tag) or "").strip() for channel in channels]
        return found + [""] * (count - len(found))

    units, kinds = column("unit"), column("type")
    factors = tuple(_number(text) or 1.0 for text in column("scaling_factor"))
    return StreamSpec(
        name=name,
        type=info.findtext("type") or "",
        rate=max(0.0, _number(info.findtext("nominal_srate"))),
        labels=tuple(label or f"Ch{number}" for number, label in enumerate(column("label"), start=1)),
        units=tuple(units) if any(units) else (),
        format=form,
        source_id=info.findtext("source_id") or "",
        kinds=tuple(kinds) if any(kinds) else (),
        delay=_number(info.findtext("desc/synchronization/offset_mean")),
        host=info.findtext("hostname") or "",
        meta={item.tag: item.text or "" for item in info.findall("desc/acquisition/*")},
        factors=factors if set(factors) - {1.0} else (),
    )
