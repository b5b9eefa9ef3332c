"""One driver a device, simulators and file replay. Each ends in an LSL outlet."""

import streams  # noqa: F401 (keeps this package's earlier names importable)
