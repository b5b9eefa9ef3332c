"""Leap Motion and Ultraleap hand trackers."""
