"""Implementations as Unix filters: the line format, and running a command on a batch."""
