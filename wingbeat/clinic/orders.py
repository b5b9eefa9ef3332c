"""The therapist's orders on a patient's controls, and what has become of each."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal

from parsers.mapping import Mapping
from recorder.report.words import percent
from wingbeat.exchange.at_home import apply_thresholds, fit_chosen_for
from wingbeat.exchange.bundles import Chosen, FromHome, Restore
from wingbeat.exchange.state import ClinicLink, digest
from wingbeat.profiles import history
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.records import fit_id

FLAGGED_FOR = timedelta(weeks=4)  # after that, a threshold that never took effect no longer calls for a look


@dataclass(frozen=True)
class Fate:
    """One order in a sentence. A `failed` one has no effect until the therapist acts."""

    state: Literal["done", "waiting", "failed"]
    words: str


def restore_calibration(profile: Profile, id: str) -> None:
    """Go back to a calibration: at once for a control on this computer, else by an order to the patient's home."""
    link, mapping = ClinicLink.load(profile.folder), history.restorable(profile, id)
    if mapping.key not in link.controls:
        profile.save_mapping(mapping)
        return
    order = Restore(mapping=mapping, saved=datetime.now(UTC))
    # The mapping carries its thresholds, and an older order must not overrule them once it is back.
    thresholds = {key: chosen for key, chosen in link.thresholds.items() if key != mapping.key}
    link.save(profile.folder, restores=link.restores | {mapping.key: order}, thresholds=thresholds)


def confirmed_by(manifest: FromHome, profile: Profile, link: ClinicLink) -> ClinicLink:
    """The link, with the orders that this word from home shows as carried out."""
    at_home = {mapping.key: mapping for mapping in manifest.mappings}
    restores = {
        key: order
        for key, order in link.restores.items()
        if manifest.written < order.saved or not _has_fit(at_home.get(key), fit_id(order.mapping.calibration))
    }
    confirmed = [
        digest(chosen)
        for key, chosen in link.thresholds.items()
        if digest(chosen) in link.confirmed or _follows(at_home.get(key), chosen, fit_chosen_for(profile, key, chosen))
    ]
    return link.model_copy(update={"restores": restores, "confirmed": confirmed})


def apply_unconfirmed(profile: Profile, link: ClinicLink) -> None:
    """The clinic's copy shows thresholds that are still on their way home."""
    for key, chosen in link.thresholds.items():
        if digest(chosen) not in link.confirmed:
            apply_thresholds(profile, key, chosen)


def addressed_thresholds(profile: Profile, link: ClinicLink) -> dict[str, Chosen]:
    """The orders to send. A home on the first release follows one only if it names the armband as it now sits."""
    addressed = dict(link.thresholds)
    for key, chosen in link.thresholds.items():
        mapping = profile.mapping(key)
        if mapping and digest(chosen) not in link.confirmed and _has_fit(mapping, fit_chosen_for(profile, key, chosen)):
            addressed[key] = chosen.model_copy(update={"calibration": digest(mapping.calibration)})
    return addressed


def fit_in_use(profile: Profile, link: ClinicLink, key: str) -> str:
    """The `fit_id` of the calibration that the patient has, which at home may differ from the clinic's copy."""
    if key in link.fits:
        return link.fits[key]
    mapping = profile.mapping(key)
    return fit_id(mapping.calibration) if mapping else ""


def fates(profile: Profile) -> list[Fate]:
    """What the therapist should know about each order."""
    link = ClinicLink.load(profile.folder)
    found = [_threshold_fate(profile, link, key, chosen) for key, chosen in link.thresholds.items()]
    for key, order in link.restores.items():
        words = f"The calibration of {key} that you restored on {_day(order.saved)} is not yet confirmed by home."
        found.append(Fate("waiting", f"{words} If this stays after their next session, update Wingbeat there."))
    for key in link.unusable:
        if key not in link.restores:
            words = f"At home, {key} has a calibration that is no better than chance, so it cannot be played."
            found.append(Fate("failed", f"{words} Restore one below, or have the patient calibrate again."))
    if link.lock_source and not _playable(profile, link, link.lock_source):
        words = f"The lock to {link.lock_source} is not applied: that control has no usable calibration."
        found.append(Fate("failed", f"{words} Restore one, or choose another mode."))
    return found


def _threshold_fate(profile: Profile, link: ClinicLink, key: str, chosen: Chosen) -> Fate:
    values = ", ".join(f"{command} {percent(value)}" for command, value in chosen.thresholds.items())
    order = f"Your thresholds for {key} of {_day(chosen.saved)} ({values})"
    arrived = key not in link.controls or digest(chosen) in link.confirmed
    if fit_in_use(profile, link, key) != fit_chosen_for(profile, key, chosen):
        why = "the control has been calibrated again or removed. Set them anew from a later session."
        if arrived or datetime.now(UTC) - chosen.saved.astimezone() > FLAGGED_FOR:
            return Fate("done", f"{order} have ended: {why}")
        return Fate("failed", f"{order} are not in use: {why}")
    if not arrived:
        return Fate("waiting", f"{order} are not yet confirmed by home.")
    return Fate("done", f"{order} were applied.")


def _playable(profile: Profile, link: ClinicLink, key: str) -> bool:
    if key in link.fits:
        return key not in link.unusable
    mapping = profile.mapping(key)
    return bool(mapping and mapping.playable)


def _has_fit(mapping: Mapping | None, fit: str) -> bool:
    return mapping is not None and fit_id(mapping.calibration) == fit


def _follows(mapping: Mapping | None, chosen: Chosen, fit: str) -> bool:
    if mapping is None or not _has_fit(mapping, fit):
        return False
    thresholds = mapping.settings.get("thresholds")
    return isinstance(thresholds, dict) and chosen.thresholds.items() <= thresholds.items()


def _day(when: datetime) -> str:
    return f"{when.astimezone():%d %b %Y}"
