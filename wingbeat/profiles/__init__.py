"""What is kept for each patient, and how a calibration gets there."""
