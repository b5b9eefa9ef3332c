"""Where the recording and the parsers run again differ, in plain words and with the likely cause."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from recorder.analysis.attempts import MARKER_SECONDS, Attempt
from recorder.analysis.log import Log, number
from recorder.analysis.received import DROPPED, LATEST_SECONDS, Comparison
from recorder.analysis.trace import Trace
from streams.games import KEYS_SOURCE

Cause = Literal["late", "incomplete", "keys", "unknown"]
_CLOCK_REMEDY = "Check the connection, and the clock of the program or computer that sends the stream."


@dataclass(frozen=True)
class Disagreement:
    """`unheard`: the parser gives commands that the game never got. `unexplained`: the other way round."""

    what: Literal["unheard", "unexplained"]
    source: str  # a mapping's key; empty where the recording does not say
    count: int
    cause: Cause
    text: str


def disagreements(
    attempts: Sequence[Attempt], traces: Sequence[Trace], comparison: Comparison, log: Log, complete: bool
) -> list[Disagreement]:
    """One for each source and direction."""
    # A command given just as play stops is rightly not taken.
    unheard = Counter(
        attempt.trace.mapping.key
        for attempt in attempts
        if attempt.outcome == "unheard" and log.exercising(attempt.time + comparison.lag + MARKER_SECONDS)
    )
    # Play pauses for a late stream, so the movements that it dropped need not be among the attempts.
    late = {str(event.get("source")) for _, event in log.all("fault") if event.get("reason") == "late"}
    unheard |= Counter(source for _, event in log.all(DROPPED) if (source := str(event.get("source"))) in late)
    latest = {trace.mapping.key: trace for trace in traces}
    found = [_unheard(latest[source], count, log, complete) for source, count in unheard.items() if source in latest]
    # A source that could not be run again has a warning of its own, and keys need no explaining.
    known = set(latest) | ({""} if traces else set())
    sources = [one.source for one in comparison.unexplained if one.source in known - {KEYS_SOURCE}]
    return found + [_unexplained(source, sources.count(source), log) for source in dict.fromkeys(sources)]


def made_by(log: Log) -> str | None:
    """The version of Wingbeat that made the recording. The first release did not record it."""
    version = log.start.get("wingbeat")
    return version[:40] if isinstance(version, str) and version else None


def _unheard(trace: Trace, count: int, log: Log, complete: bool) -> Disagreement:
    source, (cause, why) = trace.mapping.key, _why_unheard(trace, log, complete)
    text = (
        f"The signal of {source} gives {_things(count, 'command')} that the game never received. "
        f"What the game did not receive is not counted. {why}"
    )
    return Disagreement("unheard", source, count, cause, text)


def _why_unheard(trace: Trace, log: Log, complete: bool) -> tuple[Cause, str]:
    dropped = [event for _, event in log.all(DROPPED) if event.get("source") == trace.mapping.key]
    if dropped:
        age = max(number(event.get("seconds")) or 0 for event in dropped)
        late = f"up to {age:.1f} s late" if age else "too late"
        return "late", f"The samples came {late}, so the game dropped their commands as too old. {_CLOCK_REMEDY}"
    if not complete:
        return "incomplete", "The recording is incomplete, so the commands may only be missing from the file."
    behind = log.span[1] - float(trace.track.times[-1]) if len(trace.track.times) else 0.0
    cut_off = any(reason == "signal" and stop > log.span[1] - behind for _, stop, reason in log.pauses)
    if behind > LATEST_SECONDS and not (cut_off or trace.sparse):
        return "late", (
            f"Its time stamps end {behind:.1f} s before the session does, so they probably ran behind and the game "
            f"dropped the commands as too old. {_CLOCK_REMEDY}"
        )
    return "unknown", f"The recording does not show why. {_changed(log)}"


def _unexplained(source: str, count: int, log: Log) -> Disagreement:
    commands = _things(count, "command")
    if source:
        text = f"The game received {commands} from {source} that its parser does not give now. The recording stands."
        return Disagreement("unexplained", source, count, "unknown", f"{text} {_changed(log)}")
    text = f"The game received {commands} that no sensor's signal explains, probably from keys or a switch."
    return Disagreement("unexplained", source, count, "keys", text)


def _changed(log: Log) -> str:
    version = made_by(log)
    return f"The parser may have changed since {f'Wingbeat {version}' if version else 'an earlier Wingbeat'} made it."


def _things(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
