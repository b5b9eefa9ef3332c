"""One driver a device, simulators and file replay. Each ends in an LSL outlet."""
