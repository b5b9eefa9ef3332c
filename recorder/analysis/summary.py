"""A session in a few kilobytes of JSON: what `wingbeat report --json` prints and the caseload keeps."""

import hashlib
from collections import Counter
from dataclasses import asdict
from typing import Any

from parsers.stored import fit_id
from parsers.verdict import check_of
from recorder.analysis.disagreements import made_by
from recorder.analysis.exercises import exercise_summaries
from recorder.analysis.feeling import feeling
from recorder.analysis.identity import players, plays
from recorder.analysis.log import number, table
from recorder.analysis.measures import fatigue, median, movements, signal_share, sized
from recorder.analysis.practice import practised
from recorder.analysis.programme import programme_summary
from recorder.analysis.sensors import compensation, main_sensor, of_main_sensor, session_side
from recorder.analysis.session import Analysis
from recorder.analysis.video import video_count
from streams.traits import traits_of
from streams.vocabulary import MARKER_OF, Command, Marker

SUMMARY_VERSION = 2
Summary = dict[str, Any]


def summarise(analysis: Analysis) -> Summary:
    """The keys are described in docs/measures.md. None stands for what the recording cannot tell."""
    log, attempts, started = analysis.log, analysis.attempts, analysis.recording.started
    markers = [marker for _, marker in analysis.recording.markers()]
    taken, missed = markers.count(Marker.COIN), markers.count(Marker.MISS)
    commanded, felt = sum(attempt.counted for attempt in attempts), feeling(log)
    prescription = table(log.start.get("prescription"))
    scores = [score for _, score in log.numbers("round_end", "score")]
    measured = of_main_sensor(analysis)
    ranges = {str(key): median(a.size for a in sized(measured.attempts) if a.key == key) for key in Command}
    summary = {
        "version": SUMMARY_VERSION,
        "wingbeat": made_by(log),
        "file": analysis.path.name,
        "started": started.isoformat() if started else None,
        "complete": analysis.recording.complete,
        "is_session": log.is_session,
        "simulated": bool(log.start.get("simulated")) or any("replayed" in t.track.spec.meta for t in analysis.traces),
        "profile": _text(log.start.get("profile")),
        "players": players(log.events),
        "plays": plays(log),
        "level": _text(log.start.get("level")),
        "seconds": analysis.span[1] - analysis.span[0],
        "active_minutes": log.exercised() / 60,
        "attempts": len(attempts),
        "gave_command": commanded,
        "repetitions": len(analysis.counts.repetitions),
        "counted_by": analysis.counts.basis,
        "exercises": exercise_summaries(analysis),
        "practised": practised(analysis),
        **programme_summary(log),
        "disagreements": [asdict(one) for one in analysis.disagreements],
        "commands": sum(marker in MARKER_OF.values() for marker in markers),
        "goal": _whole(number(prescription.get("repetitions"))),
        "goal_minutes": number(prescription.get("minutes")),
        "goal_days": _whole(number(prescription.get("days_per_week"))),
        "success": sum(attempt.counted or attempt.repetition for attempt in attempts) / len(attempts)
        if attempts
        else None,
        "coins_taken": taken,
        "coins_missed": missed,
        "coin_success": taken / (taken + missed) if taken + missed else None,
        "score": _whole(sum(scores)) if scores else None,
        "sensor": main_sensor(analysis),
        "side": session_side(analysis),
        "compensation": compensation(analysis),
        "range": median(attempt.size for attempt in sized(measured.attempts)),
        "ranges": {key: round(value, 4) for key, value in ranges.items() if value is not None},
        "travel": _travel(measured),
        "checks": _checks(analysis),
        "calibration": _fingerprint(analysis),
        "peak_speed": median(attempt.speed for attempt in measured.attempts),
        "sparc": median(attempt.sparc for attempt in measured.attempts),
        "reaction_seconds": median(attempt.reaction for attempt in measured.attempts),
        "fatigue": fatigue(measured),
        "pain": felt.pain,
        "tiredness": felt.tiredness,
        "feeling": felt.words,
        "signal_losses": sum(reason == "signal" and start > _begun(analysis) for start, _, reason in log.pauses),
        "signal_share": signal_share(analysis),
        "end_reason": _text(log.end.get("reason")),
        "warnings": analysis.warnings,
        "streams": [
            {
                "name": stream.track.spec.name,
                "type": stream.track.spec.type,
                "rate": stream.track.spec.rate,
                "channels": len(stream.track.spec.labels),
                "samples": len(stream.track.times),
                "gaps": len(stream.gaps),
            }
            | ({"assumed": list(stream.track.spec.assumed)} if stream.track.spec.assumed else {})
            for stream in analysis.streams
        ],
    }
    if video := video_count(log):
        summary |= {"repetitions": len(video.each), "counted_by": "video", "exercises": [video.exercise()]}
        summary["side"] = video.side[:200]
    return {key: round(value, 4) if isinstance(value, float) else value for key, value in summary.items()}


def _begun(analysis: Analysis) -> float:
    """Waiting for the sensor before the first movement is no loss of its signal."""
    return next((start for start, stop in analysis.log.exercise if stop - start > 1), analysis.span[1])


def _travel(analysis: Analysis) -> dict[str, dict[str, Any]]:
    """By key. A key that stood for several movements, as in a programme, has none: `practised` has each."""
    found: dict[str, dict[str, Any]] = {}
    moves = [one.at_threshold() for one in movements(analysis)]
    made = {(one.key, one.traits.movement(one.command).name) for one in moves if one.attempts}
    meanings = Counter(key for key, _ in made)
    for movement in (one for one in moves if meanings[one.key] == 1):
        if last := next((attempt for attempt in reversed(movement.attempts) if attempt.channel), None):
            size = median(attempt.travel for attempt in movement.attempts if attempt.channel == last.channel)
            found.setdefault(
                str(movement.key), {"size": round(size or 0, 2), "unit": last.unit, "channel": last.channel}
            )
    return found


def _checks(analysis: Analysis) -> list[dict[str, Any]]:
    """What the last quick check of each source had measured."""
    records = {trace.mapping.key: check_of(trace.mapping.calibration) for trace in analysis.traces}
    return [{"source": key, **record.told()} for key, record in records.items() if record]


def _fingerprint(analysis: Analysis) -> str | None:
    measured = [trace for trace in analysis.traces if traits_of(trace).kinematic]
    models = sorted({fit_id(trace.mapping.calibration) for trace in measured})
    return hashlib.sha256("".join(models).encode()).hexdigest()[:12] if models else None


def _text(value: Any) -> str | None:
    """A name from an event, which may give a whole table such as a level's."""
    value = value.get("name") if isinstance(value, dict) else value
    return None if value is None else str(value)[:200]


def _whole(value: float | None) -> int | None:
    return None if value is None else round(value)
