"""Sessions for other programs: tables for spreadsheets, EEG for MNE."""
