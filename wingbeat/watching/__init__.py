"""`wingbeat watch`: what the parsers make of the live signals, shown on a terminal."""
