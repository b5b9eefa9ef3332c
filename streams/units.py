"""EEG units. Wingbeat works in microvolts; amplifiers and files also bring volts and millivolts."""

MICROVOLTS = "microvolts"  # as stream headers spell it
MICROVOLTS_PER_VOLT = 1e6
VOLTS_BELOW = 2e-3  # no EEG in microvolts is this small, and none in volts this large

_SPELLINGS = {1e6: ("v", "volt"), 1e3: ("mv", "millivolt"), 1.0: ("uv", "μv", "microvolt"), 1e-3: ("nv", "nanovolt")}
MICROVOLTS_IN = {name + plural: size for size, names in _SPELLINGS.items() for name in names for plural in ("", "s")}
VOLTS = {name: size / MICROVOLTS_PER_VOLT for name, size in MICROVOLTS_IN.items()}


def microvolts_per(unit: str) -> float | None:
    """The microvolts in one of a header's unit, however it is spelled; None if it is no voltage."""
    return MICROVOLTS_IN.get(unit.strip().casefold())
