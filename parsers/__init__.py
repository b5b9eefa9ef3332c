"""Samples to commands, calibration and fusion. No I/O and no clock."""
