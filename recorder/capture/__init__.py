"""Recording live LSL streams to an XDF file."""
