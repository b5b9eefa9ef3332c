"""Commands to keystrokes, pointer, network, trigger line and robot."""

import streams  # noqa: F401 (keeps this package's earlier names importable)
