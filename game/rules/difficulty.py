"""Keeps success near 75%, inside the therapist's limits."""

from collections.abc import Mapping, Sequence

from pydantic import Field

from streams.files import Stored
from streams.prescription import Limits
from streams.vocabulary import Command

# A weighted up-down staircase (Kaernbach 1991): a miss undoes three successes, so it rests where 3 of 4 succeed.
HARDER = 1.025
EASIER = 1 / (HARDER * HARDER * HARDER)
FASTEST, SLOWEST = 0.3, 15.0  # seconds a movement
TRACKING = 1.04
THRESHOLD_STEP = 0.04
ENOUGH = 8  # targets of one command before its threshold is judged

Result = tuple[Command, bool]  # what a target asked for, and whether it was met


def _clip(value: float, low: float, high: float) -> float:
    return min(max(round(value, 4), low), high)


class Difficulty(Stored):
    """What the game has learned of a patient. It carries over from round to round."""

    pace: float = Field(1.0, ge=0.1, le=4)
    spacing: float = Field(1.0, ge=0.1, le=5)
    movement_seconds: float = Field(1.2, ge=FASTEST, le=SLOWEST)  # running median, from due to done

    def within(self, limits: Limits, factor: float = 1.0) -> "Difficulty":
        """Harder by `factor`, as far as the limits allow."""
        pace = _clip(self.pace * factor, limits.min_pace, limits.max_pace)
        spacing = _clip(self.spacing / factor, limits.min_spacing, limits.max_spacing)
        return self.model_copy(update={"pace": pace, "spacing": spacing})

    def after(self, success: bool, limits: Limits) -> "Difficulty":
        """The difficulty after one target."""
        return self.within(limits, HARDER if success else EASIER)

    def timed(self, seconds: float) -> "Difficulty":
        """Take in one movement's time. A bounded step toward it follows the median and shrugs off outliers."""
        seconds = _clip(seconds, self.movement_seconds / TRACKING, self.movement_seconds * TRACKING)
        return self.model_copy(update={"movement_seconds": _clip(seconds, FASTEST, SLOWEST)})


def adapt_thresholds(
    thresholds: Mapping[Command, float], results: Sequence[Result], limits: Limits
) -> dict[Command, float] | None:
    """A source's thresholds after a round; None if they stay, as they always do without the therapist's leave."""
    if not limits.adapt_thresholds:
        return None
    changed = dict(thresholds)
    for command, old in thresholds.items():
        met = [success for asked, success in results if asked == command]
        if len(met) < ENOUGH:
            continue
        share = sum(met) / len(met)
        if share < 0.7 and old > limits.min_threshold:
            changed[command] = _clip(old - THRESHOLD_STEP, limits.min_threshold, limits.max_threshold)
        elif share > 0.8 and old < limits.max_threshold:
            changed[command] = _clip(old + THRESHOLD_STEP, limits.min_threshold, limits.max_threshold)
    return changed if changed != dict(thresholds) else None
