"""Judging each source's quality, and handing a command over from a failing source to a working one."""
