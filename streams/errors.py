"""The one exception that reaches users, and the log that keeps the details."""

import logging

log = logging.getLogger("wingbeat")
log.addHandler(logging.NullHandler())  # without one, Python would print each traceback on the terminal


class WingbeatError(Exception):
    """A failure that the user can mend. The message says what went wrong, where, and the remedy."""


class Misuse(WingbeatError):
    """A mistake that only the calling code can mend, so it is told with the name and file of the plug-in."""
