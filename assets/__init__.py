"""Art, sound and translations."""
