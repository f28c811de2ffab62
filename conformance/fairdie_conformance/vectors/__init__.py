"""Generating, comparing and exporting the published test vectors."""
