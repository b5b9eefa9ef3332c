"""The quick check of a calibration, on screen or from a file, and keeping what it learned."""

from datetime import date

from parsers.base import Check, parser_blamed
from parsers.mapping import Mapping
from parsers.units import as_calibrated
from parsers.verdict import CHECK, CheckRecord, check_of, gains_of
from streams.model import Run
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.records import adjusted


def check_and_keep(profile: Profile, mapping: Mapping, run: Run) -> tuple[Check, bool]:
    """The result, and whether the profile has changed. What was measured is kept even if nothing was learned."""
    parser = mapping.build(run.track.spec.rate)
    with parser_blamed(parser):
        result = parser.check(Run(as_calibrated(mapping.calibration, run.track), run.cues))
    before = mapping.calibration
    after = result.calibration if result.ok and result.calibration else before
    stored = profile.mapping(mapping.key)  # the therapist may have changed it meanwhile
    if not stored or stored.calibration != before or (before.usable and not after.usable):
        return result, False
    if result.sizes:
        earlier, sizes = check_of(before), result.sizes
        if after is before:  # the gains in force stay, so the record must go on telling them
            sizes = tuple(size.model_copy(update={"gain": gains_of(before).get(size.command, 1.0)}) for size in sizes)
        changed = after != before or bool(earlier and earlier.adjusted)
        record = CheckRecord(finding=result.found, sizes=sizes, adjusted=changed, day=date.today().isoformat())
        after = after.model_copy(update={"figures": after.figures | {CHECK: record.model_dump(mode="json")}})
    if after == before:
        return result, False
    profile.save_mapping(stored.model_copy(update={"calibration": adjusted(before, after)}))
    return result, True
