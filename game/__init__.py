"""Rules, screens, drawing and sound."""
