"""Finding devices, their settings, and their driver processes."""
