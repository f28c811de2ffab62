"""Knowing by chance: draws from classes that are too large to count."""
