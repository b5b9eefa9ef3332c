"""What the patient's page shows of their controls and earlier calibrations."""

from dataclasses import replace

from markupsafe import Markup

from parsers.verdict import check_of
from streams.vocabulary import Command
from wingbeat.clinic.orders import fit_in_use
from wingbeat.exchange.state import ClinicLink
from wingbeat.profiles.history import PastCalibration, past_calibrations
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.records import fit_id


def controls_of(profile: Profile) -> list[dict[str, object]]:
    """Each mapping, with the thresholds that have an effect and the panels on its calibration."""
    found: list[dict[str, object]] = []
    for mapping in profile.mappings():
        calibration, settings, panels = mapping.calibration, mapping.checked_settings(), []
        traits = mapping.declared()
        every = dict.fromkeys(calibration.commands, 0.5) | calibration.thresholds | settings.thresholds
        thresholds = {command: every[command] for command in traits.adjustable(every)}
        if calibration.type.casefold() == "eeg":
            from recorder.eeg.panels import calibration_panels

            panels = calibration_panels(calibration, thresholds.get(Command.SHOOT), "shoot")
        choice = any(Markup('type="radio"') in panel.html for panel in panels)
        found.append(
            {"mapping": mapping, "thresholds": thresholds, "panels": panels, "choice": choice, "traits": traits}
            | {"check": record.told() if (record := check_of(mapping.calibration)) else None}
        )
    return found


def calibrations_of(profile: Profile) -> list[PastCalibration]:
    """The calibrations on this computer, marked `in_use` by what the patient has, here or at home."""
    link = ClinicLink.load(profile.folder)
    listed, marked = past_calibrations(profile), []
    for past in listed:
        fit = fit_id(past.mapping.calibration)
        # A calibration that quick checks have adjusted is listed in two forms, of which one is in use.
        own = [one for one in listed if one.mapping.key == past.mapping.key]
        forms = [one for one in own if fit_id(one.mapping.calibration) == fit]
        current = max(forms, key=lambda one: one.in_use)
        marked.append(replace(past, in_use=past is current and fit == fit_in_use(profile, link, past.mapping.key)))
    return marked
