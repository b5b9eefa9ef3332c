"""What quick checks share, and the check of a parser that has none of its own."""

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

import numpy as np

from parsers.scoring import Scorable, answers
from parsers.stored import Calibration
from parsers.trials import Trial
from parsers.verdict import Check, CheckFinding, MovementSize
from streams.model import Run
from streams.vocabulary import Command

FULL = 0.8  # a movement of this share needs no help
LEAST = 0.2  # help ends at this share, or rest itself would give commands
FAINT = 0.1  # under this share, a movement did not come
UNCHECKED = "unchecked_thresholds"  # a key of `figures`
MESSAGES = {
    CheckFinding.SAME: "The sensor sits as it did.",
    CheckFinding.WEAKER: "The movements are smaller today. Wingbeat allows for that.",
    CheckFinding.MOVED: "The sensor sits differently. Wingbeat allows for that.",
    CheckFinding.NOTHING: "No movement was seen, so the calibration stays as it was.",
    CheckFinding.WRONG: "Other movements came than those asked for, so the calibration stays as it was.",
    CheckFinding.UNCLEAR: "The signal was unclear, so the calibration stays as it was. Check the sensor.",
}


class Reporting(Scorable, Protocol):
    """All that a check needs of a parser."""

    history: list[tuple[float, ...]] | None


Build = Callable[[Calibration], Reporting]


def help_for(share: float) -> float:
    """By how much to scale up a movement that has this share of its calibrated size. It is never made harder."""
    return 1.0 if share >= FULL else 1 / max(share, LEAST)


def refused(finding: CheckFinding, sizes: Sequence[MovementSize] = ()) -> Check:
    """A check that learned nothing."""
    return Check(False, MESSAGES[finding], None, finding, tuple(sizes))


def proven(
    build: Build,
    run: Run,
    trials: Sequence[Trial],
    old: Calibration,
    new: Calibration,
    finding: CheckFinding,
    sizes: Sequence[MovementSize],
) -> Check:
    """The check's result, with `new` only if it plays the check's own recording well and no worse than `old`."""

    def result(calibration: Calibration) -> tuple[int, int]:
        given = answers(build(calibration).run(run), trials)
        return sum(answer.hit for answer in given), sum(len(answer.unasked) for answer in given)

    (old_hits, old_unasked), (hits, unasked) = result(old), result(new)
    if hits and hits >= old_hits and unasked <= min(1, old_unasked):
        return Check(True, MESSAGES[finding], None if new == old else new, finding, tuple(sizes))
    if old_hits == sum(trial.cue in old.commands for trial in trials) and old_unasked <= 1:
        return Check(True, MESSAGES[CheckFinding.SAME], None, CheckFinding.SAME, tuple(sizes))
    return refused(CheckFinding.UNCLEAR, sizes)


def threshold_check(
    build: Build, calibration: Calibration, run: Run, trials: Sequence[Trial], graded: Sequence[Command]
) -> Check:
    """Lowers the calibrated threshold of each `graded` command in step with its movement. Efforts stay as they are."""
    parser = build(calibration)
    parser.history = []
    given = answers(parser.run(run), trials)
    asked = [answer for answer in given if answer.trial.cue in calibration.commands]
    if not any(answer.trial.came or answer.hit for answer in asked):
        return refused(CheckFinding.NOTHING)
    peaks = _peaks(parser.history, [a.trial for a in asked if a.trial.came or a.hit], calibration.commands)
    own = {command: peak[command] for command, peak in peaks.items() if command in graded}
    if any(max(peak.values()) > max(peak[command], FAINT) for command, peak in peaks.items()):
        return refused(CheckFinding.WRONG)
    shares = {command: share for command, share in own.items() if share >= FAINT}
    if not shares and not all(answer.hit for answer in asked):
        return refused(CheckFinding.WRONG)
    sizes = [MovementSize(command=c, size=shares.get(c), original=1.0, unit="effort") for c in graded if shares]
    weaker = any(size.share is None or size.share < FULL for size in sizes)
    finding = CheckFinding.WEAKER if weaker else CheckFinding.SAME
    return proven(build, run, trials, calibration, _eased(calibration, shares), finding, sizes)


def _peaks(
    history: Sequence[tuple[float, ...]], trials: Sequence[Trial], commands: Sequence[Command]
) -> dict[Command, dict[Command, float]]:
    """For each command that was asked for, how high every command's effort went."""
    rows = np.nan_to_num(np.array(history, dtype=float).reshape(-1, 1 + len(commands)))
    peaks = {}
    for command in commands:
        during = np.zeros(len(rows), dtype=bool)
        for trial in trials:
            during |= (trial.cue == command) & (rows[:, 0] >= trial.start) & (rows[:, 0] <= trial.stop)
        if during.any():
            peaks[command] = dict(zip(commands, np.quantile(rows[during, 1:], 0.8, axis=0).tolist(), strict=True))
    return peaks


def _eased(calibration: Calibration, shares: Mapping[Command, float]) -> Calibration:
    """Always from the thresholds before any check, so that tired days do not add up."""
    now = {command: calibration.thresholds.get(command, 0.5) for command in calibration.commands}
    unchecked = calibration.figures.get(UNCHECKED) or {str(command): value for command, value in now.items()}
    eased = now | {command: unchecked[command] / help_for(share) for command, share in shares.items()}
    if eased == now:
        return calibration
    return calibration.model_copy(update={"thresholds": eased, "figures": calibration.figures | {UNCHECKED: unchecked}})
