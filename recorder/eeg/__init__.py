"""EEG figures for the therapist's pages."""
