"""Captures written as text: words, runs of symbols, and tables."""
