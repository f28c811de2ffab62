"""Knowing by counting: every input of a length, of a class, or of a VFR's tree."""
