"""The twelve weeks' journey: its route, how far a patient has come, and its pictures."""
