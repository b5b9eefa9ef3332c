"""This computer: processes, the log, launchers and the doctor."""
