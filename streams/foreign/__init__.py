"""From a stream as another program sent it to the stream as Wingbeat understands it. Begin at `interpreter.py`."""
