"""Commands from EEG: one front end, four parsers, and how their calibrations are judged."""
