"""Pointing with a stick or with one switch: the radar, how it is drawn, and click practice."""
