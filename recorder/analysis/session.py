"""From a recording to everything that the report, the caseload and the exports tell."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from recorder.analysis.attempts import Attempt, find_attempts
from recorder.analysis.disagreements import Disagreement, disagreements
from recorder.analysis.kinematics import describe, time_reactions
from recorder.analysis.log import Log, number
from recorder.analysis.received import compare
from recorder.analysis.repetitions import Counts, count, mark_sized, without_pointing
from recorder.analysis.signals import Health, Span, health, window
from recorder.analysis.stored import traces
from recorder.analysis.trace import Trace
from recorder.reading import read_recording
from recorder.xdf.reader import Recording
from streams.announcer import EVENTS_VERSION
from streams.foreign.markers import CueNames
from streams.foreign.roles import EEG, holds
from streams.games import Findings
from streams.model import StreamSpec, Track


@dataclass(frozen=True, eq=False)
class Analysis:
    """Times are on the recorder's clock; pages and exports give them from `span[0]`."""

    path: Path
    recording: Recording
    span: Span
    log: Log
    streams: list[Health]
    traces: list[Trace]
    attempts: list[Attempt]  # during exercise only
    warnings: list[str]
    counts: Counts = field(default_factory=Counts)
    disagreements: list[Disagreement] = field(default_factory=list)

    def eeg(self, also: str = "") -> list[Track]:
        """The EEG streams that hold samples at a regular rate. `also` names one that does not call itself EEG."""
        return [
            track
            for track in self.recording.tracks
            if track.spec.type.casefold() == "eeg" or holds(track.spec, EEG) or (also and track.spec.name == also)
            if track.spec.format != "string" and track.spec.rate > 0 and len(track.times) > 1
        ]

    @property
    def has_eeg(self) -> bool:
        """Whether there is EEG to export."""
        return bool(self.eeg())


def analyse(
    path: Path, keep: Callable[[StreamSpec], bool] = lambda spec: True, cues: CueNames | None = None
) -> Analysis:
    """Read anyone's recording. In a session, the recording gives the counts and its stored mappings the attempts."""
    recording = read_recording(path, cues, keep)
    span = window(recording.tracks)
    log = Log(recording.events(), span)
    streams = health(recording.tracks, span)
    found, warnings = traces(recording, log)
    attempts = [attempt for attempt in find_attempts(found, recording.markers()) if log.exercising(attempt.time)]
    comparison = compare(attempts, found, recording, log)
    counts = count(attempts, log, comparison)
    differing = disagreements(attempts, found, comparison, log, recording.complete and not recording.repaired)
    attempts = without_pointing(attempts, log)
    mark_sized(attempts, log)
    warnings += dict.fromkeys(
        f"The measures of the game {played.game[:60]} are missing. {played.problem}"
        for played in counts.exercises
        if played.problem and played.findings == Findings()
    )
    describe(attempts)
    targets = [(time, str(event.get("command"))) for time, event in log.all("target")]
    time_reactions(attempts, targets or recording.cues())
    if not recording.complete:
        warnings.insert(
            0, "This recording is incomplete: it was cut off or is still being made. All that is whole is shown."
        )
    elif recording.repaired:
        warnings.insert(0, "Saving was interrupted, so the counts may be too low. The streams below show any gap.")
    if (number(log.start.get("version")) or 0) > EVENTS_VERSION:
        warnings.append("A later Wingbeat made this recording, so the counts may be wrong. Update Wingbeat.")
    warnings += [
        f"{stream.name}: {stream.strays} of {len(stream.track.times)} time stamps lie far from the rest of the "
        "recording, outside the timeline. Check the clock of the computer that sent them."
        for stream in streams
        if stream.strays
    ]
    warnings += recording.unrelated()
    return Analysis(path, recording, span, log, streams, found, attempts, warnings, counts, differing)
