"""The session in plain words."""

from collections import Counter
from datetime import datetime
from typing import Any

from recorder.analysis.attempts import Attempt
from recorder.analysis.log import Event, number, table
from recorder.analysis.measures import Tries, movements
from recorder.analysis.sensors import sensor_in
from recorder.analysis.session import Analysis
from recorder.analysis.summary import Summary
from streams.games import KEYS_SOURCE, GameMeasure

PAUSES = {"signal": "No signal", "rest": "Rest", "menu": "Menu", "user": "Paused", "check": "Weekly check"}
REASONS = {
    "short": "stopped short of the threshold",
    "unreleased": "began before the last movement had returned to rest",
    "lost": "met a loss of the sensor's signal",
    "unconfirmed": "passed the threshold, but too briefly, too soon after the last one, or mixed with another movement",
    "standby": "came from a control that was standing by while another was in use",
    "unheard": "should have given a command, which the game never received",
}
MODES = {1: "pointer + brain click", 2: "pointer + sip/puff", 3: "radar + brain click", 4: "radar + sip/puff"}
FAULTS = {
    "late": "its samples came too late to use",
    "ahead": "its time stamps ran ahead of the clock",
    "behind": "its time stamps ran behind the clock",
    "gaps": "many of its samples were missing, which keeps a stimulator or robot off",
    "parser": "its parser failed",
    "fusion": "the choice between controls failed",
    "worker": "a part of the program stopped",
}
LISTED_FAULTS = 5
TIRING = -0.15  # a change of range that is worth a sentence


def percent(share: float | None) -> str:
    """A share as a percentage, or a dash."""
    return "–" if share is None else f"{share:.0%}"


def figure(value: float | None, digits: int = 1, unit: str = "") -> str:
    """A number with its unit, or a dash."""
    if value is None:
        return "–"
    unit = "°" + unit.removeprefix("degrees") if unit.startswith("degrees") else f" {unit}".rstrip()
    return f"{value:,.{digits}f}{unit}".replace("-", "−", 1)


def clock(seconds: float) -> str:
    """Seconds as m:ss."""
    return "{}:{:02}".format(*divmod(int(seconds), 60))


def count(how_many: int, noun: str) -> str:
    """A number with its noun."""
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def day(started: str | None) -> str:
    """A session's date as people say it, on the patient's own clock."""
    if not started:
        return ""
    when = datetime.fromisoformat(started)
    return f"{when:%A} {when.day} {when:%B %Y, %H:%M}"


def label(movement: Tries, with_source: bool) -> str:
    """A movement by its own name, and the key that it presses."""
    name = movement.traits.movement(movement.command).label
    return f"{name}{f' ({movement.source})' if with_source else ''} → {movement.key.capitalize()}"


def measured(measure: GameMeasure) -> str:
    """One of a game's measures with its unit."""
    if measure.unit == "share":
        return percent(measure.value)
    return figure(measure.value, 0 if float(measure.value or 0).is_integer() else 2, measure.unit)


def why(attempt: Attempt) -> str:
    """What became of one attempt."""
    if attempt.outcome == "short" and attempt.repetition:
        return f"Reached {percent(attempt.peak)}, which is what the game asked for."
    if attempt.outcome == "short":
        return f"Reached {percent(attempt.peak)}; the threshold was {percent(attempt.threshold)}."
    if not attempt.counted:
        return f"It {REASONS[attempt.outcome]}."
    return "Gave a command." if attempt.repetition else "Gave a command that the game had not asked for."


def change(event: Event) -> str:
    """What an event changed in how the game was controlled; empty if nothing."""
    match event.get("event"):
        case "mode":
            changes = event.get("changes")
            told = [
                f"{one.get('role')}: {one.get('from')} → {one.get('to')} ({one.get('reason')})"
                for one in map(table, changes if isinstance(changes, list) else [])
            ] or [f"{role} by {source}" for role, source in table(event.get("active")).items()]
            mode = MODES.get(int(number(event.get("number")) or 0))
            return ((f"Mode: {mode}. " if mode else "") + "; ".join(told))[:200]
        case "thresholds":
            values = table(event.get("thresholds")).items()
            return "Thresholds: " + ", ".join(f"{command} {percent(number(value))}" for command, value in values)[:100]
        case "mappings":
            return "The controls were set up anew"
        case "fault":
            return _fault(event)
        case "recovered":
            return f"{event.get('source') or 'Wingbeat'} works again"[:100]
        case "dropped":
            return f"{event.get('source')}: a command came {figure(number(event.get('seconds')), 1, 's')} late"[:100]
        case "output":
            return f"Output {event.get('name')}: {event.get('action')}"[:100]
    return ""


def _fault(event: Event) -> str:
    reason = FAULTS.get(str(event.get("reason")), "the cause is not recorded")
    seconds = number(event.get("seconds"))
    by = f", by {figure(seconds, 1, 's')}" if seconds else ""
    return f"Fault in {str(event.get('source') or 'Wingbeat')[:60]}: {reason}{by}"


def story(analysis: Analysis, summary: Summary) -> list[str]:
    """What happened, and why attempts failed."""
    lines = [_attempted(analysis, summary), *_repeated(analysis, summary)]
    lines += [sentence for played in analysis.counts.exercises for sentence in played.findings.sentences]
    if summary["fatigue"] is not None and summary["fatigue"] <= TIRING:
        lines.append(f"Movements were {percent(-summary['fatigue'])} smaller in the last third than in the first.")
    lines += [checked(check) for check in summary["checks"]]
    if summary["feeling"]:
        lines.append(f"Asked how they felt, the patient answered “{summary['feeling']}”.")
    if summary["signal_losses"]:
        lines.append(f"Play stopped {count(summary['signal_losses'], 'time')} because the sensor lost its signal.")
    faults = {(str(e.get("source")), str(e.get("reason"))): e for _, e in analysis.log.all("fault")}
    lines += [f"{_fault(event)}." for event in list(faults.values())[:LISTED_FAULTS]]
    return lines


def checked(check: dict[str, Any]) -> str:
    """What a quick check measured, from one of a summary's `checks`."""
    sizes = "; ".join(f"{size['command']} {_checked_size(size)}" for size in check["sizes"])
    line = f"The quick check of {check['day'] or 'an earlier day'}, against the calibration: {sizes}."
    if check["finding"] == "moved":
        line += " The sensor sat differently, so these sizes are less certain."
    if any(size["gain"] > 1 for size in check["sizes"]):
        line += " Play was eased to match: thresholds are shares of the smaller movement, and ranges are not."
    return line


def _checked_size(size: dict[str, Any]) -> str:
    if size["share"] is None:
        return "did not come"
    if size["unit"] == "effort":
        return percent(size["share"])
    now, first = (figure(size[key], 1, size["unit"]) for key in ("size", "original"))
    return f"{percent(size['share'])} ({now} of {first})"


def smallest_check(summary: Summary) -> str:
    """A remark for a session whose quick check found a movement so small that play was eased; else empty."""
    sizes = [size for check in summary.get("checks", []) for size in check["sizes"]]
    shares = [size["share"] for size in sizes if size["gain"] > 1 and size["share"] is not None]
    return f"Check: {percent(min(shares))} of range" if shares else ""


def _attempted(analysis: Analysis, summary: Summary) -> str:
    if summary["attempts"]:
        failed = Counter(attempt.outcome for attempt in analysis.attempts if not attempt.counted)
        line = f"{summary['gave_command']:,} of {count(summary['attempts'], 'attempt')} gave a command."
        if len(failed) == 1:
            subject = "The other " if summary["gave_command"] else "That " if failed.total() == 1 else "All "
            line += f" {subject}{'one' if failed.total() == 1 else failed.total()} {REASONS[next(iter(failed))]}."
        elif failed:
            line += " Of the rest, " + "; ".join(f"{n} {REASONS[reason]}" for reason, n in failed.most_common()) + "."
        return line
    if any("place" in event for _, event in analysis.log.all("input")):
        return "The game followed the hand's position, so no movement had a threshold to reach."
    if analysis.traces:
        return "No sensor saw a movement beyond a fifth of the calibrated range while the game was running."
    received = f"The game received {count(summary['commands'], 'command')}"
    if analysis.log.start.get("mappings") or analysis.log.all("mappings"):
        return f"{received}. The attempts behind them cannot be shown: see the warning above."
    return f"{received} from keys or a switch." if summary["commands"] else "No sensor was in use."


def _repeated(analysis: Analysis, summary: Summary) -> list[str]:
    """How the repetitions relate to the commands."""
    if not summary["exercises"]:
        return ["No game was played, so each attempt that gave a command is shown as a repetition."]
    if summary["counted_by"] != "game":
        return ["The game's own count is missing, so each attempt that gave a command is shown as a repetition."]
    line = f"The game counted {count(summary['repetitions'], 'repetition')}: movements that did what it asked."
    if by_keys := sum(one.source == KEYS_SOURCE for one in analysis.counts.repetitions):
        line += f" Keys or a switch made {by_keys:,} of them."
    if small := sum(attempt.repetition and not attempt.counted for attempt in analysis.attempts):
        line += f" {small} of them stayed under the threshold, as the game asked for a small movement."
    if unasked := sum(attempt.counted and not attempt.repetition for attempt in analysis.attempts):
        line += f" {count(unasked, 'attempt')} gave a command that it had not asked for."
    return [line]


def advice(analysis: Analysis, summary: Summary) -> list[str]:
    """What the numbers suggest trying. The therapist decides."""
    moves, lines = movements(analysis), []
    if summary["pain"]:
        lines.append("Ask about the pain before raising the dose.")
    for movement in (one.at_threshold() for one in moves):
        # In EEG a lower threshold buys hits with false clicks, which attempts cannot tell apart.
        adjustable = movement.command not in movement.traits.fixed and not movement.traits.imagined
        if adjustable and (easier := movement.easier_threshold()):
            lines.append(
                f"{label(movement, len({m.source for m in moves}) > 1)}: a threshold of {percent(easier)} instead of "
                f"{percent(movement.threshold)} would have counted {movement.counted_at(easier)} of "
                f"{len(movement.attempts)} attempts instead of {movement.commanded}."
            )
    if summary["fatigue"] is not None and summary["fatigue"] <= TIRING:
        lines.append("Shorter rounds or longer rests may keep the movements large.")
    late = any(one.cause == "late" for one in analysis.disagreements)  # then the sensor's place is not the trouble
    if summary["signal_share"] is not None and summary["signal_share"] < 0.9 and not late:
        lines.append(f"The sensor had a signal for only {percent(summary['signal_share'])} of play. Check its place.")
    if not lines and summary["attempts"] >= 20 and summary["success"] > 0.9 and (summary["range"] or 0) > 0.85:
        lines.append("Nearly every attempt counted, with room to spare. A higher threshold would ask for more range.")
    return lines


def since(summary: Summary, previous: Summary) -> list[str]:
    """What changed since the session before. Of another sensor or side, only the amount of exercise is compared."""
    lines, alike = [], sensor_in(summary) == sensor_in(previous)
    for name, key, form in (
        ("Repetitions", "repetitions", "{:,}".format),
        ("Active minutes", "active_minutes", figure),
        ("Success", "success", percent),
    ):
        if summary.get(key) is not None and previous.get(key) is not None and (alike or key != "success"):
            lines.append(_moved(name, previous[key], summary[key], form(previous[key]), form(summary[key])))
    if not alike:
        return [*lines, "That session had another sensor or side, so success and range are not compared."]
    if summary.get("range") is None or previous.get("range") is None:
        return lines
    if summary["calibration"] == previous.get("calibration"):
        before, now = previous["range"], summary["range"]
        return [*lines, _moved("Range", before, now, percent(before), percent(now))]
    for key, new in summary["travel"].items():
        old = table(previous.get("travel")).get(key)
        if old and (old["channel"], old["unit"]) == (new["channel"], new["unit"]):
            sizes = old["size"], new["size"]
            lines.append(
                _moved(f"Range of “{key}”", *sizes, figure(sizes[0], 0, new["unit"]), figure(sizes[1], 0, new["unit"]))
            )
    return [*lines, "The sensor was calibrated in between, so percentages of the range are not comparable."]


def _moved(name: str, before: float, now: float, before_text: str, now_text: str) -> str:
    if before_text == now_text:
        return f"{name} stayed at {now_text}."
    return f"{name} {'rose' if now > before else 'fell'} from {before_text} to {now_text}."
