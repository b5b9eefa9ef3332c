"""Emotiv EEG headsets."""
