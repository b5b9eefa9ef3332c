"""A stream's XML header, as LSL sends it and XDF stores it, to a `StreamSpec`."""

import math
from xml.etree import ElementTree

from streams.errors import WingbeatError
from streams.model import FORMATS, MAX_CHANNELS, StreamSpec


def _number(text: str | None) -> float:
    try:
        value = float((text or "0").replace(",", "."))
    except ValueError:
        return 0.0
    return value if math.isfinite(value) else 0.0


def spec_from_xml(xml: str | bytes) -> StreamSpec:
    """Read a header. Channels without a label are called Ch1, Ch2 and so on."""
    try:
        info = ElementTree.fromstring(xml)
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
    )
