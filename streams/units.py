"""Units of EEG and EMG. Wingbeat works in microvolts; amplifiers and files also bring volts and millivolts."""

import re

MICROVOLTS = "microvolts"  # as stream headers spell it
MICROVOLTS_PER_VOLT = 1e6
VOLTS_BELOW = 2e-3  # no EEG in microvolts is this small, and none in volts this large

_SPELLINGS = {1e6: ("v", "volt"), 1e3: ("mv", "millivolt"), 1.0: ("uv", "μv", "microvolt"), 1e-3: ("nv", "nanovolt")}
MICROVOLTS_IN = {name + plural: size for size, names in _SPELLINGS.items() for name in names for plural in ("", "s")}
VOLTS = {name: size / MICROVOLTS_PER_VOLT for name, size in MICROVOLTS_IN.items()}


_GARBLED_MICRO = re.compile("âμ|î¼|\ufffd+|\x83ê")  # as another encoding leaves it, in lower case
_POWER = re.compile(r"(?:10\^|10\*\*|1e)?(-\d{1,2})v?")
_MULTIPLE = re.compile(r"(\d+\.?\d*(?:e-?\d{1,2})?)\*?(\D+)")
_UNSTATED = ("", "0", "?", "unknown", "unspecified", "none", "n/a", "na", "au", "a.u.")


def microvolts_per(unit: str) -> float | None:
    """The microvolts in one of a header's unit, however it is spelled; None if it is no voltage.

    MNE-LSL gives a power of ten, such as -6. Its 0 is also what it sends when nobody has set a unit.
    """
    name = _GARBLED_MICRO.sub("u", re.sub(r"[\s_\[\]()]|(?<=[a-z])-(?=v)", "", unit.casefold()))
    name = name.replace("mikro", "micro").replace("μvolt", "microvolt").replace("uvolt", "microvolt")
    if power := _POWER.fullmatch(name):
        return float(10.0 ** (int(power[1]) + 6))
    if (multiple := _MULTIPLE.fullmatch(name)) and multiple[2] in MICROVOLTS_IN:
        return float(multiple[1]) * MICROVOLTS_IN[multiple[2]] or None
    return MICROVOLTS_IN.get(name)


def is_unstated(unit: str) -> bool:
    """Whether a header's unit says nothing."""
    return unit.strip().casefold() in _UNSTATED
