"""Samples to commands, calibration and fusion. No I/O and no clock."""

import streams  # noqa: F401 (keeps this package's earlier names importable)
