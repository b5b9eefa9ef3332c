"""The one exception that reaches users."""


class WingbeatError(Exception):
    """A failure that the user can mend. The message says what went wrong, where, and the remedy."""
