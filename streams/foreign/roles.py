"""What each channel carries. Programs type every channel like the stream, so the label counts first."""

import re
from functools import lru_cache

from streams.foreign.sites import site_of
from streams.model import StreamSpec

EEG, EMG, EOG, ECG = "EEG", "EMG", "EOG", "ECG"
TRIGGER, OTHER, UNKNOWN = "trigger", "other", ""
ELECTRICAL = (EEG, EMG, EOG, ECG)
VAGUE_TYPES = ("", "signal", "signals", "data", "exg", "raw", "analog", "biosignal", "biosignals", "unknown", "misc")

_BY_LABEL = {
    TRIGGER: r"trig|stim|^sti\b|^sti\d|status|mark|event|^trg|^ttl",
    EOG: r"eog|^[lr]oc\b",
    ECG: r"ecg|ekg",
    EMG: r"emg",
    OTHER: (
        r"gyr|acc|magn(?!us)|\bmag(?!nus)|quat|^q[0-3]$|^[xyz](_dir)?$|count|batt|time|aux|valid|sample|qual|^cq|interpol|resp|gsr"
        r"|^eda|ppg|plet|temp(?!or)|spo2|pulse|^erg\d|^exg? ?\d+$|^ref|^gnd|^cms|^drl|packet|package|nseq|^seq|imped"
        r"|digital|photo|rssi|^imu|^[agm][xyz]$|^(roll|pitch|yaw|idx|id|hr)$|^(frame|pkg|tick|sync|button)"
    ),
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _BY_LABEL.items()}
_EXTERNAL = re.compile(r"exg? ?\d+")
_NO_VOLTAGE = re.compile(r"m?g|m/s.*|(deg|°|rad|dps).*|s|ms|seconds?|%|percent|bpm|[uµμ]t|k?ohms?|hz|code|bool.*")


def roles_of(spec: StreamSpec) -> tuple[str, ...]:
    """For each channel: one of `ELECTRICAL`, `TRIGGER`, `OTHER`, or `UNKNOWN` where the header does not tell."""
    if spec.format == "string":
        return (OTHER,) * len(spec.labels)
    return _roles(spec.type, spec.labels, spec.kinds, spec.units)


def holds(spec: StreamSpec, role: str) -> bool:
    """Whether some channel carries this, such as `EEG`."""
    return role.upper() in ELECTRICAL and role.upper() in roles_of(spec)


def may_hold(spec: StreamSpec, role: str) -> bool:
    """Whether it could, for all that the header tells. OpenBCI's programs type EMG as EEG."""
    if role.upper() not in (EEG, EMG):
        return False
    unplaced = holds(spec, EEG) and not any(map(site_of, spec.labels))
    return holds(spec, role) or UNKNOWN in roles_of(spec) or unplaced


def channels_for(spec: StreamSpec, role: str) -> list[str]:
    """The channels that carry this; if there is none, those that are not plainly something else."""
    roles = roles_of(spec)
    for wanted in ((role,), (UNKNOWN, EEG)):
        if labels := [label for label, own in zip(spec.labels, roles, strict=True) if own in wanted]:
            return labels
    return []


def _electrical(kind: str) -> str:
    """The role in a type such as `EEG`, `sEMG` or `RAW_EEG`. `EEG-Quality` has none."""
    named = re.fullmatch(r"(?:raw|filtered|s|hd)?[ _-]?(eeg|emg|eog|ecg)[ _-]?(?:raw|data|signal)?", kind.casefold())
    return named[1].upper() if named else ""


@lru_cache(maxsize=256)
def _roles(kind: str, labels: tuple[str, ...], kinds: tuple[str, ...], units: tuple[str, ...]) -> tuple[str, ...]:
    usual = _electrical(kind.strip())
    if not usual and kind.strip().casefold() not in VAGUE_TYPES:
        return (OTHER,) * len(labels)
    blank = ("",) * len(labels)
    roles = [_role(*channel, usual) for channel in zip(labels, kinds or blank, units or blank, strict=False)]
    roles += [OTHER] * (len(labels) - len(roles))
    if not set(roles) & {UNKNOWN, EEG, EMG}:  # sockets for anything are the signal where there is no other
        return tuple(
            usual if _EXTERNAL.fullmatch(label.casefold()) else role for label, role in zip(labels, roles, strict=True)
        )
    return tuple(roles)


def _role(label: str, kind: str, unit: str, usual: str) -> str:
    stated = _electrical(kind)
    if not stated and kind.casefold() not in VAGUE_TYPES:
        return TRIGGER if _PATTERNS[TRIGGER].search(kind.casefold()) else OTHER
    if site_of(label) and (stated or usual) in (EEG, UNKNOWN):
        return EEG
    named = next((role for role, pattern in _PATTERNS.items() if pattern.search(label.casefold())), "")
    if named and (named != OTHER or stated in (UNKNOWN, usual)):
        return named
    if usual == EEG and label.casefold() == "index":  # among muscles it is a finger
        return OTHER
    if _NO_VOLTAGE.fullmatch(unit.strip().casefold()) or (kind.casefold() == "misc" and usual):
        return OTHER
    return stated or usual or (EEG if label.casefold().startswith("eeg") else UNKNOWN)
