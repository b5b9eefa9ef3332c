"""Draws the world of the game."""
