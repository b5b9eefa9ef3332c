"""Which attempts gave a command. The recording decides; running the parsers again only finds the attempts."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

from recorder.analysis.attempts import MARKER_SECONDS, Attempt
from recorder.analysis.log import Log, number
from recorder.analysis.trace import Trace
from recorder.xdf.reader import Recording
from streams import catalog
from streams.games import KEYS_SOURCE
from streams.vocabulary import MARKER_OF

LATEST_SECONDS = 2.0  # the game takes no command that is older
LAGS = [step / 4 for step in range(9)]  # steady delays that are tried, from a sample's stamp to its command
DROPPED = "dropped"  # the event that tells of commands too old to use
_COMMAND_OF = {str(marker): str(command) for command, marker in MARKER_OF.items()}


@dataclass(frozen=True)
class Received:
    """A command that the game got. `source` is a mapping's key, `KEYS_SOURCE`, or empty where it is not recorded."""

    time: float
    key: str
    source: str = ""

    def fits(self, attempt: Attempt) -> bool:
        """Whether this attempt could have given it, leaving time aside."""
        return self.key == attempt.key and self.source in ("", attempt.trace.mapping.key)


@dataclass(frozen=True)
class Comparison:
    """The recording against the parsers run again. `lag` is the steady delay from stamp to command, in seconds."""

    recorded: bool = False  # False if nothing took commands, as in a calibration: then only the parsers can tell
    lag: float = 0.0
    unexplained: list[Received] = field(default_factory=list)  # what no parser gives now


def compare(attempts: Sequence[Attempt], traces: Sequence[Trace], recording: Recording, log: Log) -> Comparison:
    """Correct each attempt's outcome to what was recorded, and find the commands that nothing explains."""
    received = _received(recording, log)
    marked = any(track.spec.name == catalog.MARKERS.name for track in recording.tracks)
    if not (received or log.all(DROPPED) or (log.all("round") and (marked or log.all("input")))):
        return Comparison()
    fired = [attempt for attempt in attempts if attempt.outcome in ("counted", "standby")]
    pressed = [attempt for attempt in fired if not attempt.trace.continuous]
    # Live play takes off the lead of a clock that runs ahead, while the recording keeps the stamps as sent.
    leads = [number(event.get("seconds")) for _, event in log.all("fault") if event.get("reason") == "ahead"]
    lag, pairs = _paired(pressed, received, [*LAGS, *dict.fromkeys(-lead for lead in leads if lead)])
    steered = [time for time, event in log.all("input") if "command" not in event]
    for attempt in fired:
        if attempt in pairs or (attempt.trace.continuous and _steered(attempt, steered)):
            attempt.outcome = "counted"
        elif attempt.counted or not received:  # with nothing received, no other source was in use either
            attempt.outcome = "unheard"
    taken = set(pairs.values())
    left = [one for index, one in enumerate(received) if index not in taken and log.exercising(one.time - lag)]
    unexplained = _without_presses(left, traces, lag)
    _credit(attempts, unexplained, lag)
    return Comparison(True, lag, unexplained)


def _received(recording: Recording, log: Log) -> list[Received]:
    """The game's own inputs where they name their source, and else the markers."""
    inputs = [
        Received(time, str(event["command"]), str(event["source"] or ""))
        for time, event in log.all("input")
        if "command" in event and "source" in event
    ]
    return inputs or [Received(time, _COMMAND_OF[text]) for time, text in recording.markers() if text in _COMMAND_OF]


def _paired(
    attempts: Sequence[Attempt], received: Sequence[Received], lags: Sequence[float]
) -> tuple[float, dict[Attempt, int]]:
    """The steady lag that pairs most attempts with a command, and each attempt's place in `received`."""
    best: tuple[float, dict[Attempt, int]] = (0.0, {})
    for lag in lags:
        pairs = _pair(attempts, received, lag - MARKER_SECONDS, lag + MARKER_SECONDS, {})
        if len(pairs) > len(best[1]):
            best = lag, pairs
        if len(pairs) == min(len(attempts), len(received)):
            break
    # A computer that stalls delivers a few commands later than the rest.
    return best[0], _pair(attempts, received, -MARKER_SECONDS, LATEST_SECONDS + MARKER_SECONDS, best[1])


def _pair(
    attempts: Sequence[Attempt], received: Sequence[Received], soonest: float, latest: float, known: dict[Attempt, int]
) -> dict[Attempt, int]:
    times, pairs, taken = [one.time for one in received], dict(known), set(known.values())
    for attempt in attempts:
        near = range(bisect_left(times, attempt.time + soonest), bisect_right(times, attempt.time + latest))
        free = [index for index in near if index not in taken and received[index].fits(attempt)]
        if free and attempt not in pairs:
            pairs[attempt] = free[0]
            taken.add(free[0])
    return pairs


def _steered(attempt: Attempt, times: Sequence[float]) -> bool:
    return bisect_left(times, attempt.start - MARKER_SECONDS) < bisect_right(times, attempt.stop + LATEST_SECONDS)


def _without_presses(received: Sequence[Received], traces: Sequence[Trace], lag: float) -> list[Received]:
    """Leave out the further taps of a held movement, and the commands of a second sensor that saw the same one."""
    presses: dict[str, list[float]] = {}
    for trace in traces:
        for press in trace.presses:
            presses.setdefault(trace.key_of(press.command), []).append(press.time + lag)
    for times in presses.values():
        times.sort()

    def pressed(one: Received) -> bool:
        times = presses.get(one.key, [])
        return bisect_left(times, one.time - 2 * MARKER_SECONDS) < bisect_right(times, one.time + MARKER_SECONDS)

    return [one for one in received if one.source == KEYS_SOURCE or not pressed(one)]


def _credit(attempts: Sequence[Attempt], unexplained: Sequence[Received], lag: float) -> None:
    """An attempt during which its own source gave the game a command did give one, whatever the parser says now."""
    failed = [attempt for attempt in attempts if not attempt.counted]
    for one in (one for one in unexplained if one.source not in ("", KEYS_SOURCE)):
        for attempt in failed:
            if one.fits(attempt) and attempt.start <= one.time - lag <= attempt.stop + MARKER_SECONDS:
                attempt.outcome = "counted"
