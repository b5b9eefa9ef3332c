"""The Thalmic Myo armband."""
